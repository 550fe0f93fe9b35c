using System.Globalization;
using LoadForecast.Core.Models.PerMeter;
using LoadForecast.Core.Numerics;

namespace LoadForecast.Core.Models.Comparison;

/// <summary>Akaike's and the Bayesian criterion, as n·ln(RSS/n) plus 2k or k·ln n.</summary>
internal sealed record InformationCriteria(double Aic, double Bic)
{
    /// <summary>Counts the intercept and each lag as a parameter. Null for a perfect fit.</summary>
    public static InformationCriteria? Of(LagModel model, double[] residuals)
    {
        double[] known = [.. residuals.Where(double.IsFinite)];
        var n = known.Length;
        var k = model.Lags.Length + 1;
        var fit = n * Math.Log(Kernels.Dot(known, known) / n);
        return double.IsFinite(fit) ? new InformationCriteria(fit + (2 * k), fit + (k * Math.Log(n))) : null;
    }
}

/// <summary>Least squares on every lag up to an order.</summary>
internal static class Autoregression
{
    /// <summary>The order in a name such as <c>ar3</c>; null for any other name.</summary>
    public static int? OrderIn(string name) =>
        name is ['a', 'r', not '0', ..]
        && int.TryParse(name.AsSpan(2), NumberStyles.None, CultureInfo.InvariantCulture, out var order)
        && order <= LagTraining.MostLags
            ? order
            : null;

    public static LagModel Fit(LagTraining training)
    {
        var (features, targets) = training.Rows();
        var equations = new LeastSquares(training.Lags + 1);
        for (var i = 0; i < targets.Length; i++)
        {
            equations.Add([1, .. features[i]], targets[i]);
        }

        var solution = equations.Solve();
        return LagModel.FromDense(training.Profile, solution[0], solution[1..]);
    }
}
