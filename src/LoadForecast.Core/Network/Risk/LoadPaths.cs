using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using LoadForecast.Core.Models;
using LoadForecast.Core.Numerics;
using MathNet.Numerics.Distributions;

namespace LoadForecast.Core.Network.Risk;

/// <summary>
/// Many ways in which some forecast hours may turn out together. Each hour keeps its own quantiles, and a Gaussian
/// copula ties the hours to one another. The draws are fixed, so one forecast always gives the same paths.
/// </summary>
internal static class LoadPaths
{
    public const int Count = 2000;

    /// <summary>More than any local day has.</summary>
    private const int MostHours = 48;

    /// <summary>Quantiles are tabulated for normal scores this far from 0, and interpolated.</summary>
    private const double FurthestScore = 4;
    private const double ScoreStep = 0.25;

    private static readonly double[] Levels =
    [
        .. Enumerable
            .Range(0, 1 + (int)(2 * FurthestScore / ScoreStep))
            .Select(step => Normal.CDF(0, 1, (step * ScoreStep) - FurthestScore)),
    ];

    private static readonly double[][] Draws = [.. Enumerable.Range(0, MostHours).Select(Draw)];
    private static readonly double[] LastingDraws = Draw(-1);

    /// <summary>A standard normal number for each path, independent of its load.</summary>
    public static IReadOnlyList<double> SpareDraws { get; } = Draw(-2);

    /// <returns>The mean kW, by path and then by hour.</returns>
    public static double[][] Of(Estimate[] hours, HourCorrelation correlation)
    {
        double[][] paths = [.. Enumerable.Range(0, Count).Select(_ => new double[hours.Length])];
        foreach (var (hour, kw) in ByHour(hours, correlation).Index())
        {
            for (var path = 0; path < Count; path++)
            {
                paths[path][hour] = kw[path];
            }
        }

        return paths;
    }

    /// <returns>For each hour in turn, the mean kW by path. The next hour overwrites the array.</returns>
    public static IEnumerable<double[]> ByHour(Estimate[] hours, HourCorrelation correlation)
    {
        var fadingWeight = Math.Sqrt(1 - correlation.Lasting);
        var renewalWeight = Math.Sqrt(1 - (correlation.Fading * correlation.Fading));
        var lasting = new double[Count];
        TensorPrimitives.Multiply(LastingDraws, Math.Sqrt(correlation.Lasting), lasting);

        double[] fading = [.. Draws[0]];
        var values = new double[Count];
        foreach (var (hour, estimate) in hours.Index())
        {
            TensorPrimitives.MultiplyAdd(fading, fadingWeight, lasting, values);
            ScoresToKw(values, Array.ConvertAll(Levels, estimate.Quantile));
            yield return values;

            TensorPrimitives.Multiply(fading, correlation.Fading, fading);
            TensorPrimitives.MultiplyAdd(Draws[hour + 1], renewalWeight, fading, fading);
        }
    }

    /// <summary>Replaces each normal score by its load, interpolated between the tabulated quantiles.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ScoresToKw(double[] values, double[] quantiles)
    {
        TensorPrimitives.Clamp(values, -FurthestScore, FurthestScore, values);
        for (var path = 0; path < values.Length; path++)
        {
            var place = (values[path] + FurthestScore) / ScoreStep;
            var below = Math.Min(double.ConvertToIntegerNative<int>(place), quantiles.Length - 2);
            values[path] = quantiles[below] + ((place - below) * (quantiles[below + 1] - quantiles[below]));
        }
    }

    /// <summary>Evenly spaced quantiles in random order, which is steadier than as many independent draws.</summary>
    private static double[] Draw(int seed) =>
        Array.ConvertAll(new SeededRandom(seed).Permutation(Count), rank => Normal.InvCDF(0, 1, (rank + 0.5) / Count));
}
