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
}
