using System.Globalization;
using LoadForecast.Core.Series;

namespace LoadForecast.Functions.Http;

/// <summary>Numbers and notes as answers give them.</summary>
internal static class Figures
{
    /// <summary>To six decimals. Adding zero turns a negative zero into a plain one.</summary>
    public static double Rounded(double value) => Math.Round(value, 6) + 0.0;

    public static double? Rounded(double? value) => value is { } known ? Rounded(known) : null;

    /// <summary>Forecasts are stored as float32, and are given with the digits that it holds and no more.</summary>
    public static double Float32(double value)
    {
        Span<char> digits = stackalloc char[32];
        ((float)value).TryFormat(digits, out var length, provider: CultureInfo.InvariantCulture);
        return double.Parse(digits[..length], CultureInfo.InvariantCulture);
    }

    public static double? Float32(double? value) => value is { } known ? Float32(known) : null;

    public static Wire.Note Note(string code, string message) => new() { Code = code, Message = message };

    public static Wire.Note[] ToWire(this IEnumerable<Note> notes) =>
        [.. notes.Select(note => Note(note.Code, note.Message))];
}
