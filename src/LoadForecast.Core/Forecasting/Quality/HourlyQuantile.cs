using System.Buffers;
using System.Runtime.CompilerServices;
using LoadForecast.Core.Numerics;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Forecasting.Quality;

/// <summary>One quantile of the load for each local hour of the day. The lower its level, the less is sorted.</summary>
internal static class HourlyQuantile
{
    /// <returns>0 for an hour of the day that was not read.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[] Of(LoadWindow window, Range hours, double level)
    {
        var (first, length) = hours.GetOffsetAndLength(window.Length);
        var counts = new int[24];
        foreach (var local in window.Hours.AsSpan(first, length))
        {
            counts[local.Hour]++;
        }

        // A column for each hour. What was not read sorts last.
        var rows = counts.Max();
        var rented = ArrayPool<double>.Shared.Rent(24 * rows);
        var table = rented.AsSpan(0, 24 * rows);
        table.Fill(double.PositiveInfinity);
        Array.Clear(counts);
        for (var i = first; i < first + length; i++)
        {
            if (window.IsRead(i))
            {
                var hour = window.Hours[i].Hour;
                table[(24 * counts[hour]++) + hour] = window.Kwh[i];
            }
        }

        SmallSort.SortLeastOfColumns(table, columns: 24, firstRows: (int)(level * (rows + 1)) + 2);
        var quantiles = new double[24];
        Span<double> column = stackalloc double[rows];
        for (var hour = 0; hour < 24; hour++)
        {
            for (var row = 0; row < counts[hour]; row++)
            {
                column[row] = table[(24 * row) + hour];
            }

            quantiles[hour] = counts[hour] == 0 ? 0 : OrderStatistics.Quantile(column[..counts[hour]], level);
        }

        ArrayPool<double>.Shared.Return(rented);
        return quantiles;
    }
}
