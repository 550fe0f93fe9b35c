using LoadForecast.Core.Numerics.Trees;

namespace LoadForecast.Core.Models.Pooled;

/// <summary>Boosted trees for the mean, and then for each of <see cref="Estimate.Levels"/>.</summary>
internal sealed record BoostedSet(FeatureBins Bins, BoostedTrees[] Outputs)
{
    public bool FitsFeatures() => Outputs.All(output => output.Fits(PooledFeatures.Count));

    public void Predict(ReadOnlySpan<float> rows, ReadOnlySpan<Anchor> anchors, Span<Estimate> hours)
    {
        const int Width = PooledFeatures.Count;
        Span<float> scores = stackalloc float[Outputs.Length * hours.Length];
        Span<byte> bins = stackalloc byte[hours.Length * Width];
        for (var i = 0; i < hours.Length; i++)
        {
            Bins.Apply(rows.Slice(i * Width, Width), bins.Slice(i * Width, Width));
        }

        for (var output = 0; output < Outputs.Length; output++)
        {
            Outputs[output].Predict(bins, Width, scores.Slice(output * hours.Length, hours.Length));
        }

        Span<float> quantiles = stackalloc float[Estimate.Levels.Length];
        for (var i = 0; i < hours.Length; i++)
        {
            for (var level = 0; level < quantiles.Length; level++)
            {
                quantiles[level] = scores[((level + 1) * hours.Length) + i];
            }

            hours[i] = anchors[i].ToKwh(scores[i], quantiles);
        }
    }
}

/// <summary>
/// The model <c>boosted</c>. The next hour leans on the last few so much more than later hours do that it has trees of
/// its own.
/// </summary>
internal sealed record BoostedModel(BoostedSet NextHour, BoostedSet Later)
{
    public static PooledMethod Method { get; } =
        new(
            (sample, checkpoint, threads) => new BoostedTrainer(sample, checkpoint.Trees, threads),
            model => model.Trees is { } trees && trees.NextHour.FitsFeatures() && trees.Later.FitsFeatures(),
            (model, features) => new FeatureModel(features, model.Trees!.Predict)
        );

    private void Predict(FeatureRows features, int firstLead, Span<Estimate> hours)
    {
        var firstLater = 0;
        if (firstLead == 0)
        {
            NextHour.Predict(features.Rows, features.Anchors, hours[..1]);
            firstLater = 1;
        }

        if (hours.Length > firstLater)
        {
            var rows = features.Rows[(firstLater * PooledFeatures.Count)..];
            Later.Predict(rows, features.Anchors[firstLater..], hours[firstLater..]);
        }
    }
}
