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

    /// <summary>Fewer rows than this are faster one by one than as a block.</summary>
    private const int FewestRowsOfABlock = 6;

    public int Trees => Leaves.Length / LeafCount;

    /// <summary>Predicts rows of bins, laid one after another.</summary>
    public void Predict(ReadOnlySpan<byte> rows, int features, Span<float> scores)
    {
        scores.Fill(Start);
        Span<byte> block = stackalloc byte[BinnedRows.BlockRows * features];
        var row = 0;
        for (; row + FewestRowsOfABlock <= scores.Length; row += BinnedRows.BlockRows)
        {
            var count = Math.Min(BinnedRows.BlockRows, scores.Length - row);
            BinnedRows.ToColumns(rows.Slice(row * features, count * features), features, block);
            TreeWalk.AddForBlock(Splits, Leaves, block, BinnedRows.BlockRows, scores.Slice(row, count));
        }

        for (; row < scores.Length; row++)
        {
            scores[row] = TreeWalk.AddForRow(Splits, Leaves, rows.Slice(row * features, features), Start);
        }
    }

    /// <summary>True where no split reads beyond a row of this many features.</summary>
    public bool Fits(int features) =>
        Splits.Length == 2 * Leaves.Length && Splits.Where((_, i) => i % 2 == 0).All(feature => feature < features);
}
