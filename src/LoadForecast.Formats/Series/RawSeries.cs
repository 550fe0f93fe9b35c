using LoadForecast.Core.Series;
using LoadForecast.Formats.Values;

namespace LoadForecast.Formats.Series;

/// <summary>A reading, and the stamp of the file that it counts as coming from.</summary>
internal readonly record struct StampedReading(Reading Reading, long Stamp);

/// <summary>
/// One meter's raw values from any number of files, read as one file of them all would be. The result depends on the
/// values and their stamps alone, never on the order in which they are given.
/// </summary>
/// <param name="Values">The values, of which those found to be a register's are now marked so.</param>
/// <param name="Readings">In order of start. Those of different stamps may overlap, and then the later wins.</param>
internal sealed record RawSeries(RawValue[] Values, StampedReading[] Readings)
{
    /// <summary>Rows this far apart are daily totals, whose rise says nothing of the hours.</summary>
    private const int DailyGap = 23 * UnixTime.Hour;

    /// <param name="known">The meter's readings that files gave whole, in order of start.</param>
    public static RawSeries Of(IEnumerable<RawValue> values, IReadOnlyList<Reading> known)
    {
        var sorted = values.OrderBy(value => value.Time).ThenBy(value => value.Stamp).ToArray();
        RawRegisters.Mark(sorted, known);

        // Each file was checked when it was read, and that was the time to warn.
        var unheard = new SeriesWarnings("", new WarningLog());
        var rises = RisesOf(Array.FindAll(sorted, value => value.IsRegister), known, unheard);
        var amounts = AmountsOf(Array.FindAll(sorted, value => !value.IsRegister), known, unheard);
        return new RawSeries(sorted, [.. rises.Concat(amounts).OrderBy(each => each.Reading.Start)]);
    }

    private static IEnumerable<StampedReading> AmountsOf(
        RawValue[] values,
        IReadOnlyList<Reading> known,
        SeriesWarnings warnings
    )
    {
        AssumedLengths.Settle(values, known);

        // Channels add up within a file, but replace each other between files.
        foreach (var file in values.GroupBy(value => value.Stamp))
        {
            var channels = new List<(Channel, Reading[])>();
            foreach (var series in file.GroupBy(value => value.Channel))
            {
                var channel = series.Key.AsAmounts();
                var amounts = series.Select(value => ToFileValue(value, value.Seconds, value.Value)).ToArray();
                channels.Add((channel, IntervalReadings.Of(amounts, channel, warnings).Readings));
            }

            foreach (var reading in ChannelMerger.Merge(channels, warnings))
            {
                yield return new StampedReading(reading, file.Key);
            }
        }
    }

    private static IEnumerable<StampedReading> RisesOf(
        RawValue[] values,
        IReadOnlyList<Reading> known,
        SeriesWarnings warnings
    )
    {
        var channels = new List<(Channel, Reading[])>();
        var stampAt = new Dictionary<long, long>();
        foreach (var register in values.GroupBy(value => value.Channel.AsRegister()))
        {
            var totals = register.Reverse().DistinctBy(value => value.Time).Reverse().ToArray();
            var rises = Rises(totals, known, warnings);
            NoteStamps(totals, rises, stampAt);
            channels.Add((register.Key, IntervalReadings.Of(rises, register.Key, warnings).Readings));
        }

        return ChannelMerger
            .Merge(channels, warnings)
            .Select(reading => new StampedReading(reading, stampAt[reading.Start]));
    }

    private static FileValue[] Rises(RawValue[] totals, IReadOnlyList<Reading> known, SeriesWarnings warnings)
    {
        var kwh = Array.ConvertAll(totals, total =>
        {
            var seconds = total.Channel.IsLengthAssumed ? 0 : total.Seconds;
            return ToFileValue(total, seconds, total.Channel.Unit.ToKwh(total.Value, seconds));
        });
        var hasNoInterval = known.Count == 0 && Array.TrueForAll(kwh, total => total.Seconds == 0);
        if (hasNoInterval && Spacing.UsualGap(kwh) >= DailyGap)
        {
            return [];
        }

        var step =
            known.Count > 0 && !Spacing.ShowsInterval(kwh)
                ? known[^1].Seconds
                : AssumedLengths.StepOf(kwh, totals.Min(total => total.Seconds));
        Spacing.FillLengths(kwh, step, Stamps.Start);
        return RegisterRises.Of(kwh, Unit.KilowattHour, warnings);
    }

    // A measured rise is as new as the later of its two totals. One that was spread over a gap is only an estimate, and
    // takes the earlier stamp, so that it neither replaces what was read since nor brings back what was deleted.
    private static void NoteStamps(RawValue[] totals, FileValue[] rises, Dictionary<long, long> stampAt)
    {
        var next = 0;
        foreach (var rise in rises)
        {
            var end = rise.Time + rise.Seconds;
            while (totals[next].Time < end)
            {
                next++;
            }

            var before = totals[next - 1];
            var after = totals[next];
            var isMeasured = before.Time == rise.Time && after.Time == end;
            var stamp = isMeasured ? Math.Max(before.Stamp, after.Stamp) : Math.Min(before.Stamp, after.Stamp);
            stampAt[rise.Time] = Math.Max(stamp, stampAt.GetValueOrDefault(rise.Time));
        }
    }

    private static FileValue ToFileValue(RawValue raw, int seconds, double value) =>
        new()
        {
            Time = raw.Time,
            Seconds = seconds,
            Value = value,
            IsEstimated = raw.IsEstimated,
        };
}
