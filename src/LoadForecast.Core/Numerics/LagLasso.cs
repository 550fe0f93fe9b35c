using System.Runtime.CompilerServices;

namespace LoadForecast.Core.Numerics;

/// <summary>A cross-validated LASSO of a series on its own lags, with λ on glmnet's scale.</summary>
/// <param name="Step">The place of <paramref name="Lambda"/> in the grid, from 0 at λmax, where it was cross-validated.</param>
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
    /// Regresses every value after the first <paramref name="lags"/> on its lags. A NaN is no row, and counts as 0 where it is a lag.
    /// Needs at least <see cref="Folds"/> rows.
    /// </summary>
    /// <param name="chosen">A λ to fit at, in place of cross-validation.</param>
    public static LagLasso Fit(ReadOnlySpan<double> series, int lags, int patience = Patience, double? chosen = null)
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
        var errors = chosen is null ? CrossValidate(total, reversed, rows, lags, largest, patience) : [];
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

    /// <summary>The series newest first with 0 for NaN, and the positions in it of the rows that have a value and all their lags.</summary>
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
        int patience
    )
    {
        var folds = Enumerable
            .Range(0, Folds)
            .Select(f => new Fold(
                total,
                reversed,
                rows[(f * rows.Length / Folds)..((f + 1) * rows.Length / Folds)],
                lags
            ))
            .ToArray();
        var errors = new double[GridSize];
        int tried = 0,
            best = 0;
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
        private readonly double[] reversed;
        private readonly int[] heldOutRows;
        private readonly LagGram? heldOut;
        private readonly double[] means;
        private readonly double[] residuals;
        private readonly int[] starts;
        private readonly double[] weights;

        public Fold(LagGram total, double[] reversed, int[] heldOutRows, int lags)
        {
            (this.reversed, this.heldOutRows) = (reversed, heldOutRows);
            heldOut = heldOutRows.Length > 0 ? new LagGram(reversed, heldOutRows, lags) : null;
            means = total.Means(heldOut);
            residuals = new double[heldOut is null ? 0 : heldOutRows[^1] - heldOutRows[0] + 1];
            (starts, weights) = (new int[lags], new double[lags]);
            total.Covariances(0, heldOut, means, weights);
            Path = new LassoPath(weights, (column, values) => total.Covariances(column + 1, heldOut, means, values));
        }

        public LassoPath Path { get; }

        public double Intercept() => means[0] - Path.Active.Sum(j => Path.Coefficient(j) * means[j + 1]);

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public double SquaredError()
        {
            var (first, count, intercept) = (heldOutRows[0], Path.Active.Count, means[0]);
            for (var m = 0; m < count; m++)
            {
                var j = Path.Active[m];
                (starts[m], weights[m]) = (first + j + 1, -Path.Coefficient(j));
                intercept += weights[m] * means[j + 1];
            }

            reversed.AsSpan(first, residuals.Length).CopyTo(residuals);
            Kernels.AddCombination(residuals, reversed, starts.AsSpan(0, count), weights);
            double sum = 0;
            foreach (var row in heldOutRows)
            {
                var error = residuals[row - first] - intercept;
                sum += error * error;
            }

            return sum;
        }

        public void Dispose()
        {
            Path.Dispose();
            heldOut?.Dispose();
        }
    }
}
