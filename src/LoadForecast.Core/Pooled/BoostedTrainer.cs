using LoadForecast.Core.Numerics;
using LoadForecast.Core.Numerics.Trees;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Pooled;

/// <summary>Trains <c>boosted</c>, a few trees of every output at a time.</summary>
internal sealed class BoostedTrainer : IPooledTrainer
{
    private const int MostNextHourRows = 300_000;
    private const int MostLaterRows = 400_000;
    private const int RowsForBins = 20_000;
    private const int TreesAtATime = 10;
    private static readonly double?[] Levels = [null, 0.1, 0.5, 0.9];

    private readonly ParallelOptions parallel;
    private readonly FeatureBins[] bins = new FeatureBins[2];
    private readonly Booster[] boosters = new Booster[2 * Levels.Length];
    private readonly int trees;

    public BoostedTrainer(PooledSample sample, BoostedModel? sofar, int threads)
    {
        parallel = new ParallelOptions { MaxDegreeOfParallelism = threads };

        // A small sample supports fewer trees before they learn its noise.
        trees = (int)Math.Clamp(Math.Sqrt(sample.TrainingHours) / 3.5, 40, 160);
        Parallel.For(0, 2, parallel, set =>
        {
            var earlier = set == 0 ? sofar?.NextHour : sofar?.Later;
            var count =
                set == 0
                    ? Math.Min(sample.TrainingHours, MostNextHourRows)
                    : Math.Min(2 * sample.TrainingHours, MostLaterRows);
            bins[set] = earlier?.Bins ?? FitBins(sample, set, Math.Min(count, RowsForBins));
            var (rows, means, quantiles) = (new byte[count * PooledFeatures.Count], new float[count], new float[count]);
            Fill(sample, set, count, (place, row, anchor, kwh) =>
            {
                bins[set].Apply(row, rows.AsSpan(place * PooledFeatures.Count, PooledFeatures.Count));
                (means[place], quantiles[place]) = (anchor.MeanTarget(kwh), anchor.QuantileTarget(kwh));
            });
            for (var output = 0; output < Levels.Length; output++)
            {
                var options = new BoosterOptions(
                    Levels[output],
                    output == 0 ? 0.05 : 0.09,
                    output == 0 ? 200 : 120,
                    count > 100_000 ? 0.2 : 0.5,
                    0.5,
                    output
                );
                boosters[(set * Levels.Length) + output] = new Booster(
                    rows,
                    output == 0 ? means : quantiles,
                    options,
                    earlier?.Outputs[output]
                );
            }
        });
    }

    public double Progress => Math.Min(1, (double)boosters[0].Trees / trees);

    public void Advance() => Parallel.ForEach(boosters, parallel, booster =>
        {
            for (var i = 0; i < TreesAtATime && booster.Trees < trees; i++)
            {
                booster.AddTree();
            }
        });

    public PooledModel Save(PooledModel model)
    {
        BoostedSet Set(int set) =>
            new(
                bins[set],
                [.. boosters.Skip(set * Levels.Length).Take(Levels.Length).Select(booster => booster.Result)]
            );
        return model with { Trees = new BoostedModel(Set(0), Set(1)) };
    }

    private static FeatureBins FitBins(PooledSample sample, int set, int count)
    {
        var rows = new float[count * PooledFeatures.Count];
        Fill(sample, set, count, (place, row, _, _) => row.CopyTo(rows, place * PooledFeatures.Count));
        return FeatureBins.Fit(rows, PooledFeatures.Count);
    }

    /// <summary>A case whose past is unknown is not passed on; its row stays all zeros, which reads as "nothing known".</summary>
    private static void Fill(PooledSample sample, int set, int count, Action<int, float[], Anchor, double> take)
    {
        var row = new float[PooledFeatures.Count];
        foreach (var (window, cases) in sample.Draw(count, set))
        {
            var features = new PooledFeatures(window);
            foreach (var (place, hour) in cases)
            {
                var random = new SeededRandom(set, place);
                var lead =
                    set == 0
                        ? 0
                        : Math.Clamp((24 * TrainingCase.Day(random)) + random.Next(24), 1, LoadWindow.Horizon - 1);
                if (TrainingCase.Pose(features, hour - lead, random))
                {
                    take(place, row, features.Fill(lead, row), window.Kwh[hour]);
                }
            }
        }
    }
}
