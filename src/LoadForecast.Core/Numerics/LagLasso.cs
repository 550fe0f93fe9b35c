using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace LoadForecast.Core.Numerics;

/// <summary>A cross-validated LASSO of a series on its own lags, with λ on glmnet's scale.</summary>
/// <param name="Step">
/// The place of <paramref name="Lambda"/> in the grid, from 0 at λmax, where it was cross-validated.
/// </param>
/// <param name="Coefficients">Of lags 1 to p.</param>
/// <param name="Errors">The cross-validated mean squared error at each λ that was tried.</param>
internal sealed record LagLasso(double Lambda, int Step, double Intercept, double[] Coefficients, double[] Errors)
{
    public const int Folds = 10;
    public const int GridSize = 100;

    /// <summary>How many λ past the best are tried before the search stops.</summary>
    public const int Patience = 15;

    private const double SmallestRatio = 0.01;

    /// <summary>
    /// Regresses every value after the first <paramref name="lags"/> on its lags. A NaN is no row, and counts as 0
    /// where it is a lag. Needs at least as many rows as folds.
    /// </summary>
    /// <param name="chosen">A λ to fit at, in place of cross-validation.</param>
    public static LagLasso Fit(
        ReadOnlySpan<double> series,
        int lags,
        int patience = Patience,
        double? chosen = null,
        int folds = Folds
    )
    {
        var (reversed, rows) = Reverse(series, lags);
        var scale = Math.Sqrt(Kernels.Dot(reversed, reversed) / reversed.Length);
        if (scale < 1e-100)
        {
            return new LagLasso(0, 0, 0, new double[lags], [0]);
        }

        for (var i = 0; i < reversed.Length; i++)
        {
            reversed[i] /= scale;
        }

        using var total = new LagGram(reversed, rows, lags);
        using var whole = new Fold(total, reversed, [], lags);
        var largest = whole.Path.Lambda;
        var errors = chosen is null ? CrossValidate(total, reversed, rows, lags, largest, patience, folds) : [];
        var step = errors.Length == 0 ? 0 : Array.IndexOf(errors, errors.Min());
        var lambda = chosen is { } given
            ? Math.Max(given / (scale * scale), SmallestRatio * largest)
            : Grid(largest, step);
        whole.Path.MoveTo(lambda);
        return new LagLasso(
            lambda * scale * scale,
            step,
            whole.Intercept() * scale,
            [.. Enumerable.Range(0, lags).Select(whole.Path.Coefficient)],
            [.. errors.Select(error => error * scale * scale)]
        );
    }

    /// <summary>
    /// The series newest first with 0 for NaN, and the positions in it of the rows that have a value and all their
    /// lags.
    /// </summary>
    public static (double[] Reversed, int[] Rows) Reverse(ReadOnlySpan<double> series, int lags)
    {
        var reversed = new double[series.Length];
        var rows = new List<int>(series.Length);
        for (var i = 0; i < series.Length; i++)
        {
            if (!double.IsNaN(series[^(i + 1)]))
            {
                reversed[i] = series[^(i + 1)];
                if (i < series.Length - lags)
                {
                    rows.Add(i);
                }
            }
        }

        return (reversed, [.. rows]);
    }

    private static double Grid(double largest, int step) => largest * Math.Pow(SmallestRatio, step / (GridSize - 1.0));

    private static double[] CrossValidate(
        LagGram total,
        double[] reversed,
        int[] rows,
        int lags,
        double largest,
        int patience,
        int foldCount
    )
    {
        var folds = Enumerable
            .Range(0, foldCount)
            .Select(f => new Fold(
                total,
                reversed,
                rows[(f * rows.Length / foldCount)..((f + 1) * rows.Length / foldCount)],
                lags
            ))
            .ToArray();
        var errors = new double[GridSize];
        int tried = 0;
        int best = 0;
        while (tried < GridSize && tried <= best + patience)
        {
            // A fold runs through as many λ as are sure to be needed, while its terms are in the cache.
            var until = Math.Min(GridSize, best + patience + 1);
            foreach (var fold in folds)
            {
                for (var step = tried; step < until; step++)
                {
                    fold.Path.MoveTo(Grid(largest, step));
                    errors[step] += fold.SquaredError() / rows.Length;
                }
            }

            for (; tried < until; tried++)
            {
                best = errors[tried] < errors[best] ? tried : best;
            }
        }

        Array.ForEach(folds, fold => fold.Dispose());
        return errors[..tried];
    }

    /// <summary>The path on all rows but the held-out ones, and its error on those.</summary>
    private sealed class Fold : IDisposable
    {
        private readonly double[] _reversed;
        private readonly int _firstHeldOut;

        /// <summary>The places in the held-out stretch that are no row.</summary>
        private readonly int[] _gaps;
        private readonly LagGram? _heldOut;
        private readonly double[] _means;
        private readonly double[] _residuals;
        private readonly int[] _starts;
        private readonly double[] _weights;

        public Fold(LagGram total, double[] reversed, int[] heldOutRows, int lags)
        {
            _reversed = reversed;
            _firstHeldOut = heldOutRows.FirstOrDefault();
            _heldOut = heldOutRows.Length > 0 ? new LagGram(reversed, heldOutRows, lags) : null;
            _means = total.Means(_heldOut);
            _residuals = new double[_heldOut is null ? 0 : heldOutRows[^1] - heldOutRows[0] + 1];
            _gaps = GapsIn(heldOutRows);
            _starts = new int[lags];
            _weights = new double[lags];
            total.Covariances(0, _heldOut, _means, _weights);
            Path = new LassoPath(_weights, (column, values) => total.Covariances(column + 1, _heldOut, _means, values));
        }

        public LassoPath Path { get; }

        public double Intercept() => _means[0] - Path.Active.ToArray().Sum(j => Path.Coefficient(j) * _means[j + 1]);

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public double SquaredError()
        {
            var active = Path.Active;
            var count = active.Length;
            var intercept = _means[0];
            for (var m = 0; m < count; m++)
            {
                var j = active[m];
                _starts[m] = _firstHeldOut + j + 1;
                _weights[m] = -Path.Coefficient(j);
                intercept += _weights[m] * _means[j + 1];
            }

            TensorPrimitives.Subtract(_reversed.AsSpan(_firstHeldOut, _residuals.Length), intercept, _residuals);
            Kernels.AddCombination(_residuals, _reversed, _starts.AsSpan(0, count), _weights);
            foreach (var gap in _gaps)
            {
                _residuals[gap] = 0;
            }

            return Kernels.Dot(_residuals, _residuals);
        }

        public void Dispose()
        {
            Path.Dispose();
            _heldOut?.Dispose();
        }

        private static int[] GapsIn(int[] rows)
        {
            List<int> gaps = [];
            for (var i = 1; i < rows.Length; i++)
            {
                for (var row = rows[i - 1] + 1; row < rows[i]; row++)
                {
                    gaps.Add(row - rows[0]);
                }
            }

            return [.. gaps];
        }
    }
}
