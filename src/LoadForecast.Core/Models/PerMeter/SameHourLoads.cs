using System.Runtime.CompilerServices;
using LoadForecast.Core.Numerics;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Models.PerMeter;

/// <summary>
/// The days of a window on which one local hour was read. They are sorted by load once, so that the many origins of
/// a holdout need not each sort their own.
/// </summary>
internal sealed class SameHourLoads
{
    /// <summary>Each day's index in the window, oldest first.</summary>
    private readonly int[] _indices;

    /// <summary>The days' places in that list, in ascending order of load.</summary>
    private readonly int[] _daysByLoad;

    public SameHourLoads(LoadWindow window, int hour)
    {
        var indices = new List<int>((window.Length / 24) + 1);

        // A day is at least 23 hours long. Where the clock repeats the hour, the later one is taken.
        for (var i = window.LastAtHour(window.Length, hour); i >= 0; i = window.LastAtHour(i - 22, hour))
        {
            if (!double.IsNaN(window.Kwh[i]))
            {
                indices.Add(i);
            }
        }

        indices.Reverse();
        _indices = [.. indices];
        _daysByLoad = new int[_indices.Length];
        SmallSort.Order(Array.ConvertAll(_indices, index => window.Kwh[index]), _daysByLoad);
    }

    /// <summary>Finds the latest days before an origin, in ascending order of load.</summary>
    /// <param name="indices">
    /// Their indices in the window. It needs room for one more than <paramref name="most"/>.
    /// </param>
    /// <param name="ages">For each, how many of the others are later.</param>
    /// <returns>How many there are.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Latest(int origin, int most, Span<int> indices, Span<int> ages)
    {
        var found = Array.BinarySearch(_indices, origin);
        var latestDay = (found < 0 ? ~found : found) - 1;
        var count = 0;
        foreach (var day in _daysByLoad)
        {
            // Every day is written, and kept by moving on: whether one is kept is too random to branch on.
            var age = latestDay - day;
            indices[count] = _indices[day];
            ages[count] = age;
            count += (uint)age < (uint)most ? 1 : 0;
        }

        return count;
    }
}
