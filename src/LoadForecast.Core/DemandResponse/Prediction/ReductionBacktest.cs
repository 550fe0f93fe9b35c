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
        Action<string>? report = null,
        Quantity quantity = Quantity.Import,
        BlendSettings? settings = null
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
                        .SelectMany(peer =>
                            Candidate
                                .Of(peer.ForPrediction(quantity, period.Start), period, DayRule.Default)
                                .Value?.Responses
                            ?? []
                        )
                )
            );

        var calls = fleet.SelectMany(load => load.Events, (load, called) => (Load: load, Event: called)).ToList();
        var predicted = new PredictedEvent[calls.Count];
        var done = 0;
        Parallel.For(0, calls.Count, i =>
        {
            var (load, called) = calls[i];
            var period = Period.Of(called);
            predicted[i] = Predict(
                load.ForPrediction(quantity, period.Start),
                called,
                methods,
                leaveOneOut,
                settings,
                () => Peers(load, period)
            );
            report?.Invoke($"predicted {Interlocked.Increment(ref done)} of {calls.Count} events");
        });
        return [.. predicted];
    }

    /// <param name="method">Its place among those that were run.</param>
    /// <returns>Null where no event could be scored.</returns>
    public static ReductionScore? Score(IEnumerable<PredictedEvent> events, int method)
    {
        var meters = events
            .Where(scored => scored.Yardstick is not null && Array.Exists(scored.Actual, IsScored))
            .GroupBy(scored => scored.MeterId, scored => ErrorsOf(scored, scored.Predictions[method].Value!))
            .Select(meter => new Errors(
                meter.Count(),
                meter.Average(each => each.Mape),
                meter.Average(each => each.YardstickMape),
                meter.Average(each => each.Coverage)
            ))
            .ToList();
        if (meters.Count == 0)
        {
            return null;
        }

        return new ReductionScore(
            meters.Count,
            meters.Sum(meter => meter.Events),
            meters.Average(meter => meter.Mape),
            MapeRatio: meters.Sum(meter => meter.Mape) / meters.Sum(meter => meter.YardstickMape),
            ShareWithinTenPercent: meters.Average(meter => meter.Mape <= 0.1 ? 1 : 0),
            meters.Average(meter => meter.Coverage)
        );
    }

    private static PredictedEvent Predict(
        MeterLoad load,
        DemandEvent called,
        IReadOnlyList<string> methods,
        bool leaveOneOut,
        BlendSettings? settings,
        Func<GroupResponse> peers
    )
    {
        var answer = EventHistory.Of(
            load,
            Period.Of(called),
            called.Strategy,
            DayRule.Default,
            leaveOneOut: leaveOneOut
        );
        if (answer.IsRefused)
        {
            return new PredictedEvent(load.Meter.Id, called, [.. methods.Select(_ => answer.Reason)], [], null);
        }

        var history = answer.Value;
        double[]? yardstick = null;
        if (history.Past.Length >= PastAverage.FewestAlike)
        {
            var average = PastAverage.Of(ReductionMethods.HistoricalAverage, history.Now, history.Past);
            yardstick = history.WithoutLift(average.Kwh);
        }

        var predictions = methods.Select(method => MeterPrediction.Of(history, method, peers, settings));
        var actual = history.WithoutLift(load.Kwh(history.Intervals));
        return new PredictedEvent(load.Meter.Id, called, [.. predictions], actual, yardstick);
    }

    /// <summary>A percentage error needs a load that was read, and is not zero.</summary>
    private static bool IsScored(double kwh) => Math.Abs(kwh) > 1e-9;

    private static Errors ErrorsOf(PredictedEvent scored, MeterPrediction made)
    {
        var actual = scored.Actual;
        var read = Enumerable.Range(0, actual.Length).Where(i => !double.IsNaN(actual[i])).ToList();
        double Mape(double[] kwh) =>
            read.Where(i => IsScored(actual[i])).Average(i => Math.Abs((kwh[i] / actual[i]) - 1));

        var coverage = read.Average(i => made.P10Kwh[i] <= actual[i] && actual[i] <= made.P90Kwh[i] ? 1 : 0);
        return new Errors(Events: 1, Mape(made.ReducedKwh), Mape(scored.Yardstick!), coverage);
    }

    private sealed record Errors(int Events, double Mape, double YardstickMape, double Coverage);
}
