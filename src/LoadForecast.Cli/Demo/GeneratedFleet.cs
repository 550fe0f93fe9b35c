using System.Globalization;
using LoadForecast.Core.Series;
using LoadForecast.Formats;
using NodaTime;

namespace LoadForecast.Cli.Demo;

/// <summary>
/// Generated households in London's zone, with weather and evening events that some of them respond to. A value depends
/// only on its meter and its time, so files for spans that overlap agree, and a later span continues an earlier one.
/// </summary>
internal sealed class GeneratedFleet(int meters, int intervalSeconds = 1800)
{
    public const string Zone = "Europe/London";

    public const string HeadMeter = "north-head";

    private const double PanelKw = 4;

    // Beside its smart meters, the head meter reads these homes, and the losses of the line.
    private const int UnmeteredHomes = 6;
    private const double Losses = 0.04;

    private static readonly Sun London = new(51.5, -0.1);
    private static readonly string[] Groups = ["north", "south", "riverside"];
    private static readonly string[] Segments = ["family", "couple"];
    private static readonly DateTimeZone Clock = DateTimeZoneProviders.Tzdb[Zone];

    /// <summary>Gives most homes of the group that is never called 4 kW of panels.</summary>
    public bool WithSolar { get; init; }

    /// <summary>Gives the first feeder homes without smart meters, and the <see cref="HeadMeter"/>.</summary>
    public bool WithHeadMeter { get; init; }

    public IReadOnlyList<MeterInfo> Meters { get; } =
    [
        .. Enumerable
            .Range(0, meters)
            .Select(home => new MeterInfo(
                $"home-{home + 1:D3}",
                Groups[home % Groups.Length],
                Segments[home % Segments.Length],
                Zone,
                "GB"
            )),
    ];

    /// <summary>
    /// From 17:00 to 19:00 every third day, on the first two groups in turn. The third is never called, and can serve
    /// as a control.
    /// </summary>
    public static IEnumerable<DemandEvent> Events(long from, long to) =>
        from day in Enumerable.Range((int)(@from / UnixTime.Day), (int)((to - @from) / UnixTime.Day) + 2)
        let called = EventOn(day)
        where called is not null && called.Start >= @from && called.Start < to
        select called;

    /// <summary>What a strategy takes off a home's load, as a share of it.</summary>
    public static double ShareTakenOff(int home, string strategy) =>
        (strategy == "thermostat" ? 0.4 : 0.2) * (0.6 + (0.8 * Uniform(home, 6)));

    public string MetersCsv() =>
        Csv(["meter_id", "group", "segment", "time_zone", "holidays"], Meters, (csv, meter) =>
            csv.Text(meter.Id).Text(meter.Group!).Text(meter.Segment!).Text(meter.TimeZone!).Text(meter.Holidays!)
        );

    public static string HeadMeterCsv() =>
        $"meter_id,group,role,time_zone,holidays\n{HeadMeter},{Groups[0]},head,{Zone},GB\n";

    public string HeadReadingsCsv(long from, long to) =>
        Csv(["timestamp", HeadMeter], Times(from, to, intervalSeconds), (csv, time) =>
            csv.Time(time).Number(FeederKwh(Groups[0], time), 3)
        );

    /// <summary>
    /// A substation with the three groups as its feeders. The first has no more capacity than its usual peak in the
    /// week before an instant, so it is about to overload.
    /// </summary>
    public string NetworkCsv(long now)
    {
        const string Substation = "town";
        double UsualPeakKw(string? group)
        {
            var feeders = group is null ? Groups : [group];
            double KwIn(long hour) =>
                Times(hour, hour + UnixTime.Hour, intervalSeconds)
                    .Sum(time => feeders.Sum(feeder => FeederKwh(feeder, time)));
            return Times(now - (7 * UnixTime.Day), now, UnixTime.Hour).Select(KwIn).Chunk(24).Average(day => day.Max());
        }

        (string Group, string? Parent, double Kw)[] rows =
        [
            (Substation, null, 1.4 * UsualPeakKw(null)),
            (Groups[0], Substation, UsualPeakKw(Groups[0])),
            (Groups[1], Substation, 1.25 * UsualPeakKw(Groups[1])),
            (Groups[2], Substation, 1.6 * UsualPeakKw(Groups[2])),
        ];
        return Csv(["group", "parent", "capacity_kw"], rows, (csv, row) =>
            csv.Text(row.Group).Text(row.Parent).Number(row.Kw, 1)
        );
    }

    public static string WeatherCsv(long from, long to) =>
        Csv(["timestamp", "temperature_c"], Times(from, to, UnixTime.Hour), (csv, time) =>
            csv.Time(time).Number(Celsius(time), 1)
        );

    /// <summary>The same with the irradiance that the panels follow.</summary>
    public static string SunnyWeatherCsv(long from, long to) =>
        Csv(["timestamp", "temperature_c", "ghi_wm2"], Times(from, to, UnixTime.Hour), (csv, time) =>
            csv.Time(time).Number(Celsius(time), 1).Number(GhiWm2(time), 0)
        );

    public static string EventsCsv(long from, long to) => EventsCsv(Events(from, to));

    public static string EventsCsv(IEnumerable<DemandEvent> events) =>
        Csv(["start", "end", "strategy", "group"], events, (csv, called) =>
            csv.Time(called.Start).Time(called.End).Text(called.Strategy).Text(called.Group!)
        );

    /// <summary>The wide form: a column for each meter.</summary>
    public string ReadingsCsv(long from, long to) =>
        Csv(["timestamp", .. Meters.Select(meter => meter.Id)], Times(from, to, intervalSeconds), (csv, time) =>
        {
            csv.Time(time);
            for (var home = 0; home < Meters.Count; home++)
            {
                csv.Number(Kwh(home, time), 3);
            }
        });

    public double Kwh(int home, long time)
    {
        var local = Instant.FromUnixTimeSeconds(time).InZone(Clock);
        var hour = local.Hour + (local.Minute / 60.0);
        var weekend = local.DayOfWeek >= IsoDayOfWeek.Saturday;
        double Peak(double at, double width) => Math.Exp(-Math.Pow((hour - at) / width, 2));

        var habits =
            0.18
            + (0.5 * Peak((weekend ? 9 : 7) + Uniform(home, 1), 1.3))
            + ((0.8 + (0.6 * Uniform(home, 2))) * Peak(17.5 + (2 * Uniform(home, 3)), 2.4))
            + (weekend ? 0.3 * Peak(13, 3) : 0);
        var heating = 0.04 * Uniform(home, 4) * Math.Max(0, 14 - Celsius(time));

        // The second home follows the first an hour later, which the pairing tests should find.
        var mood =
            (0.5 * Wander(home, time, 9 * UnixTime.Hour))
            + (0.7 * (home == 1 ? Jolt(0, time - UnixTime.Hour) : Jolt(home, time)));
        var kw =
            (home % Segments.Length == 0 ? 1.3 : 0.8)
            * (0.6 + Uniform(home, 5))
            * (habits + heating)
            * Math.Exp(mood + (0.3 * (Uniform(home + 1_000_000, time) - 0.5)));
        if (
            EventOn((int)(time / UnixTime.Day)) is { } called
            && called.Overlaps(time, time + 1)
            && home < Meters.Count
            && called.AppliesTo(Meters[home])
        )
        {
            kw *= 1 - ShareTakenOff(home, called.Strategy);
        }

        if (WithSolar && home % Groups.Length == 2 && home % 4 != 3)
        {
            kw -= PanelKw * PanelOutput(time);
        }

        return kw * intervalSeconds / UnixTime.Hour;
    }

    private double FeederKwh(string group, long time)
    {
        var isMeasured = WithHeadMeter && group == Groups[0];
        var homes = Meters.Count + (isMeasured ? UnmeteredHomes * Groups.Length : 0);
        var kwh = Enumerable
            .Range(0, homes)
            .Where(home => Groups[home % Groups.Length] == group)
            .Sum(home => Kwh(home, time));
        return isMeasured ? (1 + Losses) * kwh : kwh;
    }

    private static DemandEvent? EventOn(int day)
    {
        if (day % 3 != 0)
        {
            return null;
        }

        var start = Clock
            .AtLeniently(new LocalDateTime(1970, 1, 1, 17, 0).PlusDays(day))
            .ToInstant()
            .ToUnixTimeSeconds();
        return new DemandEvent(
            start,
            start + (2 * UnixTime.Hour),
            day / 6 % 2 == 0 ? "thermostat" : "peak-price",
            Group: Groups[day / 3 % 2]
        );
    }

    /// <summary>The share of a clear sky's sunshine that the clouds let through.</summary>
    private static double Clearness(long time) => 0.75 + (0.5 * Wander(-2, time, 20 * UnixTime.Hour));

    private static double GhiWm2(long hourStart) => London.ClearSkyWm2(hourStart) * Clearness(hourStart);

    /// <summary>As a share of their rating. They are tilted, so they make much of a low sun.</summary>
    private static double PanelOutput(long time) =>
        Math.Sqrt(London.ClearSkyWm2(time - (UnixTime.Hour / 4)) / 1000) * Clearness(time);

    public static double Celsius(long time)
    {
        var days = (double)time / UnixTime.Day;
        return 11
            - (7 * Math.Cos(2 * Math.PI * (days - 20) / 365.2425))
            - (3 * Math.Cos(2 * Math.PI * (days - 0.15)))
            + (9 * Wander(-1, time, 3 * UnixTime.Day));
    }

    private static double Jolt(int home, long time) => Uniform(home + 2_000_000, time / UnixTime.Hour) - 0.5;

    /// <summary>
    /// Noise from −0.5 to 0.5 that moves in straight lines between random values <paramref name="step"/> seconds
    /// apart.
    /// </summary>
    private static double Wander(int stream, long time, int step) =>
        double.Lerp(
            Uniform(stream + 3_000_000, time / step),
            Uniform(stream + 3_000_000, (time / step) + 1),
            (double)(time % step) / step
        ) - 0.5;

    /// <summary>A fixed number from 0 to 1 for each pair of arguments, by the SplitMix64 finaliser.</summary>
    private static double Uniform(long stream, long index)
    {
        var bits = ((ulong)stream * 0xD1342543DE82EF95) + ((ulong)index * 0x9E3779B97F4A7C15);
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return ((bits ^ (bits >> 31)) >> 11) / (double)(1UL << 53);
    }

    private static IEnumerable<long> Times(long from, long to, int step) =>
        Enumerable.Range(0, (int)((to - from) / step)).Select(at => from + ((long)at * step));

    private static string Csv<T>(string[] header, IEnumerable<T> rows, Action<CsvWriter, T> write)
    {
        using var text = new StringWriter(CultureInfo.InvariantCulture);
        var csv = new CsvWriter(text);
        csv.Header(header);
        foreach (var row in rows)
        {
            write(csv, row);
            csv.EndRow();
        }

        return text.ToString();
    }
}
