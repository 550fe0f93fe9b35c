using System.Runtime.CompilerServices;
using LoadForecast.Core.Series;
using LoadForecast.Formats.Values;

namespace LoadForecast.Formats.Series;

/// <summary>Measures intervals from the spacing of sorted samples.</summary>
internal static class Spacing
{
    /// <summary>Fewer values than this may as well be some rows of a meter with a shorter interval.</summary>
    public const int LeastToShowInterval = 4;

    /// <summary>More values than this show their interval, however unevenly they are spaced.</summary>
    private const int MostInDoubt = 96;

    // So many equal gaps in a row are a change of interval, and not missing rows.
    private const int RunLength = 12;

    /// <summary>
    /// Rounds stamps that miss the minute, as those of loggers and inclusive ends (00:14:59) do, unless they are
    /// seconds apart.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void RoundToMinutes(Span<FileValue> samples)
    {
        int offMinute = 0,
            close = 0;
        for (var i = 0; i < samples.Length; i++)
        {
            offMinute += samples[i].Time % 60 != 0 ? 1 : 0;
            close += i > 0 && samples[i].Time - samples[i - 1].Time is > 0 and < 120 and not 60 ? 1 : 0;
        }

        if (offMinute > 0 && close * 10 < samples.Length)
        {
            foreach (ref var sample in samples)
            {
                sample.Time = (long)Math.Round(sample.Time / 60.0) * 60;
            }
        }
    }

    /// <summary>The commonest gap in seconds, where one of up to an hour is preferred; 0 for a lone sample.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static long UsualGap(ReadOnlySpan<FileValue> samples)
    {
        var counts = new Dictionary<long, int>();
        for (int i = 1, end; i < samples.Length; i = end)
        {
            end = RunEnd(samples, i);
            var gap = samples[i].Time - samples[i - 1].Time;
            counts[gap] = counts.GetValueOrDefault(gap) + end - i;
        }

        var (best, bestWeight) = (0L, 0L);
        foreach (var (gap, count) in counts)
        {
            var weight =
                (long)count
                * (
                    gap > UnixTime.Hour ? 1
                    : UnixTime.Hour % gap == 0 ? 10
                    : 5
                );
            (best, bestWeight) =
                weight > bestWeight || (weight == bestWeight && gap < best) ? (gap, weight) : (best, bestWeight);
        }

        return best;
    }

    /// <summary>Whether the values are so many, or so evenly spaced, that their usual gap is their interval.</summary>
    public static bool ShowsInterval(ReadOnlySpan<FileValue> samples) => HasEvenRun(samples, LeastToShowInterval - 1);

    /// <summary>
    /// Whether they show it even against a shorter interval that is known from elsewhere. A few corrections to quarter
    /// hours may well lie an hour apart.
    /// </summary>
    public static bool ProvesInterval(ReadOnlySpan<FileValue> samples) => HasEvenRun(samples, RunLength);

    public static bool IsFinerThanMinutes(ReadOnlySpan<FileValue> samples)
    {
        for (var i = 0; i < samples.Length; i++)
        {
            if (samples[i].Seconds is > 0 and < 60 || (i > 0 && samples[i].Time - samples[i - 1].Time < 60))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>
    /// Drops blanks that would cut readings short: those off the grid, and those between the rows of a meter that is
    /// read less often.
    /// </summary>
    public static Span<FileValue> WithoutStrayBlanks(Span<FileValue> samples)
    {
        var blanks = 0;
        foreach (ref var sample in samples)
        {
            blanks += double.IsNaN(sample.Value) ? 1 : 0;
        }

        if (blanks == 0 || samples.Length - blanks < 2 * RunLength)
        {
            return samples;
        }

        var read = Array.FindAll(samples.ToArray(), sample => !double.IsNaN(sample.Value));
        var step = UsualGap(read);
        var kept = 0;
        foreach (var sample in samples)
        {
            if (!double.IsNaN(sample.Value) || step > UnixTime.Hour || (sample.Time - read[0].Time) % step == 0)
            {
                samples[kept++] = sample;
            }
        }

        return samples[..kept];
    }

    /// <summary>
    /// Gives a length to each sample that has none: that of the run it is in, and never past its neighbour.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void FillLengths(Span<FileValue> samples, int usual, Stamps stamps)
    {
        var step = usual;
        var owner = stamps == Stamps.End ? 0 : 1;
        var firstStep = 0;
        for (int i = 1, end; i < samples.Length; i = end)
        {
            end = RunEnd(samples, i);
            var gap = samples[i].Time - samples[i - 1].Time;
            if ((gap == usual || UnixTime.Hour % gap == 0) && end - i >= (gap < step || gap == usual ? 3 : RunLength))
            {
                step = (int)gap;
            }

            // Days of rows further apart than an hour are coarse totals, not hours with gaps between them.
            var length = (int)(
                gap > UnixTime.Hour && gap % UnixTime.Day == 0 && end - i >= RunLength
                    ? Math.Min(gap, int.MaxValue)
                    : Math.Min(gap, step)
            );
            firstStep = i == 1 ? length : firstStep;
            for (var at = i; at < end; at++)
            {
                ref var sample = ref samples[at - owner];
                sample.Seconds = sample.Seconds > 0 ? sample.Seconds : length;
            }
        }

        ref var outer = ref samples[stamps == Stamps.End ? 0 : ^1];
        outer.Seconds =
            outer.Seconds > 0 ? outer.Seconds
            : stamps == Stamps.End && firstStep > 0 ? firstStep
            : step;
    }

    /// <summary>An interval in words, such as <c>1 day</c>.</summary>
    public static string Describe(long seconds) =>
        seconds switch
        {
            >= 27 * UnixTime.Day and <= 35 * UnixTime.Day => "1 month (monthly totals)",
            >= 23 * UnixTime.Hour and <= 25 * UnixTime.Hour => "1 day (daily totals)",
            > UnixTime.Day => $"{Math.Round((double)seconds / UnixTime.Day)} days",
            _ => $"{seconds / 60} minutes",
        };

    /// <summary>The refusal of a file whose intervals are all too long.</summary>
    public static Refusal TooCoarse(string interval) =>
        new(
            RefusalCode.CoarseInterval,
            $"The file's interval is {interval}: too long to forecast by the hour. "
                + "Export readings with an interval of an hour or less.",
            Found: interval,
            Expected: "an interval of an hour or less"
        );

    /// <param name="leastGaps">The equal gaps in a row that suffice where all values are on their grid.</param>
    private static bool HasEvenRun(ReadOnlySpan<FileValue> samples, int leastGaps)
    {
        if (samples.Length > MostInDoubt || IsFinerThanMinutes(samples))
        {
            return true;
        }

        var usual = UsualGap(samples);
        var longestRun = 0;
        var isOnOneGrid = true;
        for (int i = 1, end; i < samples.Length; i = end)
        {
            end = RunEnd(samples, i);
            var gap = samples[i].Time - samples[i - 1].Time;
            longestRun = gap == usual ? Math.Max(longestRun, end - i) : longestRun;
            isOnOneGrid &= gap % usual == 0;
        }

        return longestRun >= (isOnOneGrid ? leastGaps : RunLength);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int RunEnd(ReadOnlySpan<FileValue> samples, int start)
    {
        var gap = samples[start].Time - samples[start - 1].Time;
        var end = start + 1;
        while (end < samples.Length && samples[end].Time - samples[end - 1].Time == gap)
        {
            end++;
        }

        return end;
    }
}
