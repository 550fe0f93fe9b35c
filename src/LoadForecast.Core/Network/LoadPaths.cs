using LoadForecast.Core.Models;
using LoadForecast.Core.Numerics;
using MathNet.Numerics.Distributions;

namespace LoadForecast.Core.Network;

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
        var quantiles = Array.ConvertAll(hours, hour => Array.ConvertAll(Levels, hour.Quantile));
        var lastingWeight = Math.Sqrt(correlation.Lasting);
        var fadingWeight = Math.Sqrt(1 - correlation.Lasting);
        var renewalWeight = Math.Sqrt(1 - (correlation.Fading * correlation.Fading));

        var paths = new double[Count][];
        for (var path = 0; path < Count; path++)
        {
            paths[path] = new double[hours.Length];
            var fading = Draws[0][path];
            for (var hour = 0; hour < hours.Length; hour++)
            {
                var score = (lastingWeight * LastingDraws[path]) + (fadingWeight * fading);
                paths[path][hour] = Interpolate(quantiles[hour], score);
                fading = (correlation.Fading * fading) + (renewalWeight * Draws[hour + 1][path]);
            }
        }

        return paths;
    }

    private static double Interpolate(double[] quantiles, double score)
    {
        var place = (Math.Clamp(score, -FurthestScore, FurthestScore) + FurthestScore) / ScoreStep;
        var below = Math.Min((int)place, quantiles.Length - 2);
        return quantiles[below] + ((place - below) * (quantiles[below + 1] - quantiles[below]));
    }

    /// <summary>Evenly spaced quantiles in random order, which is steadier than as many independent draws.</summary>
    private static double[] Draw(int seed) =>
        Array.ConvertAll(new SeededRandom(seed).Permutation(Count), rank => Normal.InvCDF(0, 1, (rank + 0.5) / Count));
}
