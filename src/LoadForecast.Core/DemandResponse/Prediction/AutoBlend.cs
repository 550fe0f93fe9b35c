using System.Numerics.Tensors;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.DemandResponse.Prediction;

/// <summary>
/// The method <c>auto</c>: a blend of predictors, each weighted by how well it did on the meter's earlier events. Four
/// average the past events, with a short or long memory, and a brief or lasting trust in the load just before the
/// start. The fifth takes the usual share off the baseline.
/// </summary>
internal sealed class AutoBlend(EventHistory history, BlendSettings settings)
{
    private const int AverageCount = 4;
    private const double MovedWeight = 0.3;

    private readonly (double MemoryDays, double Lasting)[] _averages =
    [
        (settings.ShortMemoryDays, settings.LeastLasting),
        (settings.ShortMemoryDays, 1),
        (settings.LongMemoryDays, settings.LeastLasting),
        (settings.LongMemoryDays, 1),
    ];

    private readonly double[] _losses = new double[AverageCount + 1];
    private double _typicalLoss;
    private int _lessons;

    /// <summary>
    /// The error that smoothing would have saved so far. It loses where a response has a sharp shape that repeats.
    /// </summary>
    private double _smoothingGain;

    /// <summary>Predicts a past event from those before it, and then learns from what was used.</summary>
    public double[] Replay(AlignedEvent aligned, AlignedEvent[] earlier)
    {
        var guesses = Guesses(aligned, earlier, FromBaseline(aligned, earlier));
        var blend = Blend(guesses);
        var predicted = Finished(blend);
        if (aligned.Kwh.Average() is > 0 and var level)
        {
            double Error(double[] guess) =>
                guess.Zip(aligned.Kwh, (kwh, actual) => Math.Abs(kwh - actual)).Average() / level;
            var errors = Array.ConvertAll(guesses, guess => Error(guess ?? blend));
            TensorPrimitives.Add<double>(_losses, errors, _losses);
            _typicalLoss += (errors.Average() - _typicalLoss) / ++_lessons;
            _smoothingGain += Error(blend) - Error(Smoothed(blend));
        }

        return predicted;
    }

    /// <param name="fromBaseline">The baseline less the expected reduction, where both are known.</param>
    public double[] Predict(double[]? fromBaseline) =>
        Finished(Blend(Guesses(history.Now, history.Past, fromBaseline)));

    private static double[] Smoothed(double[] kwh) =>
        [.. kwh.Select((own, i) => i == 0 || i == kwh.Length - 1 ? own : (kwh[i - 1] + (2 * own) + kwh[i + 1]) / 4)];

    private static double[]? FromBaseline(AlignedEvent aligned, AlignedEvent[] earlier)
    {
        var trials = Array.FindAll(earlier, each => each.Baseline is not null);
        trials = Array.FindAll(trials, each => each.Strategy == aligned.Strategy) is [_, ..] alike ? alike : trials;
        var share =
            trials.Sum(each => each.Baseline!.Sum() - each.Kwh.Sum()) / trials.Sum(each => each.PriorBaseline!.Sum());
        return aligned.PriorBaseline is { } baseline && double.IsFinite(share)
            ? Array.ConvertAll(baseline, kwh => kwh * (1 - share))
            : null;
    }

    /// <summary>
    /// The value with about the least percentage error: a robust mean of logarithms that leans to the lower ones.
    /// </summary>
    private double Typical(double[] logs, double[] weights)
    {
        var centre = TensorPrimitives.Dot<double>(logs, weights) / weights.Sum();
        for (var round = 0; round < 4; round++)
        {
            var sum = 0.0;
            var total = 0.0;
            for (var i = 0; i < logs.Length; i++)
            {
                // The lean is bounded, or one day of outage would outweigh all others.
                var gap = logs[i] - centre;
                var weight =
                    weights[i]
                    * Math.Exp(-0.5 * Math.Max(gap, -0.7))
                    / Math.Sqrt((gap * gap) + (settings.Tolerance * settings.Tolerance));
                sum = sum + (weight * logs[i]);
                total = total + weight;
            }

            centre = sum / total;
        }

        return centre;
    }

    private double[]?[] Guesses(AlignedEvent now, AlignedEvent[] past, double[]? fromBaseline)
    {
        // Without the morning, the last ordinary days say more about the level than old events do.
        if (past.Length == 0 || (fromBaseline is not null && double.IsNaN(now.Level)))
        {
            return [.. _averages.Select(_ => (double[]?)null), fromBaseline];
        }

        var likeness = PastAverage.Falling(
            PastAverage.Filled(past, each => settings.DistanceRate * now.DistanceTo(each))
        );
        return
        [
            .. _averages.Select(average => Average(now, past, Weights(average.MemoryDays), average.Lasting)),
            fromBaseline,
        ];

        double[] Weights(double memoryDays)
        {
            var youngest = past.Min(now.DaysFrom);
            return
            [
                .. past.Select(
                    (each, i) =>
                        likeness[i]
                        * (Math.Exp((youngest - now.DaysFrom(each)) / memoryDays) + settings.OldEventWeight)
                        * (now.Strategy is null || each.Strategy == now.Strategy ? 1 : settings.OtherStrategyWeight)
                        * (each.IsMoved ? MovedWeight : 1)
                ),
            ];
        }
    }

    /// <param name="lasting">The share of today's difference in level that is still there after some hours.</param>
    private double[] Average(AlignedEvent now, AlignedEvent[] past, double[] weights, double lasting)
    {
        var unreadHours = (AlignedEvent.MorningQuarters - 1 - Array.FindLastIndex(now.Morning, double.IsFinite)) / 4.0;
        static double Held(double gap) =>
            double.IsFinite(gap)
                ? Math.Clamp(gap, -Math.Log(PastAverage.LargestFactor), Math.Log(PastAverage.LargestFactor))
                : 0;

        // The event sets out from the latest reading, and soon goes by the level of the hours before.
        double Above(int i, double level, double latest)
        {
            var hours = unreadHours + ((i + 0.5) * history.Intervals.Seconds / UnixTime.Hour);
            return double.Lerp(
                double.Lerp(lasting, 1, Math.Exp(-hours / settings.FadeHours)) * Held(now.Level - level),
                Held(now.Latest - latest),
                Math.Exp(-hours / settings.LatestFadeHours)
            );
        }

        // What is taken from a baseline must be a mean: a typical value of skewed load would pass for a reduction.
        var mean = PastAverage.MeanKwh(past, weights);
        if (!history.Baseline.IsRefused)
        {
            var level = PastAverage.Mean(past, weights, each => Math.Exp(each.Level));
            var latest = PastAverage.Mean(past, weights, each => Math.Exp(each.Latest));
            return [.. mean.Select((kwh, i) => kwh * Math.Exp(Above(i, Math.Log(level), Math.Log(latest))))];
        }

        return
        [
            .. mean.Select(
                (kwh, i) =>
                    kwh > 0
                        ? Math.Exp(
                            Typical(
                                Array.ConvertAll(past, each =>
                                    Math.Log(each.Kwh[i] + (0.02 * kwh)) + Above(i, each.Level, each.Latest)
                                ),
                                weights
                            )
                        ) / 1.02
                        : 0
            ),
        ];
    }

    private double[] Finished(double[] blend) => _smoothingGain > 0 ? Smoothed(blend) : blend;

    private double[] Blend(double[]?[] guesses)
    {
        var made = guesses.Index().Where(guess => guess.Item is not null).ToList();
        var weights = PastAverage.Falling([
            .. made.Select(guess => _typicalLoss > 0 ? settings.LearningRate * _losses[guess.Index] / _typicalLoss : 0),
        ]);

        // The predictor from the baseline starts level with the four averages together.
        weights[^1] *= guesses[^1] is null ? 1 : AverageCount;
        var blend = new double[history.Intervals.Count];
        var total = weights.Sum();
        foreach (var (guess, weight) in made.Zip(weights))
        {
            TensorPrimitives.MultiplyAdd<double>(guess.Item, weight / total, blend, blend);
        }

        return blend;
    }
}
