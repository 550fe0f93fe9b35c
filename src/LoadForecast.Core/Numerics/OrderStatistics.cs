using System.Numerics;

namespace LoadForecast.Core.Numerics;

/// <summary>Quantiles of a sample, and their loss.</summary>
internal static class OrderStatistics
{
    /// <summary>
    /// The value of rank level × (n + 1) in an ascending sample, interpolated: a further draw falls below it with that
    /// probability. NaN for an empty sample.
    /// </summary>
    public static double Quantile(ReadOnlySpan<double> sorted, double level) => Quantile<double>(sorted, level);

    /// <inheritdoc cref="Quantile(ReadOnlySpan{double}, double)"/>
    public static double Quantile<T>(ReadOnlySpan<T> sorted, double level)
        where T : IFloatingPoint<T>
    {
        if (sorted.IsEmpty)
        {
            return double.NaN;
        }

        var rank = Math.Clamp((level * (sorted.Length + 1)) - 1, 0, sorted.Length - 1);
        var below = (int)rank;
        var lower = double.CreateTruncating(sorted[below]);
        return below == rank ? lower : lower + ((rank - below) * (double.CreateTruncating(sorted[below + 1]) - lower));
    }

    public static double Quantile(IEnumerable<double> values, double level)
    {
        double[] sorted = [.. values];
        SmallSort.Sort(sorted);
        return Quantile(sorted.AsSpan(), level);
    }

    /// <summary>The pinball loss of a quantile, given the actual value less that quantile.</summary>
    public static double Pinball(double error, double level) => error * (error > 0 ? level : level - 1);
}
