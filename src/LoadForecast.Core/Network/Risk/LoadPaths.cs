using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using LoadForecast.Core.Models;
using LoadForecast.Core.Network.Tree;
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
        var (lastingWeight, fadingWeight, renewalWeight) = WeightsOf(correlation);
        var lasting = new double[Count];
        TensorPrimitives.Multiply(LastingDraws, lastingWeight, lasting);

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

    /// <summary>
    /// The share of the paths that pass a normal capacity in some hour. Each capacity is turned into an hour's normal
    /// score, which spares turning every path's score into load.
    /// </summary>
    public static double ShareOverloaded(Estimate[] hours, HourCorrelation correlation, Rating rating)
    {
        var bounds = Array.ConvertAll(hours, hour =>
            (
                Least: -ScorePassing(rating.ExportCapacityKw, step => -hour.Quantile(Levels[^(step + 1)])),
                Most: ScorePassing(rating.CapacityKw, step => hour.Quantile(Levels[step]))
            )
        );
        var lastBounded = Array.FindLastIndex(bounds, hour => hour.Least > -FurthestScore || hour.Most < FurthestScore);
        return (double)CountOutside(bounds.AsSpan(..(lastBounded + 1)), correlation) / Count;
    }

    /// <summary>
    /// The weights of the lasting and the fading part in a score, and of each hour's new draw in the fading part. They
    /// keep the score's variance at 1.
    /// </summary>
    private static (double Lasting, double Fading, double Renewal) WeightsOf(HourCorrelation correlation) =>
        (
            Math.Sqrt(correlation.Lasting),
            Math.Sqrt(1 - correlation.Lasting),
            Math.Sqrt(1 - (correlation.Fading * correlation.Fading))
        );

    /// <summary>The score above which the load passes a capacity; infinite where it always or never does.</summary>
    /// <param name="kwAt">The load at each step of the tabulated scores. It never falls.</param>
    private static double ScorePassing(double? capacityKw, Func<int, double> kwAt)
    {
        (int Step, double Kw) above = (Levels.Length - 1, capacityKw is null ? 0 : kwAt(Levels.Length - 1));
        if (capacityKw is not { } capacity || !(above.Kw > capacity))
        {
            return double.PositiveInfinity;
        }

        (int Step, double Kw) below = (-1, double.NaN);
        while (above.Step - below.Step > 1)
        {
            var step = (above.Step + below.Step) / 2;
            var kw = kwAt(step);
            (below, above) = kw > capacity ? (below, (step, kw)) : ((step, kw), above);
        }

        var place = below.Step + ((capacity - below.Kw) / (above.Kw - below.Kw));
        return below.Step < 0 ? double.NegativeInfinity : (place * ScoreStep) - FurthestScore;
    }

    /// <summary>Follows the scores of <see cref="ByHour"/>, a vector of paths at a time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int CountOutside(ReadOnlySpan<(double Least, double Most)> bounds, HourCorrelation correlation)
    {
        var (lastingWeight, fadingWeight, renewalWeight) = WeightsOf(correlation);
        var lasting = Kernels.Vectors(LastingDraws);
        var fading = Kernels.Vectors(stackalloc double[Count]);
        var isOutside = Kernels.Vectors(stackalloc double[Count]);
        Kernels.Vectors(Draws[0]).CopyTo(fading);
        for (var hour = 0; hour < bounds.Length; hour++)
        {
            var least = Vector512.Create(bounds[hour].Least);
            var most = Vector512.Create(bounds[hour].Most);
            var renewals = Kernels.Vectors(Draws[hour + 1]);
            for (var at = 0; at < fading.Length; at++)
            {
                var score = (fading[at] * fadingWeight) + (lasting[at] * lastingWeight);
                isOutside[at] |= Vector512.LessThan(score, least) | Vector512.GreaterThan(score, most);
                fading[at] = (renewals[at] * renewalWeight) + (fading[at] * correlation.Fading);
            }
        }

        return MemoryMarshal.Cast<Vector512<double>, long>(isOutside).Count(-1);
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
