using System.Globalization;
using System.Text;
using LoadForecast.Core.Models;
using LoadForecast.Formats;

namespace LoadForecast.Functions.Api;

/// <summary>Forecasts as CSV, in the columns of <c>loadforecast forecast</c>.</summary>
internal static class ForecastCsv
{
    public const string ContentType = "text/csv; charset=utf-8";

    public static string Of(string idColumn, string id, MeterForecast forecast, List<ForecastPoint> points) =>
        Header(idColumn) + Rows(id, forecast, points);

    public static async Task WriteAsync(
        IAsyncEnumerable<List<ExportedForecast>> batches,
        Stream body,
        CancellationToken cancel
    )
    {
        await body.WriteAsync(Encoding.UTF8.GetBytes(Header("meter_id")), cancel);
        await foreach (var meter in batches.SelectMany(batch => batch))
        {
            await body.WriteAsync(Encoding.UTF8.GetBytes(Rows(meter.MeterId, meter.Forecast, meter.Points)), cancel);
        }
    }

    private static string Header(string idColumn) =>
        $"{idColumn},origin,timestamp,model,mean_kwh,p10_kwh,p50_kwh,p90_kwh\n";

    private static string Rows(string id, MeterForecast forecast, List<ForecastPoint> points)
    {
        using var text = new StringWriter(CultureInfo.InvariantCulture);
        var csv = new CsvWriter(text);
        foreach (var point in points)
        {
            csv.Text(id)
                .Time(forecast.Origin)
                .Time(point.Start.ToUnixTimeSeconds())
                .Text(forecast.Model)
                .Number(point.MeanKwh)
                .Number(point.P10Kwh)
                .Number(point.P50Kwh)
                .Number(point.P90Kwh)
                .EndRow();
        }

        return text.ToString();
    }
}
