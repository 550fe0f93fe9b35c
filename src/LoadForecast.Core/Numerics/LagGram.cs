using System.Buffers;
using System.Runtime.CompilerServices;

namespace LoadForecast.Core.Numerics;

/// <summary>
/// Sums of products of a series' lags 0 to p over a set of rows, without a design matrix.
/// </summary>
/// <remarks>
/// Over a run of rows a ≤ t &lt; b, G[j+1, k+1] = G[j, k] + y[a−1−j]·y[a−1−k] − y[b−1−j]·y[b−1−k]:
/// each matrix row is the one above, shifted, plus two terms for each run.
/// </remarks>
internal sealed class LagGram : IDisposable
{
    private readonly double[] _products;
    private readonly int _width;

    /// <param name="reversed">The series, newest first, so that a row's lags are consecutive.</param>
    /// <param name="rows">Ascending positions in <paramref name="reversed"/> of the rows' lag 0.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public LagGram(double[] reversed, ReadOnlySpan<int> rows, int lags)
        : this(lags, rows.Length)
    {
        var weights = new double[2 * rows.Length];
        weights.AsSpan().Fill(1);
        Kernels.AddCombination(Sums, reversed, rows, weights);
        List<int> edges = [];
        for (var i = 0; i < rows.Length; i++)
        {
            weights[i] = reversed[rows[i]];
            if (i == 0 || rows[i - 1] != rows[i] - 1)
            {
                edges.Add(rows[i]);
            }

            if (i == rows.Length - 1 || rows[i + 1] != rows[i] + 1)
            {
                edges.Add(rows[i] + 1);
            }
        }

        var first = _products.AsSpan(0, _width);
        first.Clear();
        Kernels.AddCombination(first, reversed, rows, weights);
        int[] starts = [.. edges];
        for (var j = 1; j < _width; j++)
        {
            for (var m = 0; m < starts.Length; m++)
            {
                weights[m] = m % 2 == 0 ? -reversed[starts[m] + j - 1] : reversed[starts[m] + j - 1];
            }

            var row = _products.AsSpan(j * _width, _width);
            row[0] = first[j];
            Row(j - 1)[..^1].CopyTo(row[1..]);
            Kernels.AddCombination(row[1..], reversed, starts, weights);
        }
    }

    private LagGram(int lags, int count)
    {
        _width = lags + 1;
        Count = count;
        Sums = new double[_width];
        _products = ArrayPool<double>.Shared.Rent(_width * _width);
    }

    /// <summary>The number of rows.</summary>
    public int Count { get; }

    /// <summary>The sum of each lag.</summary>
    public double[] Sums { get; }

    /// <summary>The sums of products of one lag with lags 0 to p.</summary>
    public ReadOnlySpan<double> Row(int lag) => _products.AsSpan(lag * _width, _width);

    /// <summary>
    /// Writes the covariances of one lag with lags 1 to p, over these rows less those of <paramref name="heldOut"/>.
    /// </summary>
    public void Covariances(int lag, LagGram? heldOut, ReadOnlySpan<double> means, Span<double> values)
    {
        var share = 1.0 / (Count - (heldOut?.Count ?? 0));
        values.Clear();
        Kernels.AddScaled(values, share, Row(lag)[1..]);
        Kernels.AddScaled(values, -means[lag], means[1..]);
        if (heldOut is not null)
        {
            Kernels.AddScaled(values, -share, heldOut.Row(lag)[1..]);
        }
    }

    /// <summary>The mean of each lag, over these rows less those of <paramref name="heldOut"/>.</summary>
    public double[] Means(LagGram? heldOut)
    {
        var means = new double[_width];
        for (var j = 0; j < _width; j++)
        {
            means[j] = (Sums[j] - (heldOut?.Sums[j] ?? 0)) / (Count - (heldOut?.Count ?? 0));
        }

        return means;
    }

    public void Dispose() => ArrayPool<double>.Shared.Return(_products);
}
