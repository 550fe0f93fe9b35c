using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace LoadForecast.Core.Numerics.Trees;

/// <summary>A sum of complete binary trees over binned features.</summary>
/// <param name="Splits">
/// For each tree, the feature and the highest bin that goes left at nodes 1 to 63, where node n has children 2n and 2n
/// + 1.
/// </param>
/// <param name="Leaves">For each tree, its 64 values.</param>
internal sealed record BoostedTrees(float Start, byte[] Splits, float[] Leaves)
{
    public const int Depth = 6;
    public const int LeafCount = 1 << Depth;

    public int Trees => Leaves.Length / LeafCount;

    /// <summary>Predicts rows of bins, laid one after another.</summary>
    public void Predict(ReadOnlySpan<byte> rows, int features, Span<float> scores)
    {
        scores.Fill(Start);
        for (var tree = 0; tree < Trees; tree++)
        {
            AddTree(
                Splits.AsSpan(2 * tree * LeafCount, 2 * LeafCount),
                Leaves.AsSpan(tree * LeafCount, LeafCount),
                rows,
                features,
                scores
            );
        }
    }

    /// <summary>True where no split reads beyond a row of this many features.</summary>
    public bool Fits(int features) =>
        Splits.Length == 2 * Leaves.Length && Splits.Where((_, i) => i % 2 == 0).All(feature => feature < features);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddTree(
        ReadOnlySpan<byte> splits,
        ReadOnlySpan<float> leaves,
        ReadOnlySpan<byte> rows,
        int features,
        Span<float> scores
    )
    {
        ref var split = ref MemoryMarshal.GetReference(splits[..(2 * LeafCount)]);
        ref var row = ref MemoryMarshal.GetReference(rows[..(scores.Length * features)]);
        var i = 0;

        // Four rows at once hide the wait for each load.
        for (; i + 4 <= scores.Length; i += 4, row = ref Unsafe.Add(ref row, 4 * features))
        {
            ref var second = ref Unsafe.Add(ref row, features);
            ref var third = ref Unsafe.Add(ref second, features);
            ref var fourth = ref Unsafe.Add(ref third, features);
            nuint a = 1,
                b = 1,
                c = 1,
                d = 1;
            for (var level = 0; level < Depth; level++)
            {
                a = Child(ref split, ref row, a);
                b = Child(ref split, ref second, b);
                c = Child(ref split, ref third, c);
                d = Child(ref split, ref fourth, d);
            }

            scores[i] += leaves[(int)a - LeafCount];
            scores[i + 1] += leaves[(int)b - LeafCount];
            scores[i + 2] += leaves[(int)c - LeafCount];
            scores[i + 3] += leaves[(int)d - LeafCount];
        }

        for (; i < scores.Length; i++, row = ref Unsafe.Add(ref row, features))
        {
            nuint node = 1;
            for (var level = 0; level < Depth; level++)
            {
                node = Child(ref split, ref row, node);
            }

            scores[i] += leaves[(int)node - LeafCount];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static nuint Child(ref byte splits, ref byte row, nuint node) =>
        (2 * node)
        + (
            (
                (uint)Unsafe.Add(ref splits, (2 * node) + 1)
                - Unsafe.Add(ref row, (nuint)Unsafe.Add(ref splits, 2 * node))
            ) >> 31
        );
}
