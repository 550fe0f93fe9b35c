using LoadForecast.Core.Models;
using LoadForecast.Core.Series;
using LoadForecast.Formats;

namespace LoadForecast.Cli.Forecasting;

/// <summary>
/// Writes forecasts as CSV. Periods longer than an hour get a column with the hours that each covers. Further
/// quantiles come last.
/// </summary>
internal sealed class ForecastWriter
{
    private readonly CsvWriter _csv;
    private readonly Resolution _resolution;
    private readonly QuantileLevel[] _further;

    public ForecastWriter(TextWriter output, string idColumn, Resolution resolution, QuantileLevel[] quantiles)
    {
        _csv = new CsvWriter(output);
        _resolution = resolution;
        _further = QuantileLevel.BeyondStandard(quantiles);
        List<string> columns = [idColumn, "origin", "timestamp", "model", "mean_kwh"];
        columns.AddRange(QuantileLevel.Standard.Select(level => level.Column));
        if (HasHoursColumn)
        {
            columns.Add("hours");
        }

        columns.AddRange(_further.Select(level => level.Column));
        _csv.Header([.. columns]);
    }

    private bool HasHoursColumn => _resolution is Resolution.Daypart or Resolution.Day;

    public void Write(MeterInfo meter, MeterForecast forecast, string model)
    {
        var periods = ForecastPeriods.Of(forecast, _resolution, LocalCalendar.For(meter));
        foreach (var period in periods.Where(period => !double.IsNaN(period.Kwh.Mean)))
        {
            _csv.Text(meter.Id).Time(forecast.Origin).Time(period.Start).Text(model).Number(period.Kwh.Mean);
            WriteQuantiles(period.Kwh, QuantileLevel.Standard);
            if (HasHoursColumn)
            {
                _csv.Number(period.Hours, 0);
            }

            WriteQuantiles(period.Kwh, _further);
            _csv.EndRow();
        }
    }

    private void WriteQuantiles(Estimate kwh, IReadOnlyList<QuantileLevel> levels)
    {
        foreach (var level in levels)
        {
            _csv.Number(kwh.Quantile(level.Value));
        }
    }
}
