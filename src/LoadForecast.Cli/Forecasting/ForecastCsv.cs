using LoadForecast.Core.Models;
using LoadForecast.Core.Series;
using LoadForecast.Formats;

namespace LoadForecast.Cli.Forecasting;

/// <summary>Writes forecasts as CSV. Periods longer than an hour get a last column, with the hours that each covers.</summary>
internal sealed class ForecastCsv
{
    private readonly CsvWriter csv;
    private readonly Resolution resolution;

    public ForecastCsv(TextWriter output, string idColumn, Resolution resolution)
    {
        (csv, this.resolution) = (new CsvWriter(output), resolution);
        string[] columns = [idColumn, "origin", "timestamp", "model", "mean_kwh", "p10_kwh", "p50_kwh", "p90_kwh"];
        csv.Header(resolution == Resolution.Hour ? columns : [.. columns, "hours"]);
    }

    public void Write(MeterInfo meter, MeterForecast forecast, string model)
    {
        foreach (
            var (start, hours, kwh) in ForecastPeriods
                .Sum(forecast.Origin, forecast.Hours, resolution, LocalCalendar.For(meter))
                .Where(period => !double.IsNaN(period.Kwh.Mean))
        )
        {
            csv.Text(meter.Id)
                .Time(forecast.Origin)
                .Time(start)
                .Text(model)
                .Number(kwh.Mean)
                .Number(kwh.P10)
                .Number(kwh.P50)
                .Number(kwh.P90);
            (resolution == Resolution.Hour ? csv : csv.Number(hours, 0)).EndRow();
        }
    }
}
