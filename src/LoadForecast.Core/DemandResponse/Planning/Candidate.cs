using LoadForecast.Core.DemandResponse.Baselines;
using LoadForecast.Core.DemandResponse.Prediction;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.DemandResponse.Planning;

/// <summary>What a plan needs of one meter, which is far less than its readings.</summary>
/// <param name="Cover">The share of each interval that lies in the event.</param>
/// <param name="Responses">One for each strategy that it has been measured under.</param>
/// <param name="IsCalled">It is already in an event at that time.</param>
internal sealed record Candidate(
    MeterInfo Meter,
    Intervals Intervals,
    double[] Cover,
    double[] BaselineKwh,
    MeterResponse[] Responses,
    bool IsCalled
)
{
    public static Note NotActive { get; } = new("not-active", "The meter is not in service for all of the event.");

    /// <summary>The baseline as it will be settled, without the lift of a net load.</summary>
    public double[] MeteredBaselineKwh { get; init; } = BaselineKwh;

    public static Answer<Candidate> Of(MeterLoad load, Period period, DayRule rule)
    {
        if (!load.IsActiveThrough(period))
        {
            return NotActive;
        }

        var known = EventHistory.Of(load, period, null, rule, MeterResponse.MostEvents);
        if (known.Value is not { Baseline.Value: { } baseline } history)
        {
            return known.Reason ?? known.Value!.Baseline.Reason!;
        }

        var responses = history
            .Past.Select(past => past.Strategy)
            .Distinct()
            .Order(StringComparer.Ordinal)
            .Select(strategy => MeterResponse.Of(history, strategy))
            .OfType<MeterResponse>();
        return new Candidate(
            load.Meter,
            history.Intervals,
            history.Cover,
            baseline.Kwh,
            [.. responses],
            load.IsCalled(period.Start, period.End)
        )
        {
            MeteredBaselineKwh = history.WithoutLift(baseline.Kwh),
        };
    }
}
