using System.Diagnostics;

namespace LoadForecast.Core.Models.Pooled;

/// <summary>The outcome of a step of training.</summary>
/// <param name="Bytes">The model where <see cref="Finished"/>, else the checkpoint for the next step.</param>
/// <param name="Progress">From 0 to 1.</param>
internal sealed record TrainingStep(byte[] Bytes, double Progress)
{
    public bool Finished => Progress >= 1;
}

/// <summary>
/// Trains and validates pooled models. The result depends on the sample alone: not on threads, nor on where steps are
/// cut.
/// </summary>
internal static class PooledTraining
{
    /// <summary>The days of new readings after which pooled models are due to be trained again.</summary>
    public const int RetrainDays = 28;

    /// <summary>
    /// Trains until finished or out of time. Preparing the sample takes a few seconds, and then at least one unit of
    /// work is done.
    /// </summary>
    /// <param name="checkpoint">
    /// From the step before, or null to begin. A sample that has changed since does no harm.
    /// </param>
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
    /// The pinball loss of day-ahead forecasts in the sample's held-back week, each meter's over its mean load. Lower
    /// is better: a new version serves only if its score is no higher than that of the version in service, on the same
    /// sample.
    /// </summary>
    public static double Score(PooledModel model, PooledSample sample)
    {
        double loss = 0;
        double count = 0;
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
                        loss = loss + (hours[lead].Pinball(kwh) / scale);
                        count = count + 1;
                    }
                }
            }
        }

        return loss / Math.Max(1, count);
    }

    /// <summary>
    /// Trains the named models on each sample, and keeps a version in service where the new one scores worse.
    /// </summary>
    public static PooledModels Retrain(
        IReadOnlyList<string> names,
        IEnumerable<PooledSample> samples,
        PooledModels current,
        int threads,
        Action<string>? report = null,
        CancellationToken cancellation = default
    )
    {
        var models = current.All.ToDictionary(model => (model.Name, model.Segment));
        foreach (var sample in samples.Where(sample => sample.CanTrain))
        {
            foreach (var name in names)
            {
                report?.Invoke($"training {name} on {sample.Windows.Count} meter(s)");
                var challenger = Run(name, sample, null, threads, () => !cancellation.IsCancellationRequested).Model;
                cancellation.ThrowIfCancellationRequested();
                var champion = models.GetValueOrDefault((name, sample.Segment));
                if (champion is null || Score(challenger, sample) <= Score(champion, sample))
                {
                    models[(name, sample.Segment)] = challenger;
                }
            }
        }

        return new PooledModels(models.Values);
    }

    private static (PooledModel Model, double Progress) Run(
        string name,
        PooledSample sample,
        PooledModel? checkpoint,
        int threads,
        Func<bool> carryOn
    )
    {
        if (!sample.CanTrain)
        {
            throw new ArgumentException("No meter in the sample has two weeks of readings.", nameof(sample));
        }

        checkpoint ??= new PooledModel(
            name,
            sample.Segment,
            sample.Windows.Count,
            sample.TrainingHours,
            SegmentProfile.Of(sample)
        )
        {
            Totals = sample.Segment is null ? TotalRegression.Of(sample) : [],
        };
        var trainer = PooledMethod.Of(name).CreateTrainer(sample, checkpoint, threads);
        do
        {
            trainer.Advance();
        } while (trainer.Progress < 1 && carryOn());
        return (trainer.Save(checkpoint), trainer.Progress);
    }
}
