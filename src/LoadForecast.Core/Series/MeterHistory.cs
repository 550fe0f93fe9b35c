using System.Numerics.Tensors;

namespace LoadForecast.Core.Series;

/// <summary>One meter's import summed to hours, with its calendar, weather and events. Immutable.</summary>
internal sealed record MeterHistory
{
    /// <summary>
    /// Hours more than this long before the last reading are left out, which bounds what a mistyped date costs.
    /// </summary>
    private const long LongestSpan = 3660L * UnixTime.Day;

    private MeterHistory(
        MeterInfo meter,
        long start,
        ReadOnlyMemory<double> kwh,
        GroupWeather weather,
        DemandEvent[] events
    )
    {
        Meter = meter;
        Start = start;
        Kwh = kwh;
        Weather = weather;
        Events = events;
    }

    public MeterInfo Meter { get; init; }

    /// <summary>The start of the first hour, in Unix seconds.</summary>
    public long Start { get; private init; }

    /// <summary>Import in consecutive hours; NaN where an hour was not read whole.</summary>
    public ReadOnlyMemory<double> Kwh { get; private init; }

    /// <summary>Export in the same hours, 0 where none was read. Empty for a meter that has never exported.</summary>
    public ReadOnlyMemory<double> ExportKwh { get; private init; }

    /// <summary>The same hours in parts. Null unless <see cref="WithParts"/> has found some.</summary>
    public HourParts? Parts { get; private init; }

    public GroupWeather Weather { get; init; }

    /// <summary>The events that were called on this meter.</summary>
    public DemandEvent[] Events { get; init; }

    /// <summary>The time on each side of an event that is not ordinary load either, in seconds.</summary>
    public long EventMargin { get; init; } = EventHour.MarginSeconds;

    /// <summary>What is known ahead about it, in order of name.</summary>
    public MeterInput[] Inputs { get; init; } = [];

    /// <summary>In the order in which they were made.</summary>
    public Override[] Overrides { get; init; } = [];

    /// <summary>When a head meter measured other than its ordinary load, in a transfer or an event, in Unix seconds.</summary>
    public (long Start, long End)[] Switched { get; init; } = [];

    /// <summary>Drops Saturdays and Sundays, so that Monday follows Friday.</summary>
    public bool WeekdaysOnly { get; init; }

    /// <summary>The mean load of the meter's group, where a model reads it and the caller has it.</summary>
    public MeterHistory? GroupLoad { get; init; }

    /// <summary>The first instant that is not known, in Unix seconds.</summary>
    public long Origin => Start + ((long)Kwh.Length * UnixTime.Hour);

    /// <summary>True where there is no complete hour.</summary>
    public bool IsEmpty => Kwh.IsEmpty;

    public LocalCalendar Calendar => LocalCalendar.For(Meter);

    /// <summary>
    /// Sums readings, in order of start, to hours, without any <see cref="StrayDates"/>. Of
    /// <paramref name="events"/>, those of other meters are ignored.
    /// </summary>
    /// <param name="hourStart">The start of any one hour, where the hours are not to be the meter's own.</param>
    public static MeterHistory From(
        MeterInfo meter,
        ReadOnlySpan<Reading> readings,
        Weather? weather = null,
        IEnumerable<DemandEvent>? events = null,
        long? hourStart = null
    )
    {
        readings = WithImportIfExportOnly(readings);
        var last =
            StrayDates.SoundCount(readings, reading => (reading.Start, reading.End, reading.HasImport ? 1 : 0)) - 1;
        while (last >= 0 && !readings[last].HasImport)
        {
            last--;
        }

        if (last < 0)
        {
            return FromHours(meter, 0, [], weather, events);
        }

        // Hours follow the meter's clock, which may be half an hour off UTC, unless that would cut its readings in two.
        var latest = readings[last];
        var clock = -LocalCalendar.For(meter).OffsetSeconds(latest.Start);
        var ownPhase =
            latest.Seconds >= UnixTime.Hour || (latest.Start - clock) % Math.Max(1, latest.Seconds) != 0
                ? latest.Start
                : clock;
        var phase = hourStart ?? ownPhase;
        var earliest = Math.Max(readings[0].Start, latest.End - LongestSpan);
        var start = earliest - ((((earliest - phase) % UnixTime.Hour) + UnixTime.Hour) % UnixTime.Hour);
        var hours = (int)((latest.End - start) / UnixTime.Hour);
        var history = FromHours(meter, start, SumToHours(readings, start, hours), weather, events);
        return history with { ExportKwh = SumExport(readings, history.Start, history.Kwh.Length) };
    }

    /// <summary>Takes hourly kWh as they are, NaN for a missing hour.</summary>
    public static MeterHistory FromHours(
        MeterInfo meter,
        long start,
        double[] kwh,
        Weather? weather = null,
        IEnumerable<DemandEvent>? events = null
    )
    {
        var first = Math.Max(0, Array.FindIndex(kwh, double.IsFinite));
        var end = Array.FindLastIndex(kwh, double.IsFinite) + 1;
        return new MeterHistory(
            meter,
            start + ((long)first * UnixTime.Hour),
            kwh.AsMemory(first, end - first),
            (weather ?? Series.Weather.None).For(meter),
            [.. (events ?? []).Where(called => called.AppliesTo(meter))]
        );
    }

    /// <summary>
    /// The hours that ended by <paramref name="time"/>. Nothing later can be reached from the result.
    /// </summary>
    public MeterHistory Before(long time) => In(..HoursUntil(time)) with { GroupLoad = GroupLoad?.Before(time) };

    /// <summary>The hours that end after <paramref name="time"/>.</summary>
    public MeterHistory Since(long time) => In(HoursUntil(time)..);

    /// <summary>Keeps the parts of its hours too, which a forecast of minutes needs.</summary>
    /// <param name="readings">Those that it was made from.</param>
    public MeterHistory WithParts(ReadOnlySpan<Reading> readings) => this with { Parts = HourParts.Of(readings, this) };

    /// <summary>Other hourly kWh, with this meter's calendar and weather, and no events.</summary>
    public MeterHistory WithLoad(long start, double[] kwh) => new(Meter, start, kwh, Weather, []);

    /// <summary>The history up to its last hour that was read.</summary>
    public MeterHistory WithoutTrailingGap() => In(..(Kwh.Span.LastIndexOfAnyExcept(double.NaN) + 1));

    /// <summary>The same hours with other values as their load, and no export.</summary>
    public MeterHistory WithKwh(double[] kwh) => this with { Kwh = kwh, ExportKwh = default, Parts = null };

    /// <summary>The same hours with other values as their import and their export.</summary>
    public MeterHistory WithFlows(double[] kwh, double[] exportKwh) => WithKwh(kwh) with { ExportKwh = exportKwh };

    /// <summary>With its origin at an instant: cut there, or followed by hours that were not read.</summary>
    public MeterHistory EndingAt(long time)
    {
        var missing = (int)((time - Origin) / UnixTime.Hour);
        return missing <= 0
            ? Before(time)
            : WithFlows(
                [.. Kwh.Span, .. Enumerable.Repeat(double.NaN, missing)],
                ExportKwh.IsEmpty ? [] : [.. ExportKwh.Span, .. new double[missing]]
            );
    }

    /// <summary>The same hours with a quantity as their load.</summary>
    public MeterHistory As(Quantity quantity)
    {
        if (quantity == Quantity.Import || (quantity == Quantity.Net && ExportKwh.IsEmpty))
        {
            return this;
        }

        var kwh = Kwh.ToArray();
        for (var hour = 0; hour < kwh.Length; hour++)
        {
            kwh[hour] = quantity.Of(kwh[hour], ExportKwh.IsEmpty ? 0 : ExportKwh.Span[hour]);
        }

        return WithKwh(kwh) with
        {
            Parts = Parts?.As(quantity),
        };
    }

    /// <summary>The kWh of an hour, or of a part of one; NaN where it is not known.</summary>
    public double At(long start, int seconds)
    {
        if (seconds == UnixTime.Hour)
        {
            return At(start);
        }

        var count = seconds * (Parts?.PerHour ?? 0) / UnixTime.Hour;
        if (count == 0 || start < Start || start + seconds > Origin)
        {
            return double.NaN;
        }

        var first = (int)((start - Start) * Parts!.PerHour / UnixTime.Hour);
        return TensorPrimitives.Sum(Parts.Kwh.Span.Slice(first, count));
    }

    /// <summary>The kWh of the hour that holds <paramref name="time"/>; NaN where it is not known.</summary>
    public double At(long time) =>
        time >= Start && time < Origin ? Kwh.Span[(int)((time - Start) / UnixTime.Hour)] : double.NaN;

    /// <summary>As <see cref="At(long, int)"/>, but an hour of another clock takes its share of two of the meter's own.</summary>
    public double During(long start, int seconds)
    {
        var intoHour = (double)((start - Start) % UnixTime.Hour) / UnixTime.Hour;
        return seconds == UnixTime.Hour && intoHour > 0
            ? double.Lerp(At(start), At(start + UnixTime.Hour), intoHour)
            : At(start, seconds);
    }

    /// <summary>The export of the hour that holds <paramref name="time"/>; 0 where none was read.</summary>
    public double ExportAt(long time) =>
        !ExportKwh.IsEmpty && time >= Start && time < Origin
            ? ExportKwh.Span[(int)((time - Start) / UnixTime.Hour)]
            : 0;

    /// <summary>As <see cref="At(long)"/>, but NaN in and beside an event, since forecasts are of ordinary load.</summary>
    public double OrdinaryAt(long hourStart)
    {
        var kwh = At(hourStart);
        return double.IsNaN(kwh) || HasEventIn(hourStart) ? double.NaN : kwh;
    }

    /// <summary>Whether an hour is in an event, or in its preheating or rebound, or <see cref="Switched"/>.</summary>
    public bool HasEventIn(long hourStart) =>
        Array.Exists(Switched, span => span.Start < hourStart + UnixTime.Hour && hourStart < span.End)
        || Array.Exists(Events, called =>
            called.Overlaps(hourStart - EventMargin, hourStart + UnixTime.Hour + EventMargin)
        );

    private static double[] SumToHours(ReadOnlySpan<Reading> readings, long start, int hours)
    {
        var kwh = new double[hours];
        var covered = new int[hours];
        foreach (var reading in readings)
        {
            for (
                var from = Math.Max(reading.Start, start);
                reading.HasImport && from < reading.End && (from - start) / UnixTime.Hour < hours;

            )
            {
                var hour = (int)((from - start) / UnixTime.Hour);
                var seconds = (int)(Math.Min(reading.End, start + ((hour + 1L) * UnixTime.Hour)) - from);
                kwh[hour] +=
                    seconds == reading.Seconds ? reading.ImportKwh : reading.ImportKwh * seconds / reading.Seconds;
                covered[hour] += seconds;
                from += seconds;
            }
        }

        for (var hour = 0; hour < hours; hour++)
        {
            // Readings of different lengths can overlap; the hour then takes their mean power.
            kwh[hour] =
                covered[hour] < UnixTime.Hour ? double.NaN : kwh[hour] * ((double)UnixTime.Hour / covered[hour]);
        }

        return kwh;
    }

    /// <summary>A meter that has only ever been read for export, such as a solar farm's, imports nothing.</summary>
    private static ReadOnlySpan<Reading> WithImportIfExportOnly(ReadOnlySpan<Reading> readings)
    {
        foreach (var reading in readings)
        {
            if (reading.HasImport)
            {
                return readings;
            }
        }

        return Array.ConvertAll(readings.ToArray(), reading =>
            reading.HasExport ? reading with { ImportKwh = 0 } : reading
        );
    }

    private static double[] SumExport(ReadOnlySpan<Reading> readings, long start, int hours)
    {
        var exports = false;
        for (var i = 0; i < readings.Length && !exports; i++)
        {
            exports = readings[i].ExportKwh > 0;
        }

        if (!exports)
        {
            return [];
        }

        var asImport = Array.ConvertAll(readings.ToArray(), reading =>
            reading with
            {
                ImportKwh = reading.HasExport ? reading.ExportKwh : 0,
            }
        );
        var kwh = SumToHours(asImport, start, hours);
        kwh.AsSpan().Replace(double.NaN, 0);
        return kwh;
    }

    private MeterHistory In(Range hours) =>
        this with
        {
            Start = Start + ((long)hours.Start.Value * UnixTime.Hour),
            Kwh = Kwh[hours],
            ExportKwh = ExportKwh.IsEmpty ? ExportKwh : ExportKwh[hours],
            Parts = Parts?.In(hours),
        };

    private int HoursUntil(long time) => (int)Math.Clamp((time - Start) / UnixTime.Hour, 0, Kwh.Length);
}
