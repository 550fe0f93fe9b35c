using System.Runtime.CompilerServices;
using LoadForecast.Core.Numerics;
using LoadForecast.Core.Numerics.Networks;
using static LoadForecast.Core.Numerics.Networks.TileKernels;

namespace LoadForecast.Core.Models.Pooled;

/// <summary>
/// The model <c>lstm</c>. Its 24 steps are the hours of one forecast day; each reads that hour's
/// <see cref="PooledFeatures"/> and gives its mean and quantiles.
/// </summary>
internal static class QuantileNetwork
{
    private const int Outputs = 8;
    private const float MeanWeight = 0.1f;

    public static LstmShape Shape { get; } = new(PooledFeatures.Count, Outputs, EveryStep: true);

    public static NetworkRecipe Recipe { get; } =
        new(
            new LstmTraining(Shape, Loss, BatchTiles: 4, new Dropout(0.02f, 0), default),
            MostSequences: 48_000,
            Epochs: 8,
            Patience: 4,
            progress => 0.006 * Math.Min(1, 0.1 + (30 * progress)) * (0.02 + (0.98 * (1 - progress))),
            Shape.OutputSteps * 2 * Width,
            window => new Cases(new PooledFeatures(window)).Fill
        );

    public static PooledMethod Method { get; } =
        new(
            (sample, checkpoint, threads) => new NetworkTrainer(Recipe, sample, checkpoint, threads),
            model => model.Weights?.Length == Shape.WeightCount,
            (model, features) =>
                new FeatureModel(features, (filled, _, hours) => Predict(model.Weights!, filled, hours))
        );

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Predict(float[] weights, FeatureRows features, Span<Estimate> hours)
    {
        var rows = features.Rows;
        var anchors = features.Anchors;
        Span<float> quantiles = stackalloc float[Estimate.Levels.Length];
        var network = LstmSequence.Of(Shape, weights);
        var longest = Math.Min(LstmShape.Steps, hours.Length);
        Span<float> inputs = stackalloc float[longest * PooledFeatures.Count];
        Span<float> outputs = stackalloc float[longest * Outputs];
        for (var first = 0; first < hours.Length; first += LstmShape.Steps)
        {
            var steps = Math.Min(LstmShape.Steps, hours.Length - first);
            var day = rows.Slice(first * PooledFeatures.Count, steps * PooledFeatures.Count);
            for (var i = 0; i < day.Length; i++)
            {
                inputs[i] = Input(day[i]);
            }

            network.Run(inputs[..day.Length], outputs);
            for (var step = 0; step < steps; step++)
            {
                var made = outputs[(step * Outputs)..];
                for (var q = 0; q < quantiles.Length; q++)
                {
                    quantiles[q] = made[q + 1] + Offset(q);
                }

                hours[first + step] = anchors[first + step].ToKwh(made[0], quantiles);
            }
        }
    }

    /// <summary>Added to each quantile's output, so that an untrained network starts with an interval.</summary>
    private static float Offset(int quantile) => 0.5f * (quantile - 1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static float Input(float feature) => float.IsNaN(feature) ? 0 : float.ClampNative(feature, -5, 5);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Anchor Write(PooledFeatures features, int lead, Span<float> lane)
    {
        Span<float> row = stackalloc float[PooledFeatures.Count];
        var anchor = features.Fill(lead, row);
        for (var i = 0; i < row.Length; i++)
        {
            lane[((lead % 24 * row.Length) + i) * Width] = Input(row[i]);
        }

        return anchor;
    }

    /// <summary>
    /// Squared error for the mean and pinball loss for each quantile. The first step counts more, as it alone teaches
    /// the next hour.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Loss(Span<float> outputs, float[] targets)
    {
        double loss = 0;
        for (var step = 0; step < LstmShape.Steps; step++)
        {
            var weight = (step == 0 ? 3f : 1f) / (LstmShape.Steps * Width);
            var values = outputs.Slice(step * Outputs * Width, Outputs * Width);
            values[(4 * Width)..].Clear();
            for (var lane = 0; lane < Width; lane++)
            {
                var mean = targets[(2 * step * Width) + lane];
                var level = targets[(((2 * step) + 1) * Width) + lane];
                var known = !float.IsNaN(mean);
                var miss = known ? values[lane] - mean : 0;
                loss += weight * MeanWeight * miss * miss;
                values[lane] = weight * MeanWeight * 2 * miss;
                for (var q = 0; q < 3; q++)
                {
                    var error = known ? level - values[((q + 1) * Width) + lane] - Offset(q) : 0;
                    var slope = known
                        ? weight * ((BitConverter.SingleToInt32Bits(error) >>> 31) - 0.1f - (0.4f * q))
                        : 0;
                    loss -= slope * error;
                    values[((q + 1) * Width) + lane] = slope;
                }
            }
        }

        return loss;
    }

    private sealed class Cases(PooledFeatures features)
    {
        public void Fill(int hour, int end, SeededRandom random, Span<float> inputs, Span<float> targets)
        {
            var firstLead = 24 * TrainingCase.Day(random);
            if (!TrainingCase.Pose(features, hour - firstLead, random))
            {
                return;
            }

            for (var step = 0; step < LstmShape.Steps && hour + step < end; step++)
            {
                var anchor = Write(features, firstLead + step, inputs);
                var kwh = features.Window.Kwh[hour + step];
                targets[2 * step * Width] = anchor.MeanTarget(kwh);
                targets[((2 * step) + 1) * Width] = anchor.QuantileTarget(kwh);
            }
        }
    }
}
