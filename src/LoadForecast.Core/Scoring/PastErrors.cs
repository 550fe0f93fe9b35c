using LoadForecast.Core.Models;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Scoring;

/// <summary>How some past forecasts of one meter or group turned out.</summary>
internal sealed class PastErrors
{
    private readonly List<ScoredHour> _hours;

    /// <param name="kwhAt">The ordinary load of an hour; NaN where it is not known.</param>
    public PastErrors(IEnumerable<MeterForecast> forecasts, Quantity quantity, Func<long, double> kwhAt)
    {
        IEnumerable<ScoredHour> Scored(MeterForecast forecast)
        {
            var own = forecast.As(quantity).Hours;
            return ScoredHour
                .Of(forecast.AsServed(withEvents: false).As(quantity), kwhAt)
                .Select(hour =>
                    hour.Forecast == own[hour.Lead] ? hour : hour with { WithoutOverrides = own[hour.Lead] }
                );
        }

        _hours = [.. forecasts.SelectMany(Scored)];
        var latest = _hours.GroupBy(hour => hour.Start).Select(same => same.MinBy(hour => hour.Lead));
        Latest = [.. latest.OrderBy(hour => hour.Start)];
    }

    /// <summary>Each hour that was read, with the latest of the forecasts that were made before it.</summary>
    public IReadOnlyList<ScoredHour> Latest { get; }

    public static ErrorSums SumsOf(IEnumerable<ScoredHour> hours) =>
        ErrorSums.Of(hours.Select(hour => (hour.Forecast, hour.ActualKwh)));

    /// <summary>How far the means lay above the load, on average.</summary>
    public static double BiasKwhOf(IEnumerable<ScoredHour> hours) =>
        hours.Average(hour => hour.Forecast.Mean - hour.ActualKwh);

    /// <summary>The hours of every forecast, under 1 for its first 24, 2 for the next, and so on.</summary>
    public IEnumerable<IGrouping<int, ScoredHour>> ByDaysAhead() =>
        _hours.GroupBy(hour => 1 + (hour.Lead / 24)).OrderBy(same => same.Key);

    /// <summary>The <see cref="Latest"/> hours, by local day.</summary>
    public IEnumerable<IGrouping<DateOnly, ScoredHour>> ByDate(LocalCalendar calendar) =>
        Latest.GroupBy(hour => DateOnly.FromDateTime(DateTime.UnixEpoch).AddDays(calendar.At(hour.Start).Day));
}
