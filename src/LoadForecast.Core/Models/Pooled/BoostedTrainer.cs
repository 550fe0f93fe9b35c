using LoadForecast.Core.Numerics;
using LoadForecast.Core.Numerics.Trees;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Models.Pooled;

/// <summary>Trains <c>boosted</c>, a few trees of every output at a time.</summary>
internal sealed class BoostedTrainer : IPooledTrainer
{
    private const int MostNextHourRows = 300_000;
    private const int MostLaterRows = 400_000;
    private const int RowsForBins = 20_000;
    private const int TreesAtATime = 10;
    private const int NextHourSet = 0;
    private const int LaterSet = 1;
    private const int Sets = 2;

    /// <summary>The quantile of each output; null for the mean.</summary>
    private static readonly double?[] Levels = [null, .. Estimate.Levels];

    private readonly ParallelOptions _parallel;
    private readonly FeatureBins[] _bins = new FeatureBins[Sets];
    private readonly Booster[] _boosters = new Booster[Sets * Levels.Length];
    private readonly int _trees;

    public BoostedTrainer(PooledSample sample, BoostedModel? checkpoint, int threads)
    {
        _parallel = new ParallelOptions { MaxDegreeOfParallelism = threads };

        // A small sample supports fewer trees before they learn its noise.
        _trees = (int)Math.Clamp(Math.Sqrt(sample.TrainingHours) / 3.5, 40, 160);
        Parallel.For(0, Sets, _parallel, set =>
            Prepare(sample, set, set == NextHourSet ? checkpoint?.NextHour : checkpoint?.Later)
        );
    }

    public double Progress => Math.Min(1, (double)_boosters[0].Trees / _trees);

    public void Advance() => Parallel.ForEach(_boosters, _parallel, booster =>
        {
            for (var i = 0; i < TreesAtATime && booster.Trees < _trees; i++)
            {
                booster.AddTree();
            }
        });

    public PooledModel Save(PooledModel model)
    {
        BoostedSet Set(int set) =>
            new(
                _bins[set],
                [.. _boosters.Skip(set * Levels.Length).Take(Levels.Length).Select(booster => booster.Result)]
            );
        return model with { Trees = new BoostedModel(Set(NextHourSet), Set(LaterSet)) };
    }

    private static BoosterOptions OptionsFor(int output, int rows)
    {
        var isMean = Levels[output] is null;
        return new BoosterOptions(
            Levels[output],
            LearningRate: isMean ? 0.05 : 0.09,
            SmallestLeaf: isMean ? 200 : 120,
            RowShare: rows > 100_000 ? 0.2 : 0.5,
            FeatureShare: 0.5,
            Seed: output
        );
    }

    private static int DrawLaterLead(SeededRandom random) =>
        Math.Clamp((24 * TrainingCase.Day(random)) + random.Next(24), 1, LoadWindow.Horizon - 1);

    /// <summary>Draws and bins the cases of one set, and makes a booster for each of its outputs.</summary>
    private void Prepare(PooledSample sample, int set, BoostedSet? checkpoint)
    {
        var count =
            set == NextHourSet
                ? Math.Min(sample.TrainingHours, MostNextHourRows)
                : Math.Min(2 * sample.TrainingHours, MostLaterRows);
        _bins[set] = checkpoint?.Bins ?? FitBins(sample, set, Math.Min(count, RowsForBins));
        var rows = new byte[count * PooledFeatures.Count];
        var meanTargets = new float[count];
        var quantileTargets = new float[count];

        void Take(int place, float[] features, Anchor anchor, double kwh)
        {
            _bins[set].Apply(features, rows.AsSpan(place * PooledFeatures.Count, PooledFeatures.Count));
            meanTargets[place] = anchor.MeanTarget(kwh);
            quantileTargets[place] = anchor.QuantileTarget(kwh);
        }

        Fill(sample, set, count, Take);
        var binned = new BinnedRows(rows, PooledFeatures.Count);
        for (var output = 0; output < Levels.Length; output++)
        {
            var targets = Levels[output] is null ? meanTargets : quantileTargets;
            var booster = new Booster(binned, targets, OptionsFor(output, count), checkpoint?.Outputs[output]);
            _boosters[(set * Levels.Length) + output] = booster;
        }
    }

    private static FeatureBins FitBins(PooledSample sample, int set, int count)
    {
        var rows = new float[count * PooledFeatures.Count];
        Fill(sample, set, count, (place, row, _, _) => row.CopyTo(rows, place * PooledFeatures.Count));
        return FeatureBins.Fit(rows, PooledFeatures.Count);
    }

    /// <summary>
    /// A case whose past is unknown is not passed on; its row stays all zeros, which reads as "nothing known".
    /// </summary>
    private static void Fill(PooledSample sample, int set, int count, Action<int, float[], Anchor, double> take)
    {
        var row = new float[PooledFeatures.Count];
        foreach (var (window, cases) in sample.Draw(count, set))
        {
            var features = new PooledFeatures(window);
            foreach (var (place, hour) in cases)
            {
                var random = new SeededRandom(set, place);
                var lead = set == NextHourSet ? 0 : DrawLaterLead(random);
                if (TrainingCase.Pose(features, hour - lead, random))
                {
                    take(place, row, features.Fill(lead, row), window.Kwh[hour]);
                }
            }
        }
    }
}
