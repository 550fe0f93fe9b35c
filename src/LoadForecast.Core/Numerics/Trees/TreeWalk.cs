using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using static LoadForecast.Core.Numerics.Trees.BinnedRows;
using static LoadForecast.Core.Numerics.Trees.BoostedTrees;

namespace LoadForecast.Core.Numerics.Trees;

/// <summary>
/// Adds up the leaves that rows reach, in trees laid out as in <see cref="BoostedTrees"/>. The caller vouches that no
/// split reads beyond a row.
/// </summary>
internal static class TreeWalk
{
    /// <summary>One row goes down each tree.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static float AddForRow(
        ReadOnlySpan<byte> splits,
        ReadOnlySpan<float> leaves,
        ReadOnlySpan<byte> row,
        float score
    )
    {
        ref var bins = ref MemoryMarshal.GetReference(row);
        var first = 0;

        // Four trees at once hide the wait for each load.
        for (; first + (4 * LeafCount) <= leaves.Length; first += 4 * LeafCount)
        {
            ref var tree = ref MemoryMarshal.GetReference(splits.Slice(2 * first, 8 * LeafCount));
            nuint a = 1,
                b = 1,
                c = 1,
                d = 1;
            for (var level = 0; level < Depth; level++)
            {
                a = Child(ref tree, ref bins, a);
                b = Child(ref Unsafe.Add(ref tree, 2 * LeafCount), ref bins, b);
                c = Child(ref Unsafe.Add(ref tree, 4 * LeafCount), ref bins, c);
                d = Child(ref Unsafe.Add(ref tree, 6 * LeafCount), ref bins, d);
            }

            score += leaves[first + (int)a - LeafCount];
            score += leaves[first + (int)b];
            score += leaves[first + (int)c + LeafCount];
            score += leaves[first + (int)d + (2 * LeafCount)];
        }

        for (; first < leaves.Length; first += LeafCount)
        {
            ref var tree = ref MemoryMarshal.GetReference(splits.Slice(2 * first, 2 * LeafCount));
            nuint node = 1;
            for (var level = 0; level < Depth; level++)
            {
                node = Child(ref tree, ref bins, node);
            }

            score += leaves[first + (int)node - LeafCount];
        }

        return score;
    }

    /// <summary>
    /// Tries every split on a whole block of <see cref="BinnedRows"/>. That is ten times the comparisons of a walk, but
    /// each serves 32 rows and none waits for another.
    /// </summary>
    /// <param name="block">Columns of bins, from the block's first row on.</param>
    /// <param name="scores">Of the block's first rows.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddForBlock(
        ReadOnlySpan<byte> splits,
        ReadOnlySpan<float> leaves,
        ReadOnlySpan<byte> block,
        int columnLength,
        Span<float> scores
    )
    {
        ref var bins = ref MemoryMarshal.GetReference(block);
        Span<byte> reached = stackalloc byte[4 * BlockRows];
        var first = 0;

        // Four trees at once spare loading and storing each score for each of them.
        for (; first + (4 * LeafCount) <= leaves.Length; first += 4 * LeafCount)
        {
            for (var tree = 0; tree < 4; tree++)
            {
                var own = splits.Slice(2 * (first + (tree * LeafCount)), 2 * LeafCount);
                LeavesReached(own, ref bins, (nuint)columnLength).CopyTo(reached[(tree * BlockRows)..]);
            }

            ref var values = ref MemoryMarshal.GetReference(leaves.Slice(first, 4 * LeafCount));
            ref var leaf = ref MemoryMarshal.GetReference(reached);
            foreach (ref var score in scores[..Math.Min(scores.Length, BlockRows)])
            {
                var sum = score + Unsafe.Add(ref values, (nuint)leaf);
                sum += Unsafe.Add(ref values, (nuint)Unsafe.Add(ref leaf, BlockRows) + LeafCount);
                sum += Unsafe.Add(ref values, (nuint)Unsafe.Add(ref leaf, 2 * BlockRows) + (2 * LeafCount));
                score = sum + Unsafe.Add(ref values, (nuint)Unsafe.Add(ref leaf, 3 * BlockRows) + (3 * LeafCount));
                leaf = ref Unsafe.Add(ref leaf, 1);
            }
        }

        for (; first < leaves.Length; first += LeafCount)
        {
            LeavesReached(splits.Slice(2 * first, 2 * LeafCount), ref bins, (nuint)columnLength).CopyTo(reached);
            for (var row = 0; row < scores.Length; row++)
            {
                scores[row] += leaves[first + reached[row]];
            }
        }
    }

    /// <summary>For each row of a block, the leaf that it reaches in one tree.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Vector256<byte> LeavesReached(ReadOnlySpan<byte> splits, ref byte bins, nuint stride)
    {
        const int Subtrees = 8;
        ref var tree = ref MemoryMarshal.GetReference(splits);
        var subtree = ThreeLevels(ref tree, ref bins, stride, 1);
        var leaf = subtree << 3;
        var tried = Vector256<byte>.Zero;
        for (nuint root = Subtrees; root < 2 * Subtrees; root++, tried += Vector256<byte>.One)
        {
            leaf |= Vector256.Equals(subtree, tried) & ThreeLevels(ref tree, ref bins, stride, root);
        }

        return leaf;
    }

    /// <summary>For each row, which of the eight nodes three levels under this one it would reach.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<byte> ThreeLevels(ref byte tree, ref byte bins, nuint stride, nuint node)
    {
        ref var children = ref Unsafe.Add(ref tree, 4 * node);
        ref var grandchildren = ref Unsafe.Add(ref tree, 8 * node);
        var first = GoesRight(ref Unsafe.Add(ref tree, 2 * node), 0, ref bins, stride);
        var left = GoesRight(ref children, 0, ref bins, stride);
        var right = GoesRight(ref children, 1, ref bins, stride);
        var underLeft = Vector256.ConditionalSelect(
            left,
            GoesRight(ref grandchildren, 1, ref bins, stride),
            GoesRight(ref grandchildren, 0, ref bins, stride)
        );
        var underRight = Vector256.ConditionalSelect(
            right,
            GoesRight(ref grandchildren, 3, ref bins, stride),
            GoesRight(ref grandchildren, 2, ref bins, stride)
        );
        var second = Vector256.ConditionalSelect(first, right, left);
        var third = Vector256.ConditionalSelect(first, underRight, underLeft);
        return (first & Vector256.Create((byte)4))
            | (second & Vector256.Create((byte)2))
            | (third & Vector256<byte>.One);
    }

    /// <summary>Bins are under 128, so the signed comparison, which is one instruction, serves.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<byte> GoesRight(ref byte splits, nuint place, ref byte bins, nuint stride)
    {
        var feature = Vector256.LoadUnsafe(ref bins, (nuint)Unsafe.Add(ref splits, 2 * place) * stride);
        var highestLeft = Vector256.Create(Unsafe.Add(ref splits, (2 * place) + 1));
        return Vector256.GreaterThan(feature.AsSByte(), highestLeft.AsSByte()).AsByte();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static nuint Child(ref byte tree, ref byte bins, nuint node)
    {
        var bin = Unsafe.Add(ref bins, (nuint)Unsafe.Add(ref tree, 2 * node));
        uint highestLeft = Unsafe.Add(ref tree, (2 * node) + 1);
        return (2 * node) + ((highestLeft - bin) >> 31);
    }
}
