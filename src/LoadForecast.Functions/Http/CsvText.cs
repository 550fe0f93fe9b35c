using System.Globalization;
using LoadForecast.Formats;

namespace LoadForecast.Functions.Http;

/// <summary>A whole answer as CSV.</summary>
internal static class CsvText
{
    /// <param name="header">The columns' names, separated by commas.</param>
    /// <param name="writeCells">Writes one row, but for its end.</param>
    public static string Of<T>(string header, IEnumerable<T> rows, Action<CsvWriter, T> writeCells)
    {
        using var text = new StringWriter(CultureInfo.InvariantCulture);
        var csv = new CsvWriter(text);
        csv.Header(header.Split(','));
        foreach (var row in rows)
        {
            writeCells(csv, row);
            csv.EndRow();
        }

        return text.ToString();
    }

    public static CsvWriter Time(this CsvWriter csv, DateTimeOffset time) => csv.Time(time.ToUnixTimeSeconds());

    /// <summary>Null is an empty cell.</summary>
    public static CsvWriter Number(this CsvWriter csv, double? value) => csv.Number(value ?? double.NaN);

    public static CsvWriter Flag(this CsvWriter csv, bool value) => csv.Text(value ? "true" : "false");
}
