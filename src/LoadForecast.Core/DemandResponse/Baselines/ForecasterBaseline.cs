using LoadForecast.Core.Forecasting;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.DemandResponse.Baselines;

/// <summary>The meter's own forecast, fitted and made just before the event, as its baseline.</summary>
/// <remarks>Pooled models are left out: those that serve now may have been trained on the event itself.</remarks>
internal static class ForecasterBaseline
{
    public const string Name = "forecaster";

    public static Answer<Baseline> Of(MeterLoad load, Intervals intervals)
    {
        var known = load.Before(intervals.Start).Readings.Span;
        var from = intervals.Start - ((long)MeterFitter.DefaultHistoryDays * UnixTime.Day);
        var recent = known[(~known.BinarySearch(new Until(from)))..];

        // Like every other baseline, it follows the load up to the event's start.
        var history = MeterHistory.From(load.Meter with { Model = null }, recent, load.Weather, load.Events) with
        {
            EventMargin = 0,
        };
        var hours = (intervals.End - history.Origin + UnixTime.Hour - 1) / UnixTime.Hour;
        DateOnly[] days =
        [
            .. OrdinaryHours(load, history)
                .Select(time => load.Calendar.At(time).Day)
                .Distinct()
                .OrderDescending()
                .Select(Baseline.Date),
        ];
        if (
            days.Length == 0
            || hours > Forecaster.MostHours
            || Forecaster.Forecast(Fit(history), history, hours: (int)hours) is not { } forecast
        )
        {
            return new Note(
                "no-baseline",
                $"The forecaster needs ordinary readings that reach to within {Forecaster.MostHours} hours of "
                    + "the event's end."
            );
        }

        var kwh = new Intervals(forecast.Origin, UnixTime.Hour, forecast.Hours.Length).Onto(
            intervals,
            Array.ConvertAll(forecast.As(load.IsNet ? Quantity.Net : Quantity.Import).Hours, hour => hour.Mean)
        );
        return new Baseline(kwh, days, forecast.Notes)
        {
            IsProvisional = intervals.Start - history.Origin >= UnixTime.Hour,
        };
    }

    private static IEnumerable<long> OrdinaryHours(MeterLoad load, MeterHistory history) =>
        Enumerable
            .Range(0, history.Kwh.Length)
            .Select(hour => history.Start + ((long)hour * UnixTime.Hour))
            .Where(time => !double.IsNaN(history.At(time)) && !load.IsCalled(time, time + UnixTime.Hour));

    /// <summary>Sorts just before the first reading that starts at or after a time.</summary>
    private readonly struct Until(long time) : IComparable<Reading>
    {
        public int CompareTo(Reading other) => other.Start < time ? 1 : -1;
    }

    /// <summary>Payments rest on it, and less validation would show in later statements as true-ups.</summary>
    private static FittedMeter Fit(MeterHistory history) => MeterFitter.Fit(history, effort: Effort.Full);
}
