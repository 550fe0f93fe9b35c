using LoadForecast.Core.Models;
using LoadForecast.Core.Series;
using LoadForecast.Functions.Api;
using LoadForecast.Storage.Record;

namespace LoadForecast.Functions.Record;

/// <summary>An hour of a past forecast, beside what was then read.</summary>
/// <param name="LeadHours">From the forecast's origin to the hour's start.</param>
internal sealed record PastHour(
    DateTimeOffset Start,
    int LeadHours,
    float Kwh,
    float MeanKwh,
    float P10Kwh,
    float P50Kwh,
    float P90Kwh
)
{
    public static PastHour Of(long start, int lead, double kwh, Estimate forecast) =>
        new(
            ApiJson.Time(start),
            lead,
            (float)kwh,
            (float)forecast.Mean,
            (float)forecast.Lower,
            (float)forecast.Median,
            (float)forecast.Upper
        );
}

/// <summary>The errors of some hours' medians, and how often the band held what was read.</summary>
internal sealed record ErrorFigures(int Hours, double MaeKwh, double BiasKwh, double Coverage)
{
    public static ErrorFigures Of(IEnumerable<PastHour> hours) =>
        new(
            hours.Count(),
            Math.Round(hours.Average(hour => Math.Abs(hour.P50Kwh - hour.Kwh)), 6),
            Math.Round(hours.Average(hour => hour.MeanKwh - hour.Kwh), 6),
            Math.Round(hours.Average(hour => hour.P10Kwh <= hour.Kwh && hour.Kwh <= hour.P90Kwh ? 1.0 : 0), 4)
        );
}

/// <param name="DaysAhead">1 for the first 24 hours after an origin.</param>
internal sealed record LeadErrors(int DaysAhead, ErrorFigures Errors);

internal sealed record DayErrors(DateOnly Date, ErrorFigures Errors);

/// <summary>How the forecasts on record turned out.</summary>
/// <param name="ByDay">Of the <paramref name="Points"/>, by local day.</param>
/// <param name="Points">Each hour that was read, with the latest forecast on record that was made before it.</param>
internal sealed record ErrorsView(
    string Id,
    string TimeZone,
    IEnumerable<LeadErrors> ByLead,
    IEnumerable<DayErrors> ByDay,
    List<PastHour> Points
)
{
    /// <param name="kwhAt">NaN for an hour that was not read, or that does not count.</param>
    public static ErrorsView Of(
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
            .Select(hour => PastHour.Of(hour.Start, hour.lead, kwhAt(hour.Start), hour.estimate))
            .Where(hour => !float.IsNaN(hour.Kwh))
            .ToList();
        var latest = hours
            .GroupBy(hour => hour.Start)
            .Select(same => same.MinBy(hour => hour.LeadHours)!)
            .OrderBy(hour => hour.Start)
            .ToList();

        var calendar = LocalCalendar.For(subject);
        DateOnly DateOf(PastHour hour) =>
            DateOnly.FromDateTime(DateTime.UnixEpoch).AddDays(calendar.At(hour.Start.ToUnixTimeSeconds()).Day);
        var byLead = hours.GroupBy(hour => 1 + (hour.LeadHours / 24)).OrderBy(same => same.Key);
        return new ErrorsView(
            subject.Id,
            subject.Zone().Id,
            byLead.Select(same => new LeadErrors(same.Key, ErrorFigures.Of(same))),
            latest.GroupBy(DateOf).Select(day => new DayErrors(day.Key, ErrorFigures.Of(day))),
            latest
        );
    }
}
