using System.Runtime.CompilerServices;
using LoadForecast.Core.Series;
using NodaTime;

namespace LoadForecast.Formats.Series;

/// <summary>Turns a meter's samples into readings: instants, lengths, kWh, and one reading to an interval.</summary>
internal sealed class MeterAssembler(SampleSink sink, Func<string, DateTimeZone?>? zoneOf)
{
    private readonly Dictionary<string, DateTimeZone?> _zones = [];

    /// <summary>The interval of the first series that showed one, for series too short to show their own.</summary>
    private int _fileStep;

    public Reading[] Assemble(string id, Span<Sample> samples, WarningLog log)
    {
        var warnings = SeriesWarnings.OfMeter(id, log);
        var series = ByChannel(samples);
        if (series is null)
        {
            var channel = sink.Channels[samples[0].Channel];
            samples = InOrder(id, samples, channel, log);
            return ToReadings(samples, channel, IsRegister(samples, channel, channel.Accumulation), warnings);
        }

        var sorted = series.ConvertAll(one =>
            (one.Channel, Samples: InOrder(id, one.Samples, one.Channel, log).ToArray())
        );

        // A register that hardly moves, such as that of export in winter, is known by its neighbours.
        var anyRegister = sorted.Exists(one => IsRegister(one.Samples, one.Channel, one.Channel.Accumulation));
        var channels = new List<(Channel, Reading[])>();
        foreach (var (channel, values) in sorted)
        {
            var stated =
                anyRegister && channel.Accumulation == Accumulation.Unstated
                    ? Accumulation.Likely
                    : channel.Accumulation;
            channels.Add((channel, ToReadings(values, channel, IsRegister(values, channel, stated), warnings)));
        }

        return ChannelMerger.Merge(channels, warnings);
    }

    private static bool IsRegister(ReadOnlySpan<Sample> samples, Channel channel, Accumulation stated) =>
        !channel.Unit.IsPower() && Registers.Recognise(samples, stated);

    // Null if there is only one channel.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private List<(Channel Channel, Sample[] Samples)>? ByChannel(ReadOnlySpan<Sample> samples)
    {
        foreach (ref readonly var sample in samples)
        {
            if (sample.Channel != samples[0].Channel)
            {
                return Split(samples.ToArray());
            }
        }

        return null;
    }

    private List<(Channel, Sample[])> Split(Sample[] samples)
    {
        var wholes = samples
            .Select(sample => sample.Channel)
            .Distinct()
            .ToDictionary(
                number => number,
                number =>
                    sink.Channels[number] is { IsCircuit: false } channel
                        ? channel with
                        {
                            Part = "",
                        }
                        : sink.Channels[number]
            );
        var kinds = wholes.ToDictionary(
            whole => whole.Key,
            whole => wholes.First(other => other.Value == whole.Value).Key
        );
        var series = new List<(Channel, Sample[])>();
        foreach (var kind in samples.GroupBy(sample => kinds[sample.Channel]).OrderBy(kind => kind.Key))
        {
            // Tariffs that never share a time are labels on one series.
            var parts = kind.GroupBy(sample => sample.Channel).OrderBy(part => part.Key).ToList();
            if (
                parts.Count > 1
                && parts.Sum(part => part.DistinctBy(sample => sample.Time).Count())
                    == kind.DistinctBy(sample => sample.Time).Count()
            )
            {
                series.Add((wholes[kind.Key], [.. kind]));
            }
            else
            {
                series.AddRange(parts.Select(part => (sink.Channels[part.Key], part.ToArray())));
            }
        }

        return series;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<Sample> InOrder(string id, Span<Sample> samples, Channel channel, WarningLog log)
    {
        var warnings = SeriesWarnings.OfMeter(id, log);
        foreach (ref var sample in samples)
        {
            if (sample.Clock != Clock.Utc)
            {
                samples = LocalTimes.Resolve(
                    samples,
                    new WallClock(ZoneFor(id, samples, channel, log)),
                    channel.Stamps,
                    warnings
                );
                break;
            }
        }

        return SampleOrder.Distinct(samples, channel.Doubt, warnings);
    }

    private DateTimeZone ZoneFor(string id, ReadOnlySpan<Sample> samples, Channel channel, WarningLog log)
    {
        var zone = channel.Zone ?? sink.Options.TimeZone;
        if (zone is null && !_zones.TryGetValue(id, out zone))
        {
            zone = _zones[id] = zoneOf?.Invoke(id);
        }

        if (zone is null)
        {
            ClockChange.Refuse(samples, channel.Stamps);
            log.AddZoneAssumed();
        }

        return zone ?? DateTimeZone.Utc;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Reading[] ToReadings(Span<Sample> samples, Channel channel, bool isRegister, SeriesWarnings warnings)
    {
        var stamps = isRegister ? Stamps.Start : channel.Stamps;
        var needsLengths = false;
        foreach (ref var sample in samples)
        {
            sample.Seconds = isRegister ? 0 : sample.Seconds;
            needsLengths |= sample.Seconds <= 0;
        }

        if (needsLengths)
        {
            samples = Spacing.WithoutStrayBlanks(samples);
            Spacing.FillLengths(samples, Step(samples, warnings), stamps);
        }

        if (isRegister && samples.Length > 0)
        {
            if (samples[0].Seconds > UnixTime.Hour && samples[^1].Seconds > UnixTime.Hour)
            {
                OmitCoarse(samples[0].Seconds, warnings);
                return [];
            }

            warnings.Add(
                WarningCode.Register,
                "the values are a running total, so each reading is the rise from one row to the next."
            );
            samples = Registers.Difference(samples, channel.Unit, warnings);
        }

        var readings = GC.AllocateUninitializedArray<Reading>(samples.Length);
        int count = 0,
            coarse = 0,
            overlaps = 0,
            negatives = 0;
        var isOutward = channel.Direction is Direction.Export or Direction.Generation;
        foreach (ref var sample in samples)
        {
            if (double.IsNaN(sample.Value) || sample.Seconds > UnixTime.Hour)
            {
                coarse = coarse == 0 && !double.IsNaN(sample.Value) ? sample.Seconds : coarse;
                continue;
            }

            // An end such as 00:29 is the interval's last minute.
            var start =
                stamps == Stamps.Start
                    ? sample.Time
                    : sample.Time - sample.Seconds + (sample.Seconds >= 300 && sample.Time % 300 == 240 ? 60 : 0);
            var kwh = channel.Unit.ToKwh(Math.Abs(sample.Value), sample.Seconds);
            if (
                count > 0
                && start < readings[count - 1].End
                && !Shorten(readings, ref count, start, sample.Seconds, ref overlaps)
            )
            {
                continue;
            }

            negatives += sample.Value < 0 ? 1 : 0;
            readings[count++] =
                isOutward ? new(start, sample.Seconds, double.NaN, kwh)
                : sample.Value < 0 ? new(start, sample.Seconds, 0, kwh)
                : new(start, sample.Seconds, kwh);
        }

        if (coarse > 0)
        {
            OmitCoarse(coarse, warnings);
        }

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

        return count == readings.Length ? readings : readings[..count];
    }

    // Settles an overlap with the readings so far, and says whether the new one is to be added.
    private static bool Shorten(Reading[] readings, ref int count, long start, int seconds, ref int overlaps)
    {
        overlaps++;
        if (seconds >= readings[count - 1].Seconds)
        {
            return false;
        }

        count--;
        return count == 0 || start >= readings[count - 1].End;
    }

    private void OmitCoarse(int seconds, SeriesWarnings warnings)
    {
        warnings.Add(
            WarningCode.CoarseInterval,
            $"values with an interval of {Spacing.Describe(seconds)} were left out."
        );
        sink.Omit(Spacing.TooCoarse(Spacing.Describe(seconds)));
    }

    private int Step(ReadOnlySpan<Sample> samples, SeriesWarnings warnings)
    {
        var gap = Spacing.UsualGap(samples);
        var isFine = gap is > 0 and <= UnixTime.Hour;
        if (samples.Length < 4 && _fileStep > 0 && !isFine)
        {
            return _fileStep;
        }

        if (isFine || samples.Length >= 4 || gap >= 23 * UnixTime.Hour)
        {
            _fileStep = _fileStep == 0 && isFine ? (int)gap : _fileStep;
            return (int)Math.Min(gap, int.MaxValue);
        }

        var step = UnixTime.Hour;
        foreach (var sample in samples)
        {
            step = Math.Min(
                step,
                Array.Find([UnixTime.Hour, 1800, 900, 300, 60, 1], length => sample.Time % length == 0)
            );
        }

        warnings.Add(
            WarningCode.IntervalAssumed,
            $"too few rows to show their interval, which was taken as {Spacing.Describe(step)}."
        );
        return step;
    }
}
