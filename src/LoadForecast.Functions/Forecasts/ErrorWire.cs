using LoadForecast.Core.Models;
using LoadForecast.Core.Series;
using LoadForecast.Functions.Http;
using LoadForecast.Storage.Record;

namespace LoadForecast.Functions.Forecasts;

/// <summary>How the forecasts on record turned out, as the API gives it.</summary>
internal static class ErrorWire
{
    /// <param name="kwhAt">NaN for an hour that was not read, or that does not count.</param>
    public static Wire.ForecastErrors Of(
        MeterInfo subject,
        IEnumerable<IssuedForecast> issued,
        Quantity quantity,
        Func<long, double> kwhAt
    )
    {
        var hours = issued
            .SelectMany(each =>
                each.Forecast.As(quantity)
                    .Hours.Select((estimate, lead) => (Start: each.Forecast.StartOf(lead), lead, estimate))
            )
            .Select(hour => HourOf(hour.Start, hour.lead, kwhAt(hour.Start), hour.estimate))
            .Where(hour => !double.IsNaN(hour.Kwh))
            .ToList();
        var latest = hours
            .GroupBy(hour => hour.Start)
            .Select(same => same.MinBy(hour => hour.LeadHours)!)
            .OrderBy(hour => hour.Start)
            .ToList();

        var calendar = LocalCalendar.For(subject);
        DateOnly DateOf(Wire.ScoredHour hour) =>
            DateOnly.FromDateTime(DateTime.UnixEpoch).AddDays(calendar.At(hour.Start.ToUnixTimeSeconds()).Day);
        var byLead = hours.GroupBy(hour => 1 + (hour.LeadHours / 24)).OrderBy(same => same.Key);
        return new()
        {
            Id = subject.Id,
            TimeZone = subject.Zone().Id,
            ByLead = [.. byLead.Select(same => new Wire.LeadErrors { DaysAhead = same.Key, Errors = FiguresOf(same) })],
            ByDay =
            [
                .. latest.GroupBy(DateOf).Select(day => new Wire.DayErrors { Date = day.Key, Errors = FiguresOf(day) }),
            ],
            Points = latest,
        };
    }

    private static Wire.ScoredHour HourOf(long start, int lead, double kwh, Estimate forecast) =>
        new()
        {
            Start = ApiJson.Time(start),
            LeadHours = lead,
            Kwh = Figures.Float32(kwh),
            MeanKwh = Figures.Float32(forecast.Mean),
            P10Kwh = Figures.Float32(forecast.Lower),
            P50Kwh = Figures.Float32(forecast.Median),
            P90Kwh = Figures.Float32(forecast.Upper),
        };

    private static Wire.ErrorFigures FiguresOf(IEnumerable<Wire.ScoredHour> hours) =>
        new()
        {
            Hours = hours.Count(),
            MaeKwh = Math.Round(hours.Average(hour => Math.Abs(hour.P50Kwh - hour.Kwh)), 6),
            BiasKwh = Math.Round(hours.Average(hour => hour.MeanKwh - hour.Kwh), 6),
            Coverage = Math.Round(
                hours.Average(hour => hour.P10Kwh <= hour.Kwh && hour.Kwh <= hour.P90Kwh ? 1.0 : 0),
                4
            ),
        };
}
