using System.Runtime.CompilerServices;
using LoadForecast.Core.Series;
using LoadForecast.Formats.Text;

namespace LoadForecast.Formats.Series;

/// <summary>Places one channel's wall-clock samples on the UTC line, across clock changes.</summary>
internal static class LocalTimes
{
    /// <summary>Marks a sample at a time that never was.</summary>
    private const long Dropped = long.MinValue;

    /// <summary>Changes the samples, which are in the file's order, and returns those that are left.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Span<FileValue> Resolve(
        Span<FileValue> samples,
        WallClock clock,
        Stamps stamps,
        SeriesWarnings warnings
    )
    {
        Dictionary<long, List<int>>? nearChanges = null;
        int rises = 0,
            falls = 0;
        var previous = samples[0].Time;
        for (var i = 0; i < samples.Length; i++)
        {
            ref var sample = ref samples[i];
            rises += sample.Time > previous ? 1 : 0;
            falls += sample.Time < previous ? 1 : 0;
            previous = sample.Time;
            if (sample.Clock == Clock.Utc)
            {
                continue;
            }

            if (sample.Clock != Clock.NumberedExtra && clock.IsSteady(sample.Time, out var offset))
            {
                sample.Time -= offset;
                continue;
            }

            // A change at midnight repeats the hour that ends a day, whose end stamps run into the next.
            var day = WallClock.Midnight(
                stamps == Stamps.End && clock.Map(sample.Time).Count == 1 ? sample.Time - 1 : sample.Time
            );
            nearChanges ??= [];
            (nearChanges.TryGetValue(day, out var indices) ? indices : nearChanges[day] = []).Add(i);
        }

        if (nearChanges is null)
        {
            return samples;
        }

        foreach (var (midnight, indices) in nearChanges)
        {
            if (falls > 2 * rises)
            {
                indices.Reverse();
            }

            if (samples[indices[0]].Clock == Clock.Local || !TryCountFromMidnight(samples, indices, midnight, clock))
            {
                ResolveDay(samples, indices, clock, stamps, warnings);
            }
        }

        var kept = 0;
        foreach (var sample in samples)
        {
            samples[kept] = sample;
            kept += sample.Time == Dropped ? 0 : 1;
        }

        return samples[..kept];
    }

    // Numbered intervals count elapsed time if a short day runs 1 to 23 or a long one 1 to 25; else they follow the wall clock.
    private static bool TryCountFromMidnight(Span<FileValue> samples, List<int> indices, long midnight, WallClock clock)
    {
        var start = clock.Map(midnight).First;
        var length = clock.Map(midnight + UnixTime.Day).First - start;
        bool hasExtra = false,
            hasSkipped = false,
            runsOver = false;
        foreach (var i in indices)
        {
            var sample = samples[i];
            var isSkipped = !double.IsNaN(sample.Value) && clock.Map(sample.Time).Count == 0;
            hasExtra |= sample.Clock == Clock.NumberedExtra && !double.IsNaN(sample.Value);
            hasSkipped |= isSkipped;
            runsOver |=
                sample.Clock == Clock.Numbered && sample.Time - midnight >= length && Math.Abs(sample.Value) > 0;
        }

        var isElapsed = length > UnixTime.Day ? hasExtra : length < UnixTime.Day && hasSkipped && !runsOver;
        for (var at = indices.Count - 1; at >= 0; at--)
        {
            ref var sample = ref samples[indices[at]];
            var elapsed = sample.Time - midnight + (sample.Clock == Clock.NumberedExtra ? UnixTime.Hour : 0);
            if (elapsed >= (isElapsed ? length : UnixTime.Day))
            {
                if (Math.Abs(sample.Value) > 0)
                {
                    throw RefusalException.At(
                        RefusalCode.NeedsZone,
                        sample.Line,
                        null,
                        $"hour 25 on {TimeText.FormatLocal(midnight)[..10]}",
                        $"no such hour in {clock.Zone.Id}: give the meter's zone with --time-zone (timeZone)"
                    );
                }

                sample.Time = Dropped;
                indices.RemoveAt(at);
            }
            else if (isElapsed)
            {
                sample.Time = start + elapsed;
            }
        }

        return isElapsed;
    }

    private static void ResolveDay(
        Span<FileValue> samples,
        List<int> indices,
        WallClock clock,
        Stamps stamps,
        SeriesWarnings warnings
    )
    {
        var shift = stamps == Stamps.End && EndsOnOldClock(samples, indices, clock) ? 1 : 0;
        var repeated = new List<int>();
        foreach (var i in indices)
        {
            ref var sample = ref samples[i];
            var (count, first, _) = clock.Map(sample.Time - shift);

            // A row from 02:00 to 01:15 opens the repeated hour.
            if (sample.Seconds < 0 && count == 1 && clock.Map(sample.Time - UnixTime.Hour).Count == 2)
            {
                sample.Time -= UnixTime.Hour;
                count = 2;
            }

            // The difference of two wall-clock times is no length where the clock changes between them.
            if (
                sample.Seconds < 0
                || (
                    sample.Seconds > UnixTime.Hour
                    && sample.Seconds <= 2 * UnixTime.Hour
                    && clock.Map(sample.Time + sample.Seconds).Last - first != sample.Seconds
                )
            )
            {
                sample.Seconds =
                    sample.Seconds < 0 ? sample.Seconds + UnixTime.Hour
                    : count == 2 ? 0
                    : sample.Seconds - UnixTime.Hour;
            }

            if (count == 2)
            {
                repeated.Add(i);
                continue;
            }

            if (count == 0 && Math.Abs(sample.Value) > 0)
            {
                warnings.Add(
                    WarningCode.SkippedTime,
                    $"line {sample.Line} has a value at {TimeText.FormatLocal(sample.Time)}, a time that {clock.Zone.Id} skipped; it was left out."
                );
            }

            sample.Time = count == 0 ? Dropped : first + shift;
        }

        ResolveRepeated(samples, repeated, clock, shift);
    }

    // The interval that ends as the clock changes is stamped by the new clock (03:00 in spring) or by the old (02:00).
    private static bool EndsOnOldClock(Span<FileValue> samples, List<int> indices, WallClock clock)
    {
        int opensRepeat = 0,
            opensGap = 0,
            closesRepeat = 0;
        foreach (var i in indices)
        {
            var (at, before) = (clock.Map(samples[i].Time).Count, clock.Map(samples[i].Time - 1).Count);
            opensRepeat += at == 2 && before == 1 ? 1 : 0;
            closesRepeat += at == 1 && before == 2 ? 1 : 0;
            opensGap += at == 0 && before == 1 && !double.IsNaN(samples[i].Value) ? 1 : 0;
        }

        return opensGap > 0 || (closesRepeat > 0 && opensRepeat <= closesRepeat);
    }

    // The first row of a time is in the first hour and the next in the second. A lone one is in the second only once the file has gone back.
    private static void ResolveRepeated(Span<FileValue> samples, List<int> indices, WallClock clock, int shift)
    {
        var rows = new Dictionary<long, (int Count, int Seen, double First, bool Differs)>();
        foreach (var i in indices)
        {
            var sample = samples[i];
            rows[sample.Time] = rows.TryGetValue(sample.Time, out var row)
                ? row with
                {
                    Count = row.Count + 1,
                    Differs = row.Differs || !sample.Value.Equals(row.First),
                }
                : (1, 0, sample.Value, false);
        }

        var anyTwice = rows.Count < indices.Count;
        var hasGoneBack = false;
        var previous = long.MinValue;
        foreach (var i in indices)
        {
            ref var sample = ref samples[i];
            var row = rows[sample.Time];
            rows[sample.Time] = row with { Seen = row.Seen + 1 };
            hasGoneBack |= sample.Time < previous;
            previous = sample.Time;
            var isSecond =
                row.Count == 1 ? anyTwice && hasGoneBack
                : row.Differs ? !sample.Value.Equals(row.First)
                : row.Seen > 0;
            var (_, first, last) = clock.Map(sample.Time - shift);
            sample.Time = (isSecond ? last : first) + shift;
        }
    }
}
