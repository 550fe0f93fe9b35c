using System.Buffers;
using System.Globalization;

namespace LoadForecast.Formats;

/// <summary>Writes comma-separated rows whose text stays text in a spreadsheet.</summary>
internal sealed class CsvWriter(TextWriter output)
{
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\"\t\r\n");

    private bool _inRow;

    public void Header(params ReadOnlySpan<string> names)
    {
        foreach (var name in names)
        {
            Text(name);
        }

        EndRow();
    }

    /// <summary>
    /// Text that could be taken for a formula gets a leading apostrophe, which the readers take off again.
    /// </summary>
    public CsvWriter Text(string? text)
    {
        text ??= "";
        var isNumber = text is ['-' or '+', _, ..] && text.AsSpan(1).Trim("0123456789") is [] or ".";
        if (!isNumber && text.AsSpan().TrimStart(' ') is ['=' or '+' or '-' or '@' or '\t' or '\r' or '\'', ..])
        {
            text = "'" + text;
        }

        return Cell(
            text.AsSpan().ContainsAny(NeedQuotes) ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text
        );
    }

    /// <summary>A number rounded to at most that many decimals, without an exponent; NaN is an empty cell.</summary>
    public CsvWriter Number(double value, int decimals = 6)
    {
        if (!double.IsFinite(value))
        {
            return Cell("");
        }

        Span<char> text = stackalloc char[400];
        value.TryFormat(
            text,
            out var length,
            ['F', (char)('0' + (decimals / 10)), (char)('0' + (decimals % 10))],
            CultureInfo.InvariantCulture
        );
        var digits = decimals > 0 ? text[..length].TrimEnd('0').TrimEnd('.') : text[..length];
        return Cell(digits is "-0" ? "0" : digits);
    }

    /// <summary>Money, with all of its decimal places.</summary>
    public CsvWriter Amount(decimal value, int decimals) =>
        Cell(value.ToString($"F{decimals}", CultureInfo.InvariantCulture));

    /// <summary>An instant in Unix seconds, as ISO 8601 in UTC.</summary>
    public CsvWriter Time(long seconds)
    {
        Span<char> text = stackalloc char[20];
        DateTime
            .UnixEpoch.AddTicks(seconds * TimeSpan.TicksPerSecond)
            .TryFormat(text, out _, "s", CultureInfo.InvariantCulture);
        text[^1] = 'Z';
        return Cell(text);
    }

    public void EndRow()
    {
        output.Write('\n');
        _inRow = false;
    }

    private CsvWriter Cell(ReadOnlySpan<char> text)
    {
        if (_inRow)
        {
            output.Write(',');
        }

        output.Write(text);
        _inRow = true;
        return this;
    }
}
