using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;

namespace LoadForecast.Core.Numerics.Trees;

/// <param name="Quantile">The level of the pinball loss; null for squared error.</param>
/// <param name="RowShare">
/// The share of rows that a tree is grown on: a random run of them, so they should be shuffled.
/// </param>
/// <param name="FeatureShare">The chance that a split may use a feature.</param>
internal sealed record BoosterOptions(
    double? Quantile,
    double LearningRate,
    int SmallestLeaf,
    double RowShare = 1,
    double FeatureShare = 1,
    int Seed = 0
);

/// <summary>
/// Gradient boosting on histograms. A tree depends only on the data and the trees before it, so training can stop and
/// resume anywhere.
/// </summary>
internal sealed class Booster
{
    // A histogram cell packs a sum of integer gradients above a count, so one addition updates both, exactly.
    private const int CountBits = 24;
    private const long CountMask = (1L << CountBits) - 1;
    private const float GradientSteps = 8192;
    private const int MostLeafResiduals = 400;

    /// <summary>Counting this many rows takes about as long as fetching one from memory.</summary>
    private const int RowsFetchedAhead = 8;

    private readonly BinnedRows _binned;
    private readonly byte[] _rows;
    private readonly int _rowLength;
    private readonly float[] _targets;
    private readonly BoosterOptions _options;
    private readonly float _start;
    private readonly float _gradientScale;
    private readonly List<byte> _splits;
    private readonly List<float> _leaves;
    private readonly float[] _scores;

    /// <summary>For each block of rows, the number of trees that its scores hold.</summary>
    private readonly int[] _treesScored;
    private readonly long[] _cells;
    private readonly int[] _order;
    private readonly int[] _spare;
    private readonly long[][] _histograms;

    /// <param name="checkpoint">Trees to carry on from.</param>
    public Booster(BinnedRows rows, float[] targets, BoosterOptions options, BoostedTrees? checkpoint = null)
    {
        _binned = rows;
        _rows = rows.Rows;
        _rowLength = rows.Counted.Length;
        _targets = targets;
        _options = options;
        checkpoint ??= new BoostedTrees(
            (float)(
                options.Quantile is { } level
                    ? OrderStatistics.Quantile(targets.Take(20_000).Select(y => (double)y), level)
                    : targets.Average()
            ),
            [],
            []
        );
        (_start, _splits, _leaves) = (checkpoint.Start, [.. checkpoint.Splits], [.. checkpoint.Leaves]);
        _gradientScale = GradientSteps / Math.Max(1e-20f, targets.Max() - targets.Min());
        (_scores, _cells) = (new float[targets.Length], new long[targets.Length]);
        Array.Fill(_scores, _start);
        _treesScored = new int[rows.ColumnLength / BinnedRows.BlockRows];
        _order = new int[Math.Max(1, (int)(options.RowShare * targets.Length))];
        _spare = new int[_order.Length];
        _histograms =
        [
            .. Enumerable.Range(0, BoostedTrees.Depth + 1).Select(_ => new long[_rowLength * FeatureBins.Count]),
        ];
    }

    public int Trees => _leaves.Count / BoostedTrees.LeafCount;

    public BoostedTrees Result => new(_start, [.. _splits], [.. _leaves]);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddTree()
    {
        var random = new SeededRandom(_options.Seed, Trees);
        var row = random.Next(_targets.Length);
        for (var i = 0; i < _order.Length; i++, row = row + 1 == _targets.Length ? 0 : row + 1)
        {
            if (i == 0 || row % BinnedRows.BlockRows == 0)
            {
                UpdateScores(row / BinnedRows.BlockRows);
            }

            // The pinball gradient takes two values, and a split's gain is the same whichever two they are.
            var residual = _targets[row] - _scores[row];
            var gradient =
                _options.Quantile is null ? (long)MathF.Round(residual * _gradientScale)
                : residual > 0 ? 1
                : 0;
            (_order[i], _cells[row]) = (row, (gradient << CountBits) + 1);
        }

        var (treeSplits, treeLeaves) = (new byte[2 * BoostedTrees.LeafCount], new float[BoostedTrees.LeafCount]);
        Count(_order, _histograms[0]);
        Grow(1, 0, _order, _histograms[0], (treeSplits, treeLeaves), random);
        _splits.AddRange(treeSplits);
        _leaves.AddRange(treeLeaves);
    }

    /// <summary>A block is scored only when a tree is grown on it, and so is fetched once for several trees.</summary>
    private void UpdateScores(int block)
    {
        var firstRow = block * BinnedRows.BlockRows;
        var firstLeaf = _treesScored[block] * BoostedTrees.LeafCount;
        TreeWalk.AddForBlock(
            CollectionsMarshal.AsSpan(_splits)[(2 * firstLeaf)..],
            CollectionsMarshal.AsSpan(_leaves)[firstLeaf..],
            _binned.Columns.AsSpan(firstRow),
            _binned.ColumnLength,
            _scores.AsSpan(firstRow, Math.Min(BinnedRows.BlockRows, _scores.Length - firstRow))
        );
        _treesScored[block] = Trees;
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
                .Fill((float)(_options.LearningRate * LeafValue(members)));
            return;
        }

        (tree.Splits[2 * node], tree.Splits[(2 * node) + 1]) = ((byte)feature, (byte)bin);
        var left = Partition(members, feature, bin);
        var leftIsSmaller = 2 * left <= members.Length;
        var smaller = leftIsSmaller ? members[..left] : members[left..];
        if (level + 1 < BoostedTrees.Depth)
        {
            // Only the smaller child is counted; the parent's histogram becomes the larger child's by subtraction.
            Count(smaller, _histograms[level + 1]);
            System.Numerics.Tensors.TensorPrimitives.Subtract<long>(histogram, _histograms[level + 1], histogram);
        }

        Grow((2 * node) + (leftIsSmaller ? 0 : 1), level + 1, smaller, _histograms[level + 1], tree, random);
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
        for (var at = 0; at < members.Length; at++)
        {
            Prefetch(members[Math.Min(at + RowsFetchedAhead, members.Length - 1)]);
            var member = members[at];
            var cell = _cells[member];
            ref var bin = ref MemoryMarshal.GetReference(_rows.AsSpan(member * _rowLength, _rowLength));
            ref var counts = ref histogram[0];
            var left = _rowLength;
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

    /// <summary>
    /// A deep node's rows lie too far apart for the processor to foresee. A hint needs no pinning, since one whose
    /// array has moved is merely wasted.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private unsafe void Prefetch(int member)
    {
        if (Sse.IsSupported)
        {
            var row = (byte*)Unsafe.AsPointer(ref _rows[member * _rowLength]);
            Sse.Prefetch0(row);
            Sse.Prefetch0(row + _rowLength - 1);
            Sse.Prefetch0(Unsafe.AsPointer(ref _cells[member]));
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
        for (var feature = 0; feature < _binned.Features; feature++)
        {
            var isDrawn = random.NextDouble() < _options.FeatureShare;
            var place = isDrawn ? _binned.Counted.AsSpan().IndexOf(feature) : -1;
            if (place < 0)
            {
                continue;
            }

            long left = 0;
            for (var bin = 0; bin < FeatureBins.Count - 1; bin++)
            {
                left += histogram[(place * FeatureBins.Count) + bin];
                double leftCount = left & CountMask,
                    excess = ((left >> CountBits) * count) - (sum * leftCount),
                    sizes = leftCount * (count - leftCount);
                if (
                    excess * excess > bestGain * sizes
                    && leftCount >= _options.SmallestLeaf
                    && count - leftCount >= _options.SmallestLeaf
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
        var bins = _binned.Columns.AsSpan(feature * _binned.ColumnLength);
        var spare = _spare;
        var left = 0;
        var right = 0;
        foreach (var member in members)
        {
            var goesRight = (bin - bins[member]) >>> 31;
            members[left] = spare[right] = member;
            left += 1 - goesRight;
            right += goesRight;
        }

        _spare.AsSpan(0, right).CopyTo(members[left..]);
        return left;
    }

    /// <summary>The constant that minimises the loss of a leaf's residuals.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double LeafValue(ReadOnlySpan<int> members)
    {
        if (_options.Quantile is not { } level)
        {
            double sum = 0;
            foreach (var member in members)
            {
                sum += _targets[member] - _scores[member];
            }

            return sum / members.Length;
        }

        Span<double> residuals = stackalloc double[Math.Min(members.Length, MostLeafResiduals)];
        for (var i = 0; i < residuals.Length; i++)
        {
            var member = members[(int)((long)i * members.Length / residuals.Length)];
            residuals[i] = _targets[member] - _scores[member];
        }

        SmallSort.Sort(residuals);
        return OrderStatistics.Quantile(residuals, level);
    }
}
