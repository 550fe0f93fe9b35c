using System.Globalization;
using System.Text;
using LoadForecast.Core.Models;
using LoadForecast.Formats;

namespace LoadForecast.Functions.Forecasts;

/// <summary>Forecasts as CSV, in the columns of <c>loadforecast forecast</c>.</summary>
internal static class ForecastCsv
{
    public const string ContentType = "text/csv; charset=utf-8";

    public static string Of(
        string idColumn,
        string id,
        MeterForecast forecast,
        List<ForecastPeriod> points,
        QuantileLevel[] further
    ) => Header(idColumn, further) + Rows(id, forecast, points, further);

    public static async Task WriteAsync(
        IAsyncEnumerable<List<ExportedForecast>> batches,
        QuantileLevel[] further,
        Stream body,
        CancellationToken cancel
    )
    {
        await body.WriteAsync(Encoding.UTF8.GetBytes(Header("meter_id", further)), cancel);
        await foreach (var meter in batches.SelectMany(batch => batch))
        {
            var rows = Rows(meter.MeterId, meter.Forecast, meter.Points, further);
            await body.WriteAsync(Encoding.UTF8.GetBytes(rows), cancel);
        }
    }

    private static string Header(string idColumn, QuantileLevel[] further)
    {
        var quantiles = QuantileLevel.Standard.Concat(further).Select(level => level.Column);
        return $"{idColumn},origin,timestamp,model,mean_kwh,{string.Join(',', quantiles)}\n";
    }

    private static string Rows(string id, MeterForecast forecast, List<ForecastPeriod> points, QuantileLevel[] further)
    {
        using var text = new StringWriter(CultureInfo.InvariantCulture);
        var csv = new CsvWriter(text);
        foreach (var point in points)
        {
            csv.Text(id)
                .Time(forecast.Origin)
                .Time(point.Start)
                .Text(forecast.Model)
                .Number((float)point.Kwh.Mean)
                .Number((float)point.Kwh.Lower)
                .Number((float)point.Kwh.Median)
                .Number((float)point.Kwh.Upper);
            foreach (var level in further)
            {
                csv.Number((float)point.Kwh.Quantile(level.Value));
            }

            csv.EndRow();
        }

        return text.ToString();
    }
}
