using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace LoadForecast.Core.Numerics.Trees;

/// <summary>Maps each feature to one of 64 bins of about equal counts. NaN has bin 0 to itself.</summary>
/// <param name="Edges">
/// For each feature, 64 ascending values; a value's bin is the number of them that it reaches.
/// </param>
internal sealed record FeatureBins(float[] Edges)
{
    public const int Count = 64;

    public int Features => Edges.Length / Count;

    /// <param name="rows">Row after row.</param>
    public static FeatureBins Fit(float[] rows, int features)
    {
        var edges = new float[features * Count];
        edges.AsSpan().Fill(float.MaxValue);
        for (var feature = 0; feature < features; feature++)
        {
            float[] values =
            [
                .. Enumerable
                    .Range(0, rows.Length / features)
                    .Select(row => rows[(row * features) + feature])
                    .Where(float.IsFinite),
            ];
            Array.Sort(values);
            float[] distinct = [.. values.Distinct()];
            float[] cuts =
                distinct.Length < Count
                    ? [.. distinct.Skip(1).Select((value, i) => (value + distinct[i]) / 2)]
                    :
                    [
                        .. Enumerable
                            .Range(1, Count - 2)
                            .Select(bin => values[(int)((long)bin * values.Length / (Count - 1))])
                            .Distinct(),
                    ];
            edges[feature * Count] = float.MinValue;
            cuts.CopyTo(edges, (feature * Count) + 1);
        }

        return new FeatureBins(edges);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(ReadOnlySpan<float> row, Span<byte> bins)
    {
        for (var feature = 0; feature < bins.Length; feature++)
        {
            var value = Vector512.Create(row[feature]);
            var reached = 0;
            for (var at = feature * Count; at < (feature + 1) * Count; at += Vector512<float>.Count)
            {
                reached += BitOperations.PopCount(
                    Vector512.GreaterThanOrEqual(value, Vector512.Create(Edges, at)).ExtractMostSignificantBits()
                );
            }

            bins[feature] = (byte)Math.Min(reached, Count - 1);
        }
    }
}
