using LoadForecast.Core.Models;
using LoadForecast.Core.Series;
using LoadForecast.Formats;

namespace LoadForecast.Cli.Forecasting;

/// <summary>
/// Writes forecasts as CSV. Periods longer than an hour get a last column, with the hours that each covers.
/// </summary>
internal sealed class ForecastCsv
{
    private readonly CsvWriter _csv;
    private readonly Resolution _resolution;

    public ForecastCsv(TextWriter output, string idColumn, Resolution resolution)
    {
        _csv = new CsvWriter(output);
        _resolution = resolution;
        string[] columns = [idColumn, "origin", "timestamp", "model", "mean_kwh", "p10_kwh", "p50_kwh", "p90_kwh"];
        _csv.Header(resolution == Resolution.Hour ? columns : [.. columns, "hours"]);
    }

    public void Write(MeterInfo meter, MeterForecast forecast, string model)
    {
        foreach (
            var (start, hours, kwh) in ForecastPeriods
                .Sum(forecast.Origin, forecast.Hours, _resolution, LocalCalendar.For(meter))
                .Where(period => !double.IsNaN(period.Kwh.Mean))
        )
        {
            _csv.Text(meter.Id)
                .Time(forecast.Origin)
                .Time(start)
                .Text(model)
                .Number(kwh.Mean)
                .Number(kwh.P10)
                .Number(kwh.P50)
                .Number(kwh.P90);
            (_resolution == Resolution.Hour ? _csv : _csv.Number(hours, 0)).EndRow();
        }
    }
}
