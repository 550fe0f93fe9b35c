using System.Diagnostics;
using LoadForecast.Core.Models.Pooled;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Evaluation;

/// <summary>
/// The pooled models in service after each round of a backtest's training. Every variant draws on one log, and so may
/// backtests that differ only in their horizon, their step or their models.
/// </summary>
internal sealed class TrainingLog
{
    private readonly Dictionary<
        (string Name, bool BySegment, long Origin),
        (PooledModels Models, TimeSpan Time)
    > _rounds = [];

    /// <param name="previous">The origin of the round before.</param>
    /// <param name="seen">The meters to train on, which are cut at the origin.</param>
    public (PooledModels Models, TimeSpan Time) Round(
        string name,
        bool bySegment,
        long origin,
        long? previous,
        MeterHistory[] seen,
        BacktestOptions options,
        Action<string>? report
    )
    {
        if (!_rounds.TryGetValue((name, bySegment, origin), out var round))
        {
            var serving = previous is { } earlier ? _rounds[(name, bySegment, earlier)].Models : PooledModels.None;
            var past = Array.ConvertAll(seen, history => history.Before(origin));
            var fleetWide = bySegment ? Round(name, false, origin, previous, seen, options, report).Models.All : [];
            var clock = Stopwatch.StartNew();
            var samples = bySegment ? PooledSample.BySegment(past) : [new PooledSample(past)];
            var models = PooledTraining.Retrain(
                [name],
                samples.Where(sample => sample.IsEnough || (!bySegment && options.Models.Contains(name))),
                serving,
                options.Threads,
                report,
                options.Cancellation
            );
            _rounds[(name, bySegment, origin)] = round = (
                new PooledModels([.. fleetWide, .. models.All.Where(model => !bySegment || model.Segment is not null)]),
                clock.Elapsed
            );
        }

        return round;
    }
}
