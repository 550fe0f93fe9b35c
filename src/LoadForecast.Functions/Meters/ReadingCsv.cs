using LoadForecast.Functions.Http;

namespace LoadForecast.Functions.Meters;

/// <summary>A meter's or a group's readings as a row for each interval.</summary>
internal static class ReadingCsv
{
    public static string Of(string idColumn, string id, IEnumerable<Wire.MeterReading> points) =>
        CsvText.Of($"{idColumn},timestamp,kwh,export_kwh,end,estimated", points, (csv, point) =>
        {
            csv.Text(id).Time(point.Start).Number(point.Kwh).Number(point.ExportKwh);
            csv.Time(point.End).Flag(point.Estimated);
        });
}
