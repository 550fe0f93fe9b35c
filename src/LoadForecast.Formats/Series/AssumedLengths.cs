using System.Numerics;
using LoadForecast.Core.Series;
using LoadForecast.Formats.Values;

namespace LoadForecast.Formats.Series;

/// <summary>
/// Gives lengths to amounts whose files could not show them. Each takes the interval of the meter's last known reading
/// before it, unless the amounts between them show by their spacing that the interval has changed.
/// </summary>
internal static class AssumedLengths
{
    /// <summary>
    /// A time that is off the meter's grid by less than this is a clock's drift, and no finer interval.
    /// </summary>
    private const int FinestGrid = 300;

    /// <summary>Changes the values, which are in order of time, in place.</summary>
    public static void Settle(RawValue[] values, IReadOnlyList<Reading> known)
    {
        var stated = values
            .Where(value => !value.Channel.IsLengthAssumed)
            .Select(value => new Anchor(
                IntervalReadings.StartOf(value.Time, value.Seconds, value.Channel.Stamps),
                value.Seconds
            ));
        var anchors = known
            .Select(reading => new Anchor(reading.Start, reading.Seconds))
            .Concat(stated)
            .OrderBy(span => span.Start)
            .ToArray();
        var assumed = Enumerable.Range(0, values.Length).Where(at => values[at].Channel.IsLengthAssumed);
        foreach (var places in assumed.GroupBy(at => values[at].Channel.Stamps))
        {
            var times = places.Select(at => values[at].Time).Distinct();
            var guess = places.Min(at => values[at].Seconds);
            var lengths = LengthsByTime(times, places.Key, anchors, guess);
            foreach (var at in places)
            {
                values[at] = values[at] with { Seconds = lengths[values[at].Time] };
            }
        }
    }

    /// <summary>The interval of sorted values that have nothing else to go by.</summary>
    /// <param name="guess">The shortest interval that any of their files took them to have.</param>
    public static int StepOf(ReadOnlySpan<FileValue> values, int guess)
    {
        var usual = Spacing.UsualGap(values);
        if (usual is 0 or > UnixTime.Hour)
        {
            return guess;
        }

        return Spacing.ShowsInterval(values) ? (int)usual : Math.Min(guess, (int)usual);
    }

    private static Dictionary<long, int> LengthsByTime(
        IEnumerable<long> times,
        Stamps stamps,
        Anchor[] anchors,
        int guess
    )
    {
        var starts = Array.ConvertAll(anchors, anchor => anchor.Start);
        var lengths = new Dictionary<long, int>();
        foreach (var run in times.GroupBy(time => CountUpTo(starts, stamps == Stamps.End ? time - 1 : time)))
        {
            var before = run.Key > 0 ? anchors[run.Key - 1] : null;
            var after = run.Key < anchors.Length ? anchors[run.Key] : null;
            var anchor = before ?? after;
            var values = run.Select(time => new FileValue { Time = time }).ToArray();
            Spacing.FillLengths(values, anchor?.Seconds ?? StepOf(values, guess), stamps);
            for (var at = 0; at < values.Length; at++)
            {
                var time = values[at].Time;
                var room = stamps == Stamps.End ? time - before?.End : after?.Start - time;
                var length = FittedToGrid(values, at, stamps, anchor);
                lengths[time] = room > 0 ? (int)Math.Min(length, room.Value) : length;
            }
        }

        return lengths;
    }

    // The first rows after a change to a shorter interval are too few to show it, but they lie off the old grid.
    private static int FittedToGrid(FileValue[] values, int at, Stamps stamps, Anchor? anchor)
    {
        var length = values[at].Seconds;
        var gapBefore = at > 0 ? values[at].Time - values[at - 1].Time : long.MaxValue;
        var gapAfter = at + 1 < values.Length ? values[at + 1].Time - values[at].Time : long.MaxValue;
        if (gapBefore == length || gapAfter == length || anchor is null)
        {
            return length;
        }

        var offset = IntervalReadings.StartOf(values[at].Time, length, stamps) - anchor.Start;
        var grid = (long)BigInteger.GreatestCommonDivisor(length, offset);
        var finer = Math.Min(grid, Math.Min(gapBefore, gapAfter));
        return finer >= FinestGrid ? (int)finer : length;
    }

    private static int CountUpTo(long[] sorted, long time)
    {
        var found = Array.BinarySearch(sorted, time);
        return found >= 0 ? found + 1 : ~found;
    }

    /// <summary>An interval whose length is known.</summary>
    private sealed record Anchor(long Start, int Seconds)
    {
        public long End => Start + Seconds;
    }
}
