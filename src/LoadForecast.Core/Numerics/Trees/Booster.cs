using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace LoadForecast.Core.Numerics.Trees;

/// <param name="Quantile">The level of the pinball loss; null for squared error.</param>
/// <param name="RowShare">The share of rows that a tree is grown on: a random run of them, so they should be shuffled.</param>
/// <param name="FeatureShare">The chance that a split may use a feature.</param>
internal sealed record BoosterOptions(
    double? Quantile,
    double LearningRate,
    int SmallestLeaf,
    double RowShare = 1,
    double FeatureShare = 1,
    int Seed = 0
);

/// <summary>Gradient boosting on histograms. A tree depends only on the data and the trees before it, so training can stop and resume anywhere.</summary>
internal sealed class Booster
{
    // A histogram cell packs a sum of integer gradients above a count, so one addition updates both, exactly.
    private const int CountBits = 24;
    private const long CountMask = (1L << CountBits) - 1;
    private const float GradientSteps = 8192;
    private const int MostLeafResiduals = 400;

    private readonly byte[] rows;
    private readonly int features;
    private readonly float[] targets;
    private readonly BoosterOptions options;
    private readonly float start;
    private readonly float gradientScale;
    private readonly List<byte> splits;
    private readonly List<float> leaves;
    private readonly float[] scores;
    private readonly long[] cells;
    private readonly int[] order;
    private readonly int[] spare;
    private readonly long[][] histograms;

    /// <param name="rows">Bins, row after row.</param>
    /// <param name="sofar">Trees to carry on from.</param>
    public Booster(byte[] rows, float[] targets, BoosterOptions options, BoostedTrees? sofar = null)
    {
        (this.rows, this.targets, this.options, features) = (rows, targets, options, rows.Length / targets.Length);
        sofar ??= new BoostedTrees(
            (float)(
                options.Quantile is { } level
                    ? Sample.Quantile(targets.Take(20_000).Select(y => (double)y), level)
                    : targets.Average()
            ),
            [],
            []
        );
        (start, splits, leaves) = (sofar.Start, [.. sofar.Splits], [.. sofar.Leaves]);
        gradientScale = GradientSteps / Math.Max(1e-20f, targets.Max() - targets.Min());
        (scores, cells) = (new float[targets.Length], new long[targets.Length]);
        sofar.Predict(rows, features, scores);
        order = new int[Math.Max(1, (int)(options.RowShare * targets.Length))];
        spare = new int[order.Length];
        histograms =
        [
            .. Enumerable.Range(0, BoostedTrees.Depth + 1).Select(_ => new long[features * FeatureBins.Count]),
        ];
    }

    public int Trees => leaves.Count / BoostedTrees.LeafCount;

    public BoostedTrees Result => new(start, [.. splits], [.. leaves]);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddTree()
    {
        var random = new SeededRandom(options.Seed, Trees);
        for (
            int i = 0, row = random.Next(targets.Length);
            i < order.Length;
            i++, row = row + 1 == targets.Length ? 0 : row + 1
        )
        {
            // The pinball gradient takes two values, and a split's gain is the same whichever two they are.
            var residual = targets[row] - scores[row];
            var gradient =
                options.Quantile is null ? (long)MathF.Round(residual * gradientScale)
                : residual > 0 ? 1
                : 0;
            (order[i], cells[row]) = (row, (gradient << CountBits) + 1);
        }

        var (treeSplits, treeLeaves) = (new byte[2 * BoostedTrees.LeafCount], new float[BoostedTrees.LeafCount]);
        Count(order, histograms[0]);
        Grow(1, 0, order, histograms[0], (treeSplits, treeLeaves), random);
        BoostedTrees.AddTree(treeSplits, treeLeaves, rows, features, scores);
        splits.AddRange(treeSplits);
        leaves.AddRange(treeLeaves);
    }

    private void Grow(
        int node,
        int level,
        Span<int> members,
        long[] histogram,
        (byte[] Splits, float[] Leaves) tree,
        SeededRandom random
    )
    {
        if (level == BoostedTrees.Depth || BestSplit(histogram, random) is not var (feature, bin))
        {
            var below = BoostedTrees.Depth - level;
            tree.Leaves.AsSpan((node << below) - BoostedTrees.LeafCount, 1 << below)
                .Fill((float)(options.LearningRate * LeafValue(members)));
            return;
        }

        (tree.Splits[2 * node], tree.Splits[(2 * node) + 1]) = ((byte)feature, (byte)bin);
        var left = Partition(members, feature, bin);
        var leftIsSmaller = 2 * left <= members.Length;
        var smaller = leftIsSmaller ? members[..left] : members[left..];
        if (level + 1 < BoostedTrees.Depth)
        {
            // Only the smaller child is counted; the parent's histogram becomes the larger child's by subtraction.
            Count(smaller, histograms[level + 1]);
            System.Numerics.Tensors.TensorPrimitives.Subtract<long>(histogram, histograms[level + 1], histogram);
        }

        Grow((2 * node) + (leftIsSmaller ? 0 : 1), level + 1, smaller, histograms[level + 1], tree, random);
        Grow(
            (2 * node) + (leftIsSmaller ? 1 : 0),
            level + 1,
            leftIsSmaller ? members[left..] : members[..left],
            histogram,
            tree,
            random
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Count(ReadOnlySpan<int> members, long[] histogram)
    {
        const int Bins = FeatureBins.Count;
        Array.Clear(histogram);
        foreach (var member in members)
        {
            var cell = cells[member];
            ref var bin = ref MemoryMarshal.GetReference(rows.AsSpan(member * features, features));
            ref var counts = ref histogram[0];
            var left = features;
            for (
                ;
                left >= 4;
                left -= 4, bin = ref Unsafe.Add(ref bin, 4), counts = ref Unsafe.Add(ref counts, 4 * Bins)
            )
            {
                Unsafe.Add(ref counts, (nuint)bin) += cell;
                Unsafe.Add(ref counts, (nuint)Unsafe.Add(ref bin, 1) + Bins) += cell;
                Unsafe.Add(ref counts, (nuint)Unsafe.Add(ref bin, 2) + (2 * Bins)) += cell;
                Unsafe.Add(ref counts, (nuint)Unsafe.Add(ref bin, 3) + (3 * Bins)) += cell;
            }

            for (var feature = 0; feature < left; feature++)
            {
                Unsafe.Add(ref counts, (feature * Bins) + Unsafe.Add(ref bin, feature)) += cell;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (int Feature, int Bin)? BestSplit(long[] histogram, SeededRandom random)
    {
        var total = System.Numerics.Tensors.TensorPrimitives.Sum<long>(histogram.AsSpan(0, FeatureBins.Count));
        double count = total & CountMask,
            sum = total >> CountBits,
            bestGain = 1e-9;
        (int, int)? best = null;
        for (var feature = 0; feature < features; feature++)
        {
            if (random.NextDouble() >= options.FeatureShare)
            {
                continue;
            }

            long left = 0;
            for (var bin = 0; bin < FeatureBins.Count - 1; bin++)
            {
                left += histogram[(feature * FeatureBins.Count) + bin];
                double leftCount = left & CountMask,
                    excess = ((left >> CountBits) * count) - (sum * leftCount),
                    sizes = leftCount * (count - leftCount);
                if (
                    excess * excess > bestGain * sizes
                    && leftCount >= options.SmallestLeaf
                    && count - leftCount >= options.SmallestLeaf
                )
                {
                    (bestGain, best) = (excess * excess / sizes, (feature, bin));
                }
            }
        }

        return best;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Partition(Span<int> members, int feature, int bin)
    {
        int left = 0,
            right = 0;
        foreach (var member in members)
        {
            var goesRight = (bin - rows[(member * features) + feature]) >>> 31;
            members[left] = spare[right] = member;
            (left, right) = (left + 1 - goesRight, right + goesRight);
        }

        spare.AsSpan(0, right).CopyTo(members[left..]);
        return left;
    }

    /// <summary>The constant that minimises the loss of a leaf's residuals.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double LeafValue(ReadOnlySpan<int> members)
    {
        if (options.Quantile is not { } level)
        {
            double sum = 0;
            foreach (var member in members)
            {
                sum += targets[member] - scores[member];
            }

            return sum / members.Length;
        }

        Span<double> residuals = stackalloc double[Math.Min(members.Length, MostLeafResiduals)];
        for (var i = 0; i < residuals.Length; i++)
        {
            var member = members[(int)((long)i * members.Length / residuals.Length)];
            residuals[i] = targets[member] - scores[member];
        }

        residuals.Sort();
        return Sample.Quantile(residuals, level);
    }
}
