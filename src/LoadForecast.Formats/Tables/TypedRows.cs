using System.Globalization;

namespace LoadForecast.Formats.Tables;

/// <summary>
/// Rows whose cells have types. They are given as text that has one reading, so that all tables are read alike.
/// </summary>
internal abstract class TypedRows : RowReader
{
    private static readonly DateTime SpreadsheetEpoch = new(1899, 12, 31);
    private static readonly DateTime MacEpoch = new(1904, 1, 1);

    public override ReadOnlySpan<char> this[int column] => (uint)column < (uint)Count ? TextOf(column) : default;

    /// <summary>The cell of a column that the row has.</summary>
    protected abstract ReadOnlySpan<char> TextOf(int column);

    /// <summary>A row is held to the limit of a line of text, since the readers copy rows.</summary>
    protected void CheckRowLength(long characters) =>
        Limits.Check(characters, Limits.LineLength, "characters in a row", Line);

    protected static string ToText(object? cell) =>
        cell switch
        {
            null => "",
            string text => text.Trim(),
            double number when Math.Abs(number) >= 1e15 => number.ToString(
                "0.##############E+00",
                CultureInfo.InvariantCulture
            ),
            double or float or decimal => Unambiguous(
                ((IFormattable)cell).ToString(null, CultureInfo.InvariantCulture)
            ),
            DateTime time when time.Year <= 1900 && time < SpreadsheetEpoch.AddDays(2) => TimeOfDay(
                time >= SpreadsheetEpoch ? time - SpreadsheetEpoch : time.TimeOfDay
            ),
            DateTime time when time >= MacEpoch && time < MacEpoch.AddDays(2) => TimeOfDay(time - MacEpoch),
            DateTime time => ToSecond(time) + (time.Kind == DateTimeKind.Utc ? "Z" : ""),
            DateTimeOffset time => ToSecond(time.UtcDateTime) + "Z",
            DateOnly date => date.ToString("O", CultureInfo.InvariantCulture),
            TimeOnly time => TimeOfDay(time.ToTimeSpan()),
            TimeSpan time => TimeOfDay(time),
            _ => Convert.ToString(cell, CultureInfo.InvariantCulture) ?? "",
        };

    // 1.234 could be taken for a grouped thousand, but 1.2340 cannot.
    public static string Unambiguous(string number) => number is [not '0', .., '.', _, _, _] ? number + "0" : number;

    private static string ToSecond(DateTime time) =>
        (time.Year < 9999 ? time.AddMilliseconds(500) : time).ToString("s", CultureInfo.InvariantCulture);

    private static string TimeOfDay(TimeSpan time)
    {
        var seconds = (long)Math.Round(time.TotalSeconds);
        return string.Create(
            CultureInfo.InvariantCulture,
            $"{seconds / 3600:00}:{seconds / 60 % 60:00}:{seconds % 60:00}"
        );
    }
}
