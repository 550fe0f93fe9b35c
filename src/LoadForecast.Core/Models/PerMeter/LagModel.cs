using System.Runtime.CompilerServices;
using LoadForecast.Core.Numerics;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Models.PerMeter;

/// <summary>
/// A daily profile plus a linear function of earlier deviations from it, applied recursively. A missing hour deviates
/// by 0.
/// </summary>
/// <param name="Lags">Ascending, in hours.</param>
internal sealed record LagModel(DailyProfile Profile, double Intercept, int[] Lags, double[] Coefficients) : IPointModel
{
    /// <summary>From the coefficients of lags 1 to p, keeping those that are not 0.</summary>
    public static LagModel FromDense(DailyProfile profile, double intercept, double[] coefficients)
    {
        int[] lags = [.. Enumerable.Range(1, coefficients.Length).Where(lag => coefficients[lag - 1] != 0)];
        return new LagModel(profile, intercept, lags, [.. lags.Select(lag => coefficients[lag - 1])]);
    }

    public void Predict(LoadWindow window, int origin, Span<double> kwh) => Predict(window, origin, kwh, 0);

    /// <summary>As <see cref="IPointModel.Predict"/>, with a partner's term in kWh added to the first hour.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Predict(LoadWindow window, int origin, Span<double> kwh, double partnerTerm)
    {
        if (kwh.Length == 1 && PlainNextDeviation(window, origin, partnerTerm) is { } next)
        {
            kwh[0] = next + Profile.At(window.Hours[origin]);
            return;
        }

        var reach = Lags.Length == 0 ? 0 : Lags[^1];
        Span<double> deviations = stackalloc double[reach + kwh.Length];
        var largest = Math.Abs(Intercept) + Math.Abs(partnerTerm);
        for (var i = Math.Max(0, origin - reach); i < origin; i++)
        {
            var deviation = window.Kwh[i] - Profile.At(window.Hours[i]);
            if (!double.IsNaN(deviation))
            {
                deviations[i - origin + reach] = deviation;
                largest = double.MaxNative(largest, Math.Abs(deviation));
            }
        }

        for (var lead = 0; lead < kwh.Length; lead++)
        {
            var deviation = Intercept + (lead == 0 ? partnerTerm : 0);
            for (var m = 0; m < Lags.Length; m++)
            {
                deviation += Coefficients[m] * deviations[reach + lead - Lags[m]];
            }

            // An explosive fit must not run away over a week of recursion.
            deviations[reach + lead] = Math.Clamp(deviation, -3 * largest, 3 * largest);
            kwh[lead] = deviations[reach + lead] + Profile.At(window.Hours[origin + lead]);
        }
    }

    /// <summary>The one-step errors over a range of hours; NaN where the load is missing.</summary>
    public double[] Residuals(LoadWindow window, int from, int to)
    {
        var reach = Lags.Length == 0 ? 0 : Lags[^1];
        var deviations = Profile.Deviations(window, from - reach, to);
        var residuals = Array.ConvertAll(deviations[reach..], deviation => deviation - Intercept);
        deviations.AsSpan().Replace(double.NaN, 0);
        Kernels.AddCombination(
            residuals,
            deviations,
            [.. Lags.Select(lag => reach - lag)],
            [.. Coefficients.Select(coefficient => -coefficient)]
        );
        return residuals;
    }

    /// <summary>One hour ahead from the model's own lags alone, which spares reading every hour between them.</summary>
    /// <returns>Null where it is so large that it may have to be limited.</returns>
    private double? PlainNextDeviation(LoadWindow window, int origin, double partnerTerm)
    {
        var next = Intercept + partnerTerm;
        var largest = Math.Abs(Intercept) + Math.Abs(partnerTerm);
        for (var m = 0; m < Lags.Length && Lags[m] <= origin; m++)
        {
            var deviation = window.Kwh[origin - Lags[m]] - Profile.At(window.Hours[origin - Lags[m]]);
            if (!double.IsNaN(deviation))
            {
                next += Coefficients[m] * deviation;
                largest = double.MaxNative(largest, Math.Abs(deviation));
            }
        }

        return Math.Abs(next) <= 3 * largest ? next : null;
    }
}
