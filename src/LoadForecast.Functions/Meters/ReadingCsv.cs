using System.Globalization;
using LoadForecast.Formats;

namespace LoadForecast.Functions.Meters;

/// <summary>A meter's or a group's readings as a row for each interval.</summary>
internal static class ReadingCsv
{
    public static string Of(string idColumn, string id, IEnumerable<Wire.MeterReading> points)
    {
        using var text = new StringWriter(CultureInfo.InvariantCulture);
        var csv = new CsvWriter(text);
        csv.Header(idColumn, "timestamp", "kwh", "export_kwh", "end", "estimated");
        foreach (var point in points)
        {
            csv.Text(id)
                .Time(point.Start.ToUnixTimeSeconds())
                .Number(point.Kwh ?? double.NaN)
                .Number(point.ExportKwh ?? double.NaN);
            csv.Time(point.End.ToUnixTimeSeconds()).Text(point.Estimated ? "true" : "false").EndRow();
        }

        return text.ToString();
    }
}
