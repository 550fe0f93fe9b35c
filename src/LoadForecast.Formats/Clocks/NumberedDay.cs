using LoadForecast.Core.Series;
using LoadForecast.Formats.Text;
using LoadForecast.Formats.Values;

namespace LoadForecast.Formats.Clocks;

/// <summary>
/// Places a day's numbered intervals near a clock change. They count elapsed time if a short day runs from 1 to 23 or a
/// long one from 1 to 25. Otherwise they follow the wall clock.
/// </summary>
internal static class NumberedDay
{
    /// <summary>The time of a numbered interval that starts so many seconds into its day.</summary>
    public static (long Time, Clock Clock) At(long midnight, int elapsed) =>
        elapsed < UnixTime.Day
            ? (midnight + elapsed, Clock.Numbered)
            : (midnight + elapsed - UnixTime.Hour, Clock.NumberedExtra);

    /// <summary>The seconds in an interval of a day that has so many, give or take an hour; 0 if no day has.</summary>
    public static int SecondsPerCount(int count) =>
        Array.Find([3600, 1800, 900, 600, 300], seconds => Math.Abs((count * seconds) - UnixTime.Day) <= UnixTime.Hour);

    /// <param name="places">The day's values. Those beyond its end are dropped, and taken out of this list.</param>
    /// <returns>False if they follow the wall clock, and are still to be placed.</returns>
    public static bool TryPlace(Span<FileValue> values, List<int> places, long midnight, WallClock clock)
    {
        var start = clock.Map(midnight).First;
        var length = clock.Map(midnight + UnixTime.Day).First - start;
        var read = new List<FileValue>();
        foreach (var at in places)
        {
            read.Add(values[at]);
        }

        read.RemoveAll(value => double.IsNaN(value.Value));
        var isElapsed = CountsElapsedTime(read, midnight, length, clock);
        var movesSkippedHour = !isElapsed && NamesHourByItsEnd(read, clock);
        for (var place = places.Count - 1; place >= 0; place--)
        {
            ref var value = ref values[places[place]];
            var elapsed = value.Time - midnight + (value.Clock == Clock.NumberedExtra ? UnixTime.Hour : 0);
            if (elapsed >= (isElapsed ? length : UnixTime.Day))
            {
                RequireNothing(value, midnight, clock);
                value.Time = LocalTimes.Dropped;
                places.RemoveAt(place);
            }
            else if (isElapsed)
            {
                value.Time = start + elapsed;
            }
            else if (movesSkippedHour && clock.Map(value.Time).Count == 0)
            {
                value.Time -= UnixTime.Hour;
            }
        }

        return isElapsed;
    }

    private static bool CountsElapsedTime(List<FileValue> read, long midnight, long length, WallClock clock)
    {
        if (length > UnixTime.Day)
        {
            return read.Exists(value => value.Clock == Clock.NumberedExtra);
        }

        var runsThroughGap = read.Exists(value => clock.Map(value.Time).Count == 0);
        var runsOver = read.Exists(value =>
            value.Clock == Clock.Numbered && value.Time - midnight >= length && value.Value != 0
        );
        return length < UnixTime.Day && runsThroughGap && !runsOver;
    }

    /// <summary>A spring day of hours 1, 3, 4: the hour before the change ends at 3 on the new clock.</summary>
    private static bool NamesHourByItsEnd(List<FileValue> read, WallClock clock)
    {
        var skipped = read.FindAll(value => clock.Map(value.Time).Count == 0);
        return skipped is [{ Seconds: UnixTime.Hour } hour]
            && !read.Exists(value => value.Time == hour.Time - UnixTime.Hour);
    }

    private static void RequireNothing(FileValue value, long midnight, WallClock clock)
    {
        if (Math.Abs(value.Value) > 0)
        {
            throw RefusalException.At(
                RefusalCode.NeedsZone,
                value.Line,
                column: null,
                $"hour 25 on {TimeText.FormatLocal(midnight)[..10]}",
                $"no such hour in {clock.Zone.Id}: give the meter's zone with --time-zone (timeZone)"
            );
        }
    }
}
