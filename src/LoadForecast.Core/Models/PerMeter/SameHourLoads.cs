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
    public const int KindsOfDay = 14;

    private readonly LoadWindow _window;

    /// <summary>Each day's index in the window, oldest first.</summary>
    private readonly int[] _indices;

    /// <summary>The days' places in that list, in ascending order of load.</summary>
    private readonly int[] _daysByLoad;

    // The last answer. Every day of a week's forecast asks for the same one.
    private readonly Day[] _latest;
    private int _latestCount;
    private int _latestDay = -1;

    /// <param name="most">The most days that <see cref="LatestBefore"/> gives.</param>
    public SameHourLoads(LoadWindow window, int hour, int most)
    {
        Span<int> indices = stackalloc int[(window.Length / 23) + 1];
        Span<double> kwh = stackalloc double[indices.Length];
        var first = indices.Length;

        // A day is at least 23 hours long. Where the clock repeats the hour, the later one is taken.
        for (var i = window.LastAtHour(window.Length, hour); i >= 0; i = window.LastAtHour(i - 22, hour))
        {
            if (window.IsRead(i))
            {
                first--;
                indices[first] = i;
                kwh[first] = window.Kwh[i];
            }
        }

        _window = window;
        _indices = [.. indices[first..]];
        _daysByLoad = new int[_indices.Length];
        _latest = new Day[most];
        SmallSort.Order(kwh[first..], _daysByLoad);
    }

    /// <summary>The weekday, and 7 more on a holiday.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int KindOf(LocalHour day) => day.Weekday + (7 * (day.IsHoliday ? 1 : 0));

    /// <summary>The first hour of some day that has this <see cref="KindOf"/>.</summary>
    public static LocalHour DayOfKind(int kind) => new(Day: 0, Hour: 0, (byte)(kind % 7), IsHoliday: kind >= 7);

    /// <summary>The latest days before an origin, in ascending order of load; valid until the next call.</summary>
    public ReadOnlySpan<Day> LatestBefore(int origin)
    {
        var found = Array.BinarySearch(_indices, origin);
        var latestDay = (found < 0 ? ~found : found) - 1;
        if (latestDay != _latestDay)
        {
            _latestDay = latestDay;
            _latestCount = FillLatest();
        }

        return _latest.AsSpan(0, _latestCount);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int FillLatest()
    {
        Span<int> kept = stackalloc int[_latest.Length + 1];
        var count = 0;
        foreach (var day in _daysByLoad)
        {
            // Every day is written, and kept by moving on: whether one is kept is too random to branch on.
            kept[count] = day;
            count += (uint)(_latestDay - day) < (uint)_latest.Length ? 1 : 0;
        }

        for (var place = 0; place < count; place++)
        {
            var index = _indices[kept[place]];
            _latest[place] = new Day(_window.Kwh[index], _latestDay - kept[place], KindOf(_window.Hours[index]));
        }

        return count;
    }

    /// <param name="Age">How many of the other days are later.</param>
    /// <param name="Kind">Its <see cref="KindOf"/>.</param>
    internal readonly record struct Day(double Kwh, int Age, int Kind);
}
