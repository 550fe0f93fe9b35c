using System.Runtime.CompilerServices;

namespace LoadForecast.Core.Numerics.Trees;

/// <summary>
/// Rows of bins, laid out twice: histograms read a whole row, and splits read one feature of many rows.
/// </summary>
internal sealed class BinnedRows
{
    /// <summary>The rows whose bins of one feature fill a vector.</summary>
    public const int BlockRows = 32;

    /// <param name="rows">Row after row.</param>
    public BinnedRows(byte[] rows, int features)
    {
        Features = features;
        ColumnLength = Kernels.RoundUp(rows.Length / features, BlockRows);
        Columns = new byte[ColumnLength * features];
        ToColumns(rows, features, Columns);
        Counted = [.. Enumerable.Range(0, features).Where(feature => feature == 0 || Varies(feature))];
        Rows = WithOnly(Counted, rows, features);

        bool Varies(int feature) =>
            Columns.AsSpan(feature * ColumnLength, rows.Length / features).ContainsAnyExcept(rows[feature]);
    }

    public int Features { get; }

    /// <summary>
    /// The features that histograms count, ascending: the first, which gives their totals, and each that varies. No
    /// split could use the others, such as the weather of a fleet that has none.
    /// </summary>
    public int[] Counted { get; }

    /// <summary>Row after row, of the <see cref="Counted"/> features.</summary>
    public byte[] Rows { get; }

    /// <summary>Feature after feature.</summary>
    public byte[] Columns { get; }

    /// <summary>The number of rows, rounded up to whole blocks.</summary>
    public int ColumnLength { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void ToColumns(ReadOnlySpan<byte> rows, int features, Span<byte> columns)
    {
        var columnLength = columns.Length / features;
        for (var row = 0; row * features < rows.Length; row++)
        {
            var bins = rows.Slice(row * features, features);
            for (var feature = 0; feature < bins.Length; feature++)
            {
                columns[(feature * columnLength) + row] = bins[feature];
            }
        }
    }

    private static byte[] WithOnly(int[] kept, byte[] rows, int features)
    {
        var narrow = new byte[rows.Length / features * kept.Length];
        var to = 0;
        for (var first = 0; first < rows.Length; first += features)
        {
            foreach (var feature in kept)
            {
                narrow[to++] = rows[first + feature];
            }
        }

        return narrow;
    }
}
