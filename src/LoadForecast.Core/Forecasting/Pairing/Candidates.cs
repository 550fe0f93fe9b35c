using System.Numerics.Tensors;
using LoadForecast.Core.Models.PerMeter;
using LoadForecast.Core.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace LoadForecast.Core.Forecasting.Pairing;

/// <summary>
/// The lag 1 of several meters over the same rows, centred and of unit norm, and the two tests on them.
/// </summary>
internal sealed class Candidates
{
    /// <summary>Stands for the infinite statistic of a perfect fit.</summary>
    private const double LargestStatistic = 1e12;

    private readonly string[] _ids;
    private readonly double[][] _columns;
    private readonly double[] _means;
    private readonly double[] _norms;
    private readonly double[] _gram;
    private readonly Matrix<double> _inverse;

    /// <param name="lagged">Each meter's lag 1, none of them constant; NaN counts as 0.</param>
    public Candidates(IReadOnlyList<(string Id, double[] Values)> lagged)
    {
        var count = lagged.Count;
        _ids = [.. lagged.Select(meter => meter.Id)];
        _columns = new double[count][];
        _means = new double[count];
        _norms = new double[count];
        _gram = new double[count * count];
        for (var j = 0; j < count; j++)
        {
            (var centred, _means[j]) = Centre(lagged[j].Values);
            var norm = _norms[j] = Math.Sqrt(Kernels.Dot(centred, centred));
            _columns[j] = Array.ConvertAll(centred, value => value / norm);
            for (var k = 0; k <= j; k++)
            {
                _gram[(j * count) + k] = _gram[(k * count) + j] = Kernels.Dot(_columns[j], _columns[k]);
            }
        }

        _inverse = LeastSquares.Invert(Matrix<double>.Build.Dense(count, count, _gram));
    }

    /// <summary>The series less its mean, with 0 for NaN beforehand.</summary>
    public static (double[] Centred, double Mean) Centre(double[] values)
    {
        double[] centred = [.. values];
        centred.AsSpan().Replace(double.NaN, 0);
        var mean = TensorPrimitives.Average<double>(centred);
        TensorPrimitives.Subtract(centred, mean, centred);
        return (centred, mean);
    }

    /// <summary>
    /// The first two knots of the LASSO path of a centred response on every candidate but one, and the first to enter.
    /// </summary>
    public (double First, double Second, int Partner) Knots(double[] correlations, int without)
    {
        var count = _ids.Length;
        double[] others = [.. correlations.Select((value, j) => j == without ? 0 : value)];
        using var path = new LassoPath(others, (j, values) =>
        {
            _gram.AsSpan(j * count, count).CopyTo(values);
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

    public double[] Correlations(double[] centred) =>
        Array.ConvertAll(_columns, column => Kernels.Dot(column, centred));

    /// <summary>Both tests for one meter; none where it has no candidate but itself.</summary>
    /// <param name="residuals">Of its LASSO.</param>
    /// <param name="deviations">Its de-seasonalised load.</param>
    /// <param name="ownLag">The lag 1 of that.</param>
    /// <param name="spent">The degrees of freedom that de-seasonalising took from the rows.</param>
    public PairingResult[] Test(string meterId, double[] residuals, double[] deviations, double[] ownLag, int spent = 0)
    {
        var self = Array.IndexOf(_ids, meterId);
        var count = _ids.Length - (self < 0 ? 0 : 1);
        if (count == 0)
        {
            return [];
        }

        var response = Centre(residuals).Centred;
        var correlations = Correlations(response);
        PairingResult Result(string test, int partner, double statistic, double pValue) =>
            new(
                test,
                _ids[partner],
                statistic,
                Math.Clamp(pValue, 0, 1),
                count,
                correlations[partner] / _norms[partner],
                _means[partner]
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
        // The inverse is symmetric, so its columns serve as its rows.
        var inverse = _inverse.AsColumnMajorArray();
        var coefficients = new double[correlations.Length];
        for (var j = 0; j < coefficients.Length; j++)
        {
            coefficients[j] = Kernels.Dot(correlations, inverse.AsSpan(j * coefficients.Length));
        }

        return Kernels.Dot(coefficients, correlations)
            - (without < 0 ? 0 : coefficients[without] * coefficients[without] / _inverse[without, without]);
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
        var withErrors = Correlations(errors);
        var withOwn = Correlations(own);

        // By Frisch-Waugh, a candidate adds what its part outside the meter's own lag explains of the AR(1)'s errors.
        double Slope(int j) =>
            1 - (withOwn[j] * withOwn[j] / ownSquares) is > 1e-9 and var outside ? withErrors[j] / outside : 0;
        var best = Enumerable.Range(0, _ids.Length).Where(j => j != self).MaxBy(j => Slope(j) * withErrors[j]);
        var gain = Slope(best) * withErrors[best];
        var partner = Slope(best) / _norms[best];
        var ownChange = -Slope(best) * withOwn[best] / ownSquares;
        return (
            best,
            Ratio(gain, (Kernels.Dot(errors, errors) - gain) / freedom),
            new JointTerm(-(partner * _means[best]) - (ownChange * ownMean), ownChange, partner)
        );
    }
}
