using LoadForecast.Core.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace LoadForecast.Core.Pairing;

/// <summary>The lag 1 of several meters over the same rows, centred and of unit norm, and the two tests on them.</summary>
internal sealed class Candidates
{
    /// <summary>Stands for the infinite statistic of a perfect fit.</summary>
    private const double LargestStatistic = 1e12;

    private readonly string[] ids;
    private readonly double[][] columns;
    private readonly double[] means;
    private readonly double[] norms;
    private readonly double[] gram;
    private readonly Matrix<double> inverse;

    /// <param name="lagged">Each meter's lag 1, none of them constant; NaN counts as 0.</param>
    public Candidates(IReadOnlyList<(string Id, double[] Values)> lagged)
    {
        var count = lagged.Count;
        (ids, columns, means, norms, gram) = (
            [.. lagged.Select(meter => meter.Id)],
            new double[count][],
            new double[count],
            new double[count],
            new double[count * count]
        );
        for (var j = 0; j < count; j++)
        {
            (var centred, means[j]) = Centre(lagged[j].Values);
            var norm = norms[j] = Math.Sqrt(Kernels.Dot(centred, centred));
            columns[j] = Array.ConvertAll(centred, value => value / norm);
            for (var k = 0; k <= j; k++)
            {
                gram[(j * count) + k] = gram[(k * count) + j] = Kernels.Dot(columns[j], columns[k]);
            }
        }

        inverse = LeastSquares.Invert(Matrix<double>.Build.Dense(count, count, gram));
    }

    /// <summary>The series less its mean, with 0 for NaN beforehand.</summary>
    public static (double[] Centred, double Mean) Centre(double[] values)
    {
        var filled = Array.ConvertAll(values, value => double.IsNaN(value) ? 0 : value);
        var mean = filled.Average();
        return (Array.ConvertAll(filled, value => value - mean), mean);
    }

    /// <summary>The first two knots of the LASSO path of a centred response on every candidate but one, and the first to enter.</summary>
    public (double First, double Second, int Partner) Knots(double[] correlations, int without)
    {
        var count = ids.Length;
        double[] others = [.. correlations.Select((value, j) => j == without ? 0 : value)];
        using var path = new LassoPath(others, (j, values) =>
        {
            gram.AsSpan(j * count, count).CopyTo(values);
            if (without >= 0)
            {
                values[without] = 0;
            }
        });
        var first = path.Lambda;
        if (first <= 0)
        {
            return (0, 0, without == 0 ? 1 : 0);
        }

        path.PassKnot();
        return (first, path.NextKnot, path.Active[0]);
    }

    public double[] Correlations(double[] centred) => Array.ConvertAll(columns, column => Kernels.Dot(column, centred));

    /// <summary>Both tests for one meter; none where it has no candidate but itself.</summary>
    /// <param name="residuals">Of its LASSO.</param>
    /// <param name="deviations">Its de-seasonalised load.</param>
    /// <param name="ownLag">The lag 1 of that.</param>
    /// <param name="spent">The degrees of freedom that de-seasonalising took from the rows.</param>
    public PairingResult[] Test(string meterId, double[] residuals, double[] deviations, double[] ownLag, int spent = 0)
    {
        var self = Array.IndexOf(ids, meterId);
        var count = ids.Length - (self < 0 ? 0 : 1);
        if (count == 0)
        {
            return [];
        }

        var response = Centre(residuals).Centred;
        var correlations = Correlations(response);
        PairingResult Result(string test, int partner, double statistic, double pValue) =>
            new(
                test,
                ids[partner],
                statistic,
                Math.Clamp(pValue, 0, 1),
                count,
                correlations[partner] / norms[partner],
                means[partner]
            );

        var (first, second, entered) = Knots(correlations, self);
        var freedom = response.Length - spent - count;
        var covariance = Ratio(
            first * (first - second),
            (Kernels.Dot(response, response) - Explained(correlations, self)) / freedom
        );
        var (best, f, joint) = Granger(deviations, ownLag, self, response.Length - spent - 3);
        return
        [
            Result(PairingResult.Covariance, entered, covariance, Tail(2, freedom, covariance)),
            Result(PairingResult.Granger, best, f, count * Tail(1, response.Length - spent - 3, f)) with
            {
                Joint = joint,
            },
        ];
    }

    private static double Ratio(double gain, double variance) =>
        gain <= 0 ? 0 : Math.Min(LargestStatistic, gain / Math.Max(variance, 0));

    /// <summary>P(F > f), through the beta distribution so that small values keep their digits.</summary>
    private static double Tail(int numerator, int denominator, double f) =>
        Beta.CDF(denominator / 2.0, numerator / 2.0, denominator / (denominator + (numerator * f)));

    /// <summary>The sum of squares that least squares on every candidate but one explains.</summary>
    private double Explained(double[] correlations, int without)
    {
        var coefficients = (inverse * Vector<double>.Build.Dense(correlations)).AsArray();
        return Kernels.Dot(coefficients, correlations)
            - (without < 0 ? 0 : coefficients[without] * coefficients[without] / inverse[without, without]);
    }

    private (int Partner, double F, JointTerm Joint) Granger(
        double[] deviations,
        double[] ownLag,
        int self,
        int freedom
    )
    {
        var (own, ownMean) = Centre(ownLag);
        var errors = Centre(deviations).Centred;
        var ownSquares = Math.Max(Kernels.Dot(own, own), 1e-200);
        Kernels.AddScaled(errors, -Kernels.Dot(own, errors) / ownSquares, own);
        var (withErrors, withOwn) = (Correlations(errors), Correlations(own));

        // By Frisch-Waugh, a candidate adds what its part outside the meter's own lag explains of the AR(1)'s errors.
        double Slope(int j) =>
            1 - (withOwn[j] * withOwn[j] / ownSquares) is > 1e-9 and var outside ? withErrors[j] / outside : 0;
        var best = Enumerable.Range(0, ids.Length).Where(j => j != self).MaxBy(j => Slope(j) * withErrors[j]);
        var gain = Slope(best) * withErrors[best];
        var (partner, ownChange) = (Slope(best) / norms[best], -Slope(best) * withOwn[best] / ownSquares);
        return (
            best,
            Ratio(gain, (Kernels.Dot(errors, errors) - gain) / freedom),
            new JointTerm(-(partner * means[best]) - (ownChange * ownMean), ownChange, partner)
        );
    }
}
