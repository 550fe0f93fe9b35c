using System.Runtime.CompilerServices;
using LoadForecast.Core.Series;
using LoadForecast.Formats.Text;
using LoadForecast.Formats.Values;

namespace LoadForecast.Formats.Clocks;

/// <summary>Places one channel's wall-clock values on the UTC line, across clock changes.</summary>
internal static class LocalTimes
{
    /// <summary>In place of a time, for a value at a time that never was.</summary>
    public const long Dropped = long.MinValue;

    /// <summary>Changes the values, which are in the file's order, and returns those that are left.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Span<FileValue> Resolve(
        Span<FileValue> values,
        WallClock clock,
        Stamps stamps,
        SeriesWarnings warnings
    )
    {
        var isNewestFirst = IsNewestFirst(values);
        var daysNearChanges = PlaceSteadyDays(values, clock, stamps);
        if (daysNearChanges.Count == 0)
        {
            return values;
        }

        foreach (var (midnight, places) in daysNearChanges)
        {
            if (isNewestFirst)
            {
                places.Reverse();
            }

            var isNumbered = values[places[0]].Clock != Clock.Local;
            if (!isNumbered || !NumberedDay.TryPlace(values, places, midnight, clock))
            {
                PlaceDay(values, places, clock, stamps, warnings);
            }
        }

        var kept = 0;
        foreach (var value in values)
        {
            values[kept] = value;
            kept += value.Time == Dropped ? 0 : 1;
        }

        return values[..kept];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool IsNewestFirst(ReadOnlySpan<FileValue> values)
    {
        var rises = 0;
        var falls = 0;
        for (var at = 1; at < values.Length; at++)
        {
            rises += values[at].Time > values[at - 1].Time ? 1 : 0;
            falls += values[at].Time < values[at - 1].Time ? 1 : 0;
        }

        return falls > 2 * rises;
    }

    /// <returns>The places of the values that are still to be placed, by their day's midnight.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Dictionary<long, List<int>> PlaceSteadyDays(Span<FileValue> values, WallClock clock, Stamps stamps)
    {
        var others = new Dictionary<long, List<int>>();
        for (var at = 0; at < values.Length; at++)
        {
            ref var value = ref values[at];
            if (value.Clock == Clock.Utc)
            {
                continue;
            }

            if (value.Clock != Clock.NumberedExtra && clock.IsSteady(value.Time, out var offset))
            {
                value.Time -= offset;
                continue;
            }

            // A change at midnight repeats the hour that ends a day, whose end stamps run into the next.
            var closesInterval = stamps == Stamps.End && clock.Map(value.Time).Count == 1;
            var midnight = WallClock.Midnight(closesInterval ? value.Time - 1 : value.Time);
            if (!others.TryGetValue(midnight, out var places))
            {
                places = [];
                others[midnight] = places;
            }

            places.Add(at);
        }

        return others;
    }

    private static void PlaceDay(
        Span<FileValue> values,
        List<int> places,
        WallClock clock,
        Stamps stamps,
        SeriesWarnings warnings
    )
    {
        var shift = stamps == Stamps.End && EndsOnOldClock(values, places, clock) ? 1 : 0;
        var repeated = new List<int>();
        foreach (var at in places)
        {
            ref var value = ref values[at];
            var (instants, first, _) = clock.Map(value.Time - shift);

            // A row from 02:00 to 01:15 opens the repeated hour.
            if (value.Seconds < 0 && instants == 1 && clock.Map(value.Time - UnixTime.Hour).Count == 2)
            {
                value.Time -= UnixTime.Hour;
                instants = 2;
            }

            value.Seconds = TrueLength(value, first, isRepeated: instants == 2, clock);
            if (instants == 2)
            {
                repeated.Add(at);
                continue;
            }

            if (instants == 0 && Math.Abs(value.Value) > 0)
            {
                warnings.Add(
                    WarningCode.SkippedTime,
                    $"line {value.Line} has a value at {TimeText.FormatLocal(value.Time)}, a time that "
                        + $"{clock.Zone.Id} skipped; it was left out."
                );
            }

            value.Time = instants == 0 ? Dropped : first + shift;
        }

        PlaceRepeated(values, repeated, clock, shift);
    }

    /// <summary>The difference of two wall-clock times is no length where the clock changes between them.</summary>
    private static int TrueLength(FileValue value, long start, bool isRepeated, WallClock clock)
    {
        if (value.Seconds < 0)
        {
            return value.Seconds + UnixTime.Hour;
        }

        var maySpanChange = value.Seconds is > UnixTime.Hour and <= 2 * UnixTime.Hour;
        if (!maySpanChange || clock.Map(value.Time + value.Seconds).Last - start == value.Seconds)
        {
            return value.Seconds;
        }

        return isRepeated ? 0 : value.Seconds - UnixTime.Hour;
    }

    /// <summary>
    /// The interval that ends at a change is stamped by the new clock (03:00 in spring) or the old (02:00).
    /// </summary>
    private static bool EndsOnOldClock(Span<FileValue> values, List<int> places, WallClock clock)
    {
        var opensRepeat = 0;
        var closesRepeat = 0;
        var opensGap = false;
        foreach (var at in places)
        {
            var instants = clock.Map(values[at].Time).Count;
            var justBefore = clock.Map(values[at].Time - 1).Count;
            opensRepeat += instants == 2 && justBefore == 1 ? 1 : 0;
            closesRepeat += instants == 1 && justBefore == 2 ? 1 : 0;
            opensGap |= instants == 0 && justBefore == 1 && !double.IsNaN(values[at].Value);
        }

        return opensGap || (closesRepeat > 0 && opensRepeat <= closesRepeat);
    }

    /// <summary>
    /// The first row of a time is in the first hour and the next in the second. A lone one is in the second only once
    /// the file has gone back.
    /// </summary>
    private static void PlaceRepeated(Span<FileValue> values, List<int> places, WallClock clock, int shift)
    {
        var rows = new List<FileValue>();
        foreach (var at in places)
        {
            rows.Add(values[at]);
        }

        var byTime = rows.GroupBy(row => row.Time, row => row.Value)
            .ToDictionary(
                same => same.Key,
                same => (Count: same.Count(), First: same.First(), Differ: same.Distinct().Count() > 1)
            );
        var hasTimeTwice = byTime.Count < rows.Count;
        var hasGoneBack = false;
        var seen = new HashSet<long>();
        foreach (var (order, row) in rows.Index())
        {
            hasGoneBack |= order > 0 && row.Time < rows[order - 1].Time;
            var wasSeen = !seen.Add(row.Time);
            var isSecond = byTime[row.Time] switch
            {
                { Count: 1 } => hasTimeTwice && hasGoneBack,
                { Differ: true, First: var earliest } => !row.Value.Equals(earliest),
                _ => wasSeen,
            };
            var (_, first, last) = clock.Map(row.Time - shift);
            values[places[order]].Time = (isSecond ? last : first) + shift;
        }
    }
}
