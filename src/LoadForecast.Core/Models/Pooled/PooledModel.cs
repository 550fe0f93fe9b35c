using LoadForecast.Core.Series;

namespace LoadForecast.Core.Models.Pooled;

/// <summary>One pooled model, finished or under training.</summary>
/// <param name="Name">One of <see cref="ModelCatalogue.PooledNames"/>.</param>
/// <param name="Segment">Null for the model of every meter.</param>
/// <param name="Meters">The meters that it was trained on.</param>
/// <param name="Hours">Their hours, without the held-back ones.</param>
internal sealed record PooledModel(string Name, string? Segment, int Meters, int Hours, SegmentProfile[] Profiles)
{
    /// <summary>For the direct forecasts of groups. Only a model of every meter has any.</summary>
    public TotalRegression[] Totals { get; init; } = [];

    public BoostedModel? Trees { get; init; }

    public float[]? Weights { get; init; }

    /// <summary>Present in a network's checkpoint.</summary>
    public NetworkProgress? Training { get; init; }

    /// <exception cref="InvalidDataException">The bytes are damaged, or of a newer format.</exception>
    public static PooledModel FromBytes(byte[] bytes)
    {
        var model = StoredBytes.Read<PooledModel>(bytes);
        var isWellFormed = ModelCatalogue.Find(model.Name)?.Pooled?.IsWellFormed(model) ?? false;
        return isWellFormed
            ? model
            : throw new InvalidDataException($"A stored {model.Name} model does not fit its inputs.");
    }

    public byte[] ToBytes() => StoredBytes.Write(this);

    public IQuantileModel For(FeatureRows features) => PooledMethod.Of(Name).Bind(this, features);
}
