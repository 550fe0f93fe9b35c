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

    /// <summary>The latest of those days, in ascending order of load. Older ones join when they are first asked for.</summary>
    private Day[] _byLoad = [];

    public SameHourLoads(LoadWindow window, int hour)
    {
        Span<int> indices = stackalloc int[(window.Length / 23) + 1];
        var first = indices.Length;

        // A day is at least 23 hours long. Where the clock repeats the hour, the later one is taken.
        for (var i = window.LastAtHour(window.Length, hour); i >= 0; i = window.LastAtHour(i - 22, hour))
        {
            if (window.IsRead(i))
            {
                first--;
                indices[first] = i;
            }
        }

        _window = window;
        _indices = [.. indices[first..]];
    }

    /// <summary>The weekday, and 7 more on a holiday.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int KindOf(LocalHour day) => day.Weekday + (7 * (day.IsHoliday ? 1 : 0));

    /// <summary>The first hour of some day that has this <see cref="KindOf"/>.</summary>
    public static LocalHour DayOfKind(int kind) => new(Day: 0, Hour: 0, (byte)(kind % 7), IsHoliday: kind >= 7);

    /// <summary>Writes the latest days before an origin, in ascending order of load.</summary>
    /// <param name="sameOrigins">The origins that have the same days before them, the end excluded.</param>
    /// <returns>Their number, which is less than there is room for where the window has no more.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int LatestBefore(int origin, Span<Day> latest, out (int First, int End) sameOrigins)
    {
        var found = _indices.AsSpan().BinarySearch(origin);
        var earlier = found < 0 ? ~found : found;
        var later = _indices.Length - earlier;
        sameOrigins = (earlier > 0 ? _indices[earlier - 1] + 1 : 0, later > 0 ? _indices[earlier] + 1 : int.MaxValue);

        var wanted = Math.Min(earlier, latest.Length);
        if (_byLoad.Length < later + wanted)
        {
            _byLoad = Sorted(days: _byLoad.Length == 0 ? later + wanted : _indices.Length);
        }

        var count = 0;
        for (var place = 0; count < wanted; place++)
        {
            // Every day is written, and kept by moving on: whether one is kept is too random to branch on.
            var age = _byLoad[place].Age - later;
            latest[count] = _byLoad[place] with { Age = age };
            count += (uint)age < (uint)wanted ? 1 : 0;
        }

        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Day[] Sorted(int days)
    {
        var indices = _indices.AsSpan(^days);
        Span<double> kwh = stackalloc double[days];
        for (var day = 0; day < days; day++)
        {
            kwh[day] = _window.Kwh[indices[day]];
        }

        Span<int> order = stackalloc int[days];
        SmallSort.Order(kwh, order);
        var sorted = new Day[days];
        for (var place = 0; place < days; place++)
        {
            var day = order[place];
            sorted[place] = new Day(kwh[day], Age: days - 1 - day, KindOf(_window.Hours[indices[day]]));
        }

        return sorted;
    }

    /// <param name="Age">How many of the other days are later.</param>
    /// <param name="Kind">Its <see cref="KindOf"/>.</param>
    internal readonly record struct Day(double Kwh, int Age, int Kind);
}
