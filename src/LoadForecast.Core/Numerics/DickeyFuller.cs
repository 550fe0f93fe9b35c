using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace LoadForecast.Core.Numerics;

/// <summary>The augmented Dickey-Fuller test with a constant. A small p-value speaks against a unit root.</summary>
/// <param name="Lags">The number of lagged differences in the regression.</param>
internal sealed record DickeyFuller(double Statistic, double PValue, int Lags)
{
    public bool Stationary => PValue < 0.05;

    /// <summary>
    /// Null where the series is too short or too regular to test. NaN is treated as in <see cref="LagLasso.Fit"/>.
    /// </summary>
    public static DickeyFuller? Test(ReadOnlySpan<double> series, int lags)
    {
        // Δy on y[t−1] and q lagged differences spans the same space as y on q + 1 lags; the tested coefficient is Σφ −
        // 1.
        var order = lags + 1;
        var (reversed, rows) = LagLasso.Reverse(series, order);
        if (rows.Length < 3 * order)
        {
            return null;
        }

        using var gram = new LagGram(reversed, rows, order);
        double Centred(int j, int k) => gram.Row(j)[k] - (gram.Sums[j] * gram.Sums[k] / rows.Length);
        if (Centred(0, 0) <= 1e-9 * gram.Row(0)[0])
        {
            return null;
        }

        var covariances = Matrix<double>.Build.Dense(order, order, (j, k) => Centred(j + 1, k + 1));
        double[] moments = [.. Enumerable.Range(1, order).Select(j => Centred(0, j))];
        var phi = LeastSquares.Solve(covariances, moments);
        var variance = (Centred(0, 0) - Kernels.Dot(phi, moments)) / (rows.Length - order - 1);
        var statistic =
            (phi.Sum() - 1) / Math.Sqrt(variance * LeastSquares.Solve(covariances, [.. phi.Select(_ => 1.0)]).Sum());
        return double.IsFinite(statistic) ? new DickeyFuller(statistic, MacKinnon(statistic), lags) : null;
    }

    /// <summary>MacKinnon's (1994) approximation of the p-value, for one series with a constant.</summary>
    private static double MacKinnon(double t) =>
        t switch
        {
            > 2.74 => 1,
            < -18.83 => 0,
            <= -1.61 => Normal.CDF(0, 1, 2.1659 + (1.4412 * t) + (0.038269 * t * t)),
            _ => Normal.CDF(0, 1, 1.7339 + (0.93202 * t) - (0.12745 * t * t) - (0.010368 * t * t * t)),
        };
}
