using System.Diagnostics;
using LoadForecast.Core.Models;

namespace LoadForecast.Core.Pooled;

/// <summary>The outcome of a step of training.</summary>
/// <param name="Bytes">The model where <see cref="Finished"/>, else the checkpoint for the next step.</param>
/// <param name="Progress">From 0 to 1.</param>
internal sealed record TrainingStep(byte[] Bytes, double Progress)
{
    public bool Finished => Progress >= 1;
}

/// <summary>Trains and validates pooled models. The result depends on the sample alone: not on threads, nor on where steps are cut.</summary>
internal static class PooledTraining
{
    /// <summary>The days of new readings after which pooled models are due to be trained again.</summary>
    public const int RetrainDays = 28;

    /// <summary>Trains until finished or out of time. Preparing the sample takes a few seconds, and then at least one unit of work is done.</summary>
    /// <param name="checkpoint">From the step before, or null to begin. A sample that has changed since does no harm.</param>
    public static TrainingStep Step(
        string name,
        PooledSample sample,
        byte[]? checkpoint,
        TimeSpan budget,
        int threads = 1,
        CancellationToken cancellation = default
    )
    {
        var clock = Stopwatch.StartNew();
        var (model, progress) = Run(
            name,
            sample,
            checkpoint is null ? null : PooledModel.FromBytes(checkpoint),
            threads,
            () => clock.Elapsed < budget && !cancellation.IsCancellationRequested
        );
        return new TrainingStep(model.ToBytes(), progress);
    }

    public static PooledModel Train(string name, PooledSample sample, int threads = 1) =>
        Run(name, sample, null, threads, () => true).Model;

    /// <summary>
    /// The pinball loss of day-ahead forecasts in the sample's held-back week, each meter's over its mean load. Lower is better:
    /// a new version serves only if its score is no higher than that of the version in service, on the same sample.
    /// </summary>
    public static double Score(PooledModel model, PooledSample sample)
    {
        double loss = 0,
            count = 0;
        var hours = new Estimate[24];
        foreach (var window in sample.Windows)
        {
            var bound = model.For(new FeatureRows(window));
            var scale = window.Mean(0, window.Length) + 1e-3;
            for (var origin = PooledSample.TrainingEnd(window); origin + hours.Length <= window.Length; origin += 11)
            {
                bound.Predict(origin, 0, hours);
                for (var lead = 0; lead < hours.Length; lead++)
                {
                    if (window.Kwh[origin + lead] is var kwh && !double.IsNaN(kwh))
                    {
                        (loss, count) = (loss + (hours[lead].Pinball(kwh) / scale), count + 1);
                    }
                }
            }
        }

        return loss / Math.Max(1, count);
    }

    /// <summary>Trains the named models on each sample, and keeps a version in service where the new one scores worse.</summary>
    public static PooledModels Retrain(
        IReadOnlyList<string> names,
        IEnumerable<PooledSample> samples,
        PooledModels serving,
        int threads,
        Action<string>? report = null
    )
    {
        var models = serving.All.ToDictionary(model => (model.Name, model.Segment));
        foreach (
            var (sample, name) in samples
                .Where(sample => sample.CanTrain)
                .SelectMany(sample => names.Select(name => (sample, name)))
        )
        {
            report?.Invoke($"training {name} on {sample.Windows.Count} meter(s)");
            var trained = Train(name, sample, threads);
            if (
                !models.TryGetValue((name, sample.Segment), out var earlier)
                || Score(trained, sample) <= Score(earlier, sample)
            )
            {
                models[(name, sample.Segment)] = trained;
            }
        }

        return new PooledModels(models.Values);
    }

    private static (PooledModel Model, double Progress) Run(
        string name,
        PooledSample sample,
        PooledModel? sofar,
        int threads,
        Func<bool> carryOn
    )
    {
        if (!sample.CanTrain)
        {
            throw new ArgumentException("No meter in the sample has two weeks of readings.", nameof(sample));
        }

        sofar ??= new PooledModel(
            name,
            sample.Segment,
            sample.Windows.Count,
            sample.TrainingHours,
            SegmentProfile.Of(sample)
        );
        IPooledTrainer trainer = name switch
        {
            ModelNames.Boosted => new BoostedTrainer(sample, sofar.Trees, threads),
            ModelNames.Lstm => new NetworkTrainer(QuantileNetwork.Recipe, sample, sofar, threads),
            ModelNames.LstmPaper => new NetworkTrainer(PaperNetwork.Recipe, sample, sofar, threads),
            _ => throw new ArgumentException($"'{name}' is not a pooled model.", nameof(name)),
        };
        do
        {
            trainer.Advance();
        } while (trainer.Progress < 1 && carryOn());
        return (trainer.Save(sofar), trainer.Progress);
    }
}
