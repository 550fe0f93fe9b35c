using System.Runtime.CompilerServices;
using LoadForecast.Core.Series;
using LoadForecast.Formats.Values;

namespace LoadForecast.Formats.Series;

/// <summary>The readings that one channel's amounts give, once each amount has its length.</summary>
/// <param name="CoarseSeconds">The length of the first amount that was left out as over an hour long; else 0.</param>
internal readonly record struct IntervalReadings(Reading[] Readings, int CoarseSeconds)
{
    /// <param name="amounts">In order of time.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static IntervalReadings Of(ReadOnlySpan<FileValue> amounts, Channel channel, SeriesWarnings warnings)
    {
        var readings = GC.AllocateUninitializedArray<Reading>(amounts.Length);
        var count = 0;
        var coarseSeconds = 0;
        var overlaps = 0;
        var negatives = 0;
        foreach (ref readonly var amount in amounts)
        {
            if (double.IsNaN(amount.Value))
            {
                continue;
            }

            if (amount.Seconds > UnixTime.Hour)
            {
                coarseSeconds = coarseSeconds == 0 ? amount.Seconds : coarseSeconds;
                continue;
            }

            var reading = ReadingOf(amount, channel) with { IsEstimated = amount.IsEstimated };
            if (count > 0 && reading.Start < readings[count - 1].End)
            {
                overlaps++;
                if (!MakeRoom(readings, ref count, reading))
                {
                    continue;
                }
            }

            negatives += amount.Value < 0 ? 1 : 0;
            readings[count++] = reading;
        }

        Warn(channel, negatives, overlaps, warnings);
        return new IntervalReadings(count == readings.Length ? readings : readings[..count], coarseSeconds);
    }

    /// <summary>The start of the interval that a time marks.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static long StartOf(long time, int seconds, Stamps stamps)
    {
        if (stamps == Stamps.Start)
        {
            return time;
        }

        // An end such as 00:29 is the interval's last minute.
        var isLastMinute = seconds >= 300 && time % 300 == 240;
        return time - seconds + (isLastMinute ? 60 : 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Reading ReadingOf(in FileValue amount, Channel channel)
    {
        var start = StartOf(amount.Time, amount.Seconds, channel.Stamps);
        var kwh = channel.Unit.ToKwh(Math.Abs(amount.Value), amount.Seconds);
        if (channel.Direction is Direction.Export or Direction.Generation)
        {
            return new Reading(start, amount.Seconds, ImportKwh: double.NaN, ExportKwh: kwh);
        }

        return amount.Value < 0
            ? new Reading(start, amount.Seconds, ImportKwh: 0, ExportKwh: kwh)
            : new Reading(start, amount.Seconds, ImportKwh: kwh);
    }

    /// <summary>Of two readings that overlap, keeps the shorter. Says whether the new one is to be added.</summary>
    private static bool MakeRoom(Reading[] readings, ref int count, Reading reading)
    {
        if (reading.Seconds >= readings[count - 1].Seconds)
        {
            return false;
        }

        count--;
        return count == 0 || reading.Start >= readings[count - 1].End;
    }

    private static void Warn(Channel channel, int negatives, int overlaps, SeriesWarnings warnings)
    {
        if (negatives > 0 && channel is { Direction: Direction.Import, Accumulation: not Accumulation.Plain })
        {
            warnings.Add(
                WarningCode.Negative,
                $"{negatives} values are negative and were read as export, with no import."
            );
        }

        if (overlaps > 0)
        {
            warnings.Add(WarningCode.Conflict, $"{overlaps} intervals overlap others; the shorter ones were kept.");
        }
    }
}
