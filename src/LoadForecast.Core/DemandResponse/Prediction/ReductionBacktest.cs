using System.Collections.Concurrent;
using LoadForecast.Core.DemandResponse.Baselines;
using LoadForecast.Core.DemandResponse.Planning;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.DemandResponse.Prediction;

/// <summary>One event on one meter, as each method predicted it.</summary>
/// <param name="Predictions">In the order of the methods.</param>
/// <param name="Actual">NaN where an interval was not read.</param>
/// <param name="Yardstick">
/// The historical average's prediction, where the meter had enough other events to be scored.
/// </param>
internal sealed record PredictedEvent(
    string MeterId,
    DemandEvent Event,
    Answer<MeterPrediction>[] Predictions,
    double[] Actual,
    double[]? Yardstick
);

/// <summary>A method's errors, each taken for a meter first and then over meters.</summary>
/// <param name="Mape">The mean absolute error of an interval as a share of its load, over intervals with load.</param>
/// <param name="Coverage">The share of intervals from p10 to p90.</param>
internal sealed record ReductionScore(
    int Meters,
    int Events,
    double Mape,
    double MapeRatio,
    double ShareWithinTenPercent,
    double Coverage
);

/// <summary>
/// Predicts every event of a fleet as the service would have at its start, and scores those that were read.
/// </summary>
internal static class ReductionBacktest
{
    /// <param name="fleet">In order of id.</param>
    /// <param name="leaveOneOut">Lets a meter's later events count as past ones.</param>
    public static List<PredictedEvent> Run(
        IReadOnlyList<MeterLoad> fleet,
        IReadOnlyList<string> methods,
        bool leaveOneOut = false,
        Action<string>? report = null
    )
    {
        var groups = fleet.ToLookup(load => load.Meter.Group);
        var responses = new ConcurrentDictionary<(string?, Period), GroupResponse>();
        GroupResponse Peers(MeterLoad load, Period period) =>
            responses.GetOrAdd((load.Meter.Group, period), _ =>
                GroupResponse.Of(
                    groups[load.Meter.Group]
                        .Where(peer => peer.Events.Any(past => past.End <= period.Start))
                        .Take(GroupResponse.MostPeers)
                        .SelectMany(peer => Candidate.Of(peer, period, DayRule.Default).Value?.Responses ?? [])
                )
            );

        var calls = fleet.SelectMany(load => load.Events, (load, called) => (Load: load, Event: called)).ToList();
        var predicted = new PredictedEvent[calls.Count];
        var done = 0;
        Parallel.For(0, calls.Count, i =>
        {
            var (load, called) = calls[i];
            var period = Period.Of(calls[i].Event);
            var history = EventHistory.Of(load, period, called.Strategy, DayRule.Default, leaveOneOut: leaveOneOut);
            predicted[i] = new PredictedEvent(
                load.Meter.Id,
                called,
                [
                    .. methods.Select(method =>
                        history.IsRefused
                            ? history.Reason
                            : MeterPrediction.Of(history.Value, method, () => Peers(load, period))
                    ),
                ],
                history.IsRefused ? [] : load.Kwh(history.Value.Intervals),
                history.Value is { Past.Length: >= PastAverage.FewestAlike } known
                    ? PastAverage.Of(ReductionMethods.HistoricalAverage, known.Now, known.Past).Kwh
                    : null
            );
            report?.Invoke($"predicted {Interlocked.Increment(ref done)} of {calls.Count} events");
        });
        return [.. predicted];
    }

    /// <param name="method">Its place among those that were run.</param>
    /// <returns>Null where no event could be scored.</returns>
    public static ReductionScore? Score(IEnumerable<PredictedEvent> events, int method)
    {
        static double Mape(PredictedEvent scored, double[] kwh) =>
            scored
                .Actual.Zip(kwh)
                .Where(pair => pair.First > 0)
                .Average(pair => Math.Abs((pair.Second / pair.First) - 1));

        var meters = (
            from scored in events
            where scored.Yardstick is not null && Array.Exists(scored.Actual, kwh => kwh > 0)
            let made = scored.Predictions[method].Value!
            let covered = scored
                .Actual.Index()
                .Where(read => !double.IsNaN(read.Item))
                .Average(read => made.P10Kwh[read.Index] <= read.Item && read.Item <= made.P90Kwh[read.Index] ? 1 : 0)
            group (
                Own: Mape(scored, made.ReducedKwh),
                Yardstick: Mape(scored, scored.Yardstick!),
                Covered: covered
            ) by scored.MeterId into meter
            select (
                Events: meter.Count(),
                Own: meter.Average(each => each.Own),
                Yardstick: meter.Average(each => each.Yardstick),
                Covered: meter.Average(each => each.Covered)
            )
        ).ToList();
        return meters.Count == 0
            ? null
            : new ReductionScore(
                meters.Count,
                meters.Sum(meter => meter.Events),
                meters.Average(meter => meter.Own),
                meters.Sum(meter => meter.Own) / meters.Sum(meter => meter.Yardstick),
                meters.Average(meter => meter.Own <= 0.1 ? 1 : 0),
                meters.Average(meter => meter.Covered)
            );
    }
}
