using LoadForecast.Core.Models;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Pooled;

/// <summary>One pooled model, finished or under training.</summary>
/// <param name="Name">One of <see cref="ModelNames.Pooled"/>.</param>
/// <param name="Segment">Null for the model of every meter.</param>
/// <param name="Meters">The meters that it was trained on.</param>
/// <param name="Hours">Their hours, without the held-back ones.</param>
internal sealed record PooledModel(string Name, string? Segment, int Meters, int Hours, SegmentProfile[] Profiles)
{
    public BoostedModel? Trees { get; init; }

    public float[]? Weights { get; init; }

    /// <summary>Present in a network's checkpoint.</summary>
    public NetworkProgress? Training { get; init; }

    /// <exception cref="InvalidDataException">The bytes are damaged, or of a newer format.</exception>
    public static PooledModel FromBytes(byte[] bytes)
    {
        var model = StoredBytes.Read<PooledModel>(bytes);
        var sound = model.Trees is { } trees
            ? trees.NextHour.Outputs.Concat(trees.Later.Outputs).All(output => output.Fits(PooledFeatures.Count))
            : model.Weights?.Length
                == (model.Name == ModelNames.Lstm ? QuantileNetwork.Shape : PaperNetwork.Shape).WeightCount;
        return sound ? model : throw new InvalidDataException($"A stored {model.Name} model does not fit its inputs.");
    }

    public byte[] ToBytes() => StoredBytes.Write(this);

    public IQuantileModel For(FeatureRows features) =>
        Name == ModelNames.LstmPaper
            ? new ErrorTable([]).Around(new PaperNetwork(Weights!), features.Window)
            : new Bound(this, features);

    private sealed class Bound(PooledModel model, FeatureRows features) : IQuantileModel
    {
        public void Predict(int origin, int firstLead, Span<Estimate> hours)
        {
            if (!features.Fill(origin, firstLead, hours.Length))
            {
                new AdaptiveProfile(features.Window).Predict(origin, firstLead, hours);
            }
            else if (model.Trees is { } trees)
            {
                trees.Predict(features.Rows, features.Anchors, firstLead, hours);
            }
            else
            {
                QuantileNetwork.Predict(model.Weights!, features.Rows, features.Anchors, hours);
            }
        }
    }
}
