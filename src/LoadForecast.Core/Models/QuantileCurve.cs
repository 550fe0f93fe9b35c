using MathNet.Numerics.Distributions;

namespace LoadForecast.Core.Models;

/// <summary>
/// A quantile function through a forecast's median and the ends of its interval, after Tukey's g-and-h family. Its
/// skewness is the interval's own. Its tails are heavier than a normal distribution's, as forecast errors are.
/// </summary>
internal static class QuantileCurve
{
    /// <summary>Bounds the skewness, so that an interval with one side of no width has no runaway tail.</summary>
    private const double MostSkewness = 1.2;

    private const double TailWeight = 0.12;

    /// <summary>The score of p99. Nothing is known of the tails beyond it, so they grow no heavier there.</summary>
    private const double HeaviestScore = 1.82;

    public static double At(double level, Estimate estimate)
    {
        var below = estimate.Median - estimate.Lower;
        var above = estimate.Upper - estimate.Median;
        var skewness = estimate.Width > 0 ? Math.Clamp(Math.Log(above / below), -MostSkewness, MostSkewness) : 0;
        var score = Normal.InvCDF(0, 1, level) / Estimate.NormalReach;
        return score >= 0
            ? estimate.Median + (above * Reach(score, skewness))
            : estimate.Median - (below * Reach(-score, -skewness));
    }

    /// <summary>The distance from the median, rising from 0 there through 1 at the end of the interval.</summary>
    /// <param name="score">That distance in a normal distribution.</param>
    private static double Reach(double score, double skewness)
    {
        var skewed = Math.Abs(skewness) < 1e-6 ? score : (Math.Exp(skewness * score) - 1) / (Math.Exp(skewness) - 1);
        var depth = Math.Min(score, HeaviestScore);
        return skewed * Math.Exp(TailWeight * ((depth * depth) - 1));
    }
}
