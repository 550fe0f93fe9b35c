using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace LoadForecast.Core.Numerics.Trees;

/// <summary>Maps each feature to one of 64 bins of about equal counts. NaN has bin 0 to itself.</summary>
/// <param name="Edges">
/// For each feature, 64 ascending values; a value's bin is the number of them that it reaches.
/// </param>
internal sealed record FeatureBins(float[] Edges)
{
    public const int Count = 64;

    /// <summary>A feature's edges are eight groups of eight. One comparison finds the group, and a second the bin.</summary>
    private const int GroupSize = 8;

    /// <summary>The last edge of each group, once a row has been binned.</summary>
    private float[]? _groupEnds;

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
        var groupEnds = Groups(_groupEnds ??= [.. Edges.Chunk(GroupSize).Select(group => group[^1])]);
        var groups = Groups(Edges);
        for (var feature = 0; feature < bins.Length; feature++)
        {
            var value = Vector256.Create(row[feature]);
            var group = Math.Min(Reached(value, groupEnds[feature]), GroupSize - 1);
            var reached = (group * GroupSize) + Reached(value, groups[(feature * GroupSize) + group]);
            bins[feature] = (byte)Math.Min(reached, Count - 1);
        }
    }

    private static ReadOnlySpan<Vector256<float>> Groups(ReadOnlySpan<float> edges) =>
        MemoryMarshal.Cast<float, Vector256<float>>(edges);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Reached(Vector256<float> value, Vector256<float> edges) =>
        BitOperations.PopCount(Vector256.GreaterThanOrEqual(value, edges).ExtractMostSignificantBits());
}
