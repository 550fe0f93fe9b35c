using System.Runtime.CompilerServices;
using LoadForecast.Core.Series;
using LoadForecast.Formats.Clocks;
using LoadForecast.Formats.Values;
using NodaTime;

namespace LoadForecast.Formats.Series;

/// <summary>What a file holds for one meter.</summary>
/// <param name="Readings">As the file alone gives them, in order of start.</param>
/// <param name="RawValues">Empty unless other files may change those readings, or add to them.</param>
internal sealed record AssembledMeter(Reading[] Readings, RawValue[] RawValues)
{
    public bool IsEmpty => Readings.Length == 0 && RawValues.Length == 0;
}

/// <summary>Turns a meter's values into readings: instants, lengths, kWh, and one reading to an interval.</summary>
/// <param name="zoneOf">A meter's zone, if it is known.</param>
/// <param name="hasInterval">Whether a meter has readings elsewhere that show its interval.</param>
internal sealed class MeterAssembler(
    ValueSink sink,
    Func<string, DateTimeZone?>? zoneOf,
    Func<string, bool>? hasInterval
)
{
    /// <summary>A file that shows a register by so many values is not overruled by other files.</summary>
    private const int ConvincingCount = 12;

    /// <summary>A register may stand still for a month of quarter hours. Longer series speak for themselves.</summary>
    private const int LongestDoubtfulCount = 3000;

    private readonly Dictionary<string, DateTimeZone?> _zones = [];
    private readonly FileIntervals _intervals = new(sink.Options.IntervalSeconds, hasInterval);

    /// <summary>Whether values were left out for lying after <see cref="ReadOptions.LatestStart"/>.</summary>
    public bool HasLeftOutFuture { get; private set; }

    public AssembledMeter Assemble(string id, Span<FileValue> values, WarningLog log)
    {
        if (!ChannelSplitter.HasOneChannel(values))
        {
            return AssembleChannels(id, ChannelSplitter.Split(values.ToArray(), sink.Channels), log);
        }

        var channel = sink.Channels[values[0].Channel];
        values = InOrder(id, values, channel, log);
        var isRegister = IsRegister(values, channel, channel.Accumulation);
        List<RawValue>? raw = isRegister || IsOpenToDoubt(values, channel) ? [] : null;
        var readings = ToReadings(id, values, channel, channel.Accumulation, isRegister, raw, log);
        return new AssembledMeter(readings, [.. raw ?? []]);
    }

    private AssembledMeter AssembleChannels(
        string id,
        List<(Channel Channel, FileValue[] Values)> series,
        WarningLog log
    )
    {
        series = series.ConvertAll(one => (one.Channel, InOrder(id, one.Values, one.Channel, log).ToArray()));
        var anyRegister = series.Exists(one => IsRegister(one.Values, one.Channel, one.Channel.Accumulation));

        // Channels add up, so either all of them wait for other files or none does.
        List<RawValue>? raw =
            anyRegister || series.TrueForAll(one => IsOpenToDoubt(one.Values, one.Channel)) ? [] : null;
        var channels = new List<(Channel, Reading[])>();
        foreach (var (channel, values) in series)
        {
            // A register that hardly moves, such as that of export in winter, is known by its neighbours.
            var isBesideRegister = anyRegister && channel.Accumulation == Accumulation.Unstated;
            var stated = isBesideRegister ? Accumulation.Likely : channel.Accumulation;
            var isRegister = IsRegister(values, channel, stated);
            channels.Add((channel, ToReadings(id, values, channel, stated, isRegister, raw, log)));
        }

        return new AssembledMeter(ChannelMerger.Merge(channels, SeriesWarnings.OfMeter(id, log)), [.. raw ?? []]);
    }

    private static bool IsRegister(ReadOnlySpan<FileValue> values, Channel channel, Accumulation stated) =>
        !channel.Unit.IsPower() && Registers.Recognise(values, stated);

    /// <summary>
    /// Whether the meter's other files could show these values to be a register, or of another interval.
    /// </summary>
    private bool IsOpenToDoubt(ReadOnlySpan<FileValue> values, Channel channel) =>
        values.Length <= LongestDoubtfulCount
        && !Spacing.IsFinerThanMinutes(values)
        && (MayBeRegister(values, channel) || (LacksLengths(values) && !_intervals.Settles(values)));

    private static bool MayBeRegister(ReadOnlySpan<FileValue> values, Channel channel) =>
        channel.Accumulation != Accumulation.PerInterval && !channel.Unit.IsPower() && Registers.NeverFalls(values);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool LacksLengths(ReadOnlySpan<FileValue> values)
    {
        foreach (ref readonly var value in values)
        {
            if (value.Seconds <= 0)
            {
                return true;
            }
        }

        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<FileValue> InOrder(string id, Span<FileValue> values, Channel channel, WarningLog log)
    {
        var warnings = SeriesWarnings.OfMeter(id, log);
        foreach (ref var value in values)
        {
            if (value.Clock != Clock.Utc)
            {
                var clock = new WallClock(ZoneFor(id, values, channel, log));
                values = LocalTimes.Resolve(values, clock, channel.Stamps, warnings);
                break;
            }
        }

        return WithoutFuture(ValueOrder.Distinct(values, channel.Doubt, warnings), channel.Stamps, warnings);
    }

    private DateTimeZone ZoneFor(string id, ReadOnlySpan<FileValue> values, Channel channel, WarningLog log)
    {
        var zone = channel.Zone ?? sink.Options.TimeZone;
        if (zone is null && !_zones.TryGetValue(id, out zone))
        {
            zone = zoneOf?.Invoke(id);
            _zones[id] = zone;
        }

        if (zone is null)
        {
            ClockChange.Refuse(values, channel.Stamps);
            log.AddZoneAssumed();
        }

        return FixedClock.Settle(values, zone ?? DateTimeZone.Utc, channel.Stamps, sink.Options.Clock, log);
    }

    private Span<FileValue> WithoutFuture(Span<FileValue> sorted, Stamps stamps, SeriesWarnings warnings)
    {
        if (sink.Options.LatestStart is not { } latest)
        {
            return sorted;
        }

        var kept = sorted.Length;
        var leftOut = 0;
        while (kept > 0 && EarliestStart(sorted[kept - 1], stamps) > latest)
        {
            kept--;
            leftOut += double.IsNaN(sorted[kept].Value) ? 0 : 1;
        }

        if (leftOut > 0)
        {
            HasLeftOutFuture = true;
            warnings.Add(
                WarningCode.FutureReading,
                $"{leftOut} values, up to {UnixTime.Format(sorted[^1].Time)}, start more than a day after the file "
                    + "was received, and were left out. Check their dates."
            );
        }

        return sorted[..kept];
    }

    private static long EarliestStart(FileValue value, Stamps stamps) =>
        IntervalReadings.StartOf(value.Time, value.Seconds > 0 ? value.Seconds : UnixTime.Hour, stamps);

    /// <param name="raw">Gets the values as they came; null if they are not to be kept.</param>
    private Reading[] ToReadings(
        string id,
        Span<FileValue> values,
        Channel channel,
        Accumulation stated,
        bool isRegister,
        List<RawValue>? raw,
        WarningLog log
    )
    {
        if (values.IsEmpty)
        {
            return [];
        }

        var warnings = SeriesWarnings.OfMeter(id, log);
        if (isRegister)
        {
            // A total is of an instant, whatever interval its row names.
            channel = channel with { Stamps = Stamps.Start };
            foreach (ref var value in values)
            {
                value.Seconds = 0;
            }
        }

        var isLengthAssumed = false;
        if (LacksLengths(values))
        {
            values = Spacing.WithoutStrayBlanks(values);
            isLengthAssumed = !_intervals.Settles(values);
            Spacing.FillLengths(values, _intervals.StepOf(id, values, warnings), channel.Stamps);
        }

        if (isRegister && values[0].Seconds > UnixTime.Hour && values[^1].Seconds > UnixTime.Hour)
        {
            OmitCoarse(values[0].Seconds, warnings);
            return [];
        }

        if (raw is not null)
        {
            var accumulation = AccumulationToKeep(values, channel, stated, isRegister);
            Keep(values, RawChannel.Of(channel, accumulation, isLengthAssumed), raw);
        }

        if (isRegister)
        {
            warnings.Add(
                WarningCode.Register,
                "the values are a running total, so each reading is the rise from one row to the next."
            );
            values = RegisterRises.Of(values, channel.Unit, warnings);
        }

        var result = IntervalReadings.Of(values, channel, warnings);
        if (result.CoarseSeconds > 0)
        {
            OmitCoarse(result.CoarseSeconds, warnings);
        }

        return result.Readings;
    }

    private static Accumulation AccumulationToKeep(
        ReadOnlySpan<FileValue> values,
        Channel channel,
        Accumulation stated,
        bool isRegister
    )
    {
        if (isRegister)
        {
            return values.Length >= ConvincingCount ? Accumulation.Register : stated;
        }

        // A few totals may hold a glitch, or the change of a meter.
        var isFew = values.Length < Spacing.LeastToShowInterval && !channel.Unit.IsPower();
        return isFew || MayBeRegister(values, channel) ? stated : Accumulation.PerInterval;
    }

    private static void Keep(ReadOnlySpan<FileValue> values, RawChannel channel, List<RawValue> raw)
    {
        var isRegister = channel.Accumulation == Accumulation.Register;
        var lastMinute = long.MinValue;
        foreach (var value in values)
        {
            // One total a minute loses none of a register's energy, and a month of seconds would not fit storage.
            var isSurplus = isRegister ? value.Time / 60 == lastMinute : value.Seconds > UnixTime.Hour;
            if (!double.IsNaN(value.Value) && !isSurplus)
            {
                var seconds = isRegister ? Math.Max(value.Seconds, 60) : value.Seconds;
                raw.Add(new RawValue(channel, value.Time, seconds, value.Value) { IsEstimated = value.IsEstimated });
                lastMinute = value.Time / 60;
            }
        }
    }

    private void OmitCoarse(int seconds, SeriesWarnings warnings)
    {
        var interval = Spacing.Describe(seconds);
        warnings.Add(WarningCode.CoarseInterval, $"values with an interval of {interval} were left out.");
        sink.Omit(Spacing.TooCoarse(interval));
    }
}
