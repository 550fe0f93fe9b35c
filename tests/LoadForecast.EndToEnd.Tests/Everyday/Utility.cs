using System.Globalization;
using LoadForecast.Cli.Demo;
using LoadForecast.Core.Series;
using NodaTime;

namespace LoadForecast.EndToEnd.Tests.Everyday;

/// <summary>A generated utility that sends files as real ones do, and remembers what it has sent.</summary>
internal sealed class Utility
{
    /// <summary>From 6 March to 20 April 2024, across London's change to summer time on day 90.</summary>
    public const int FirstDay = 65;
    public const int LastDay = 110;

    public const int Joiner = 19;
    public const int JoinDay = 72;
    public const int Leaver = 18;
    public const int LeaveDay = 75;
    public const int Mover = 4;
    public const int MoveDay = 85;

    /// <summary>The homes before this one report on time throughout.</summary>
    public const int FirstLate = 16;

    private const int HourlyHomes = 2;

    private readonly Dictionary<(int Home, long Start), double> _sent = [];
    private readonly int[] _sentThroughDay = new int[20];

    public GeneratedFleet Fleet { get; } = new(20, 3600);

    public string IdOf(int home) => Fleet.Meters[home].Id;

    public double TrueKwh(int home, long start) => Math.Round(Fleet.Kwh(home, start), 3);

    public IEnumerable<(long Start, double Kwh)> SentOf(int home) =>
        _sent.Where(each => each.Key.Home == home).Select(each => (each.Key.Start, each.Value)).Order();

    /// <summary>The homes that count in a group's total at the start of a day.</summary>
    public IEnumerable<int> MembersOn(int day, string group) =>
        Enumerable
            .Range(0, Fleet.Meters.Count)
            .Where(home => group == MeterInfo.AllGroup || group == GroupOn(day, home))
            .Where(home => home != Joiner || day > JoinDay)
            .Where(home => home != Leaver || day < LeaveDay);

    public async Task SendHistoryAsync(ApiClient api)
    {
        var homes = Enumerable.Range(0, Joiner).ToList();
        await api.UploadAsync("meters", MetersFile(homes, FirstDay));
        await api.UploadAsync("events", GeneratedFleet.EventsCsv(Files.Start, Files.Day(LastDay + 8)));
        await api.UploadAsync("readings", Files.Header + string.Concat(homes.Select(home => RowsUpTo(home, FirstDay))));
    }

    /// <summary>Everything that is sent when a day has ended.</summary>
    public async Task SendDayAsync(ApiClient api, int day)
    {
        if (day is JoinDay or MoveDay)
        {
            await api.UploadAsync("meters", MetersFile([day == JoinDay ? Joiner : Mover], day + 1));
        }

        if (day % 5 == 0)
        {
            await SendHourByHourAsync(api, day);
        }

        // Two homes in twenty report only every third day, up to the day before, so they are one to three days late.
        var onTime = MembersOn(day + 1, MeterInfo.AllGroup)
            .Append(day < LeaveDay ? Leaver : 0)
            .Except([FirstLate, FirstLate + 1]);
        var rows = string.Concat(onTime.Select(home => RowsUpTo(home, day + 1)));
        rows += RowsUpTo(FirstLate + (day % 3), day % 3 < 2 ? day : 0);
        await api.UploadAsync("readings", Files.Header + rows);
        await SendMistakeOrCorrectionAsync(api, day);
    }

    private static IEnumerable<long> HoursOf(int fromDay, int toDay) =>
        Enumerable.Range(0, 24 * Math.Max(0, toDay - fromDay)).Select(hour => Files.Day(fromDay) + (hour * 3600L));

    private string GroupOn(int day, int home) => home == Mover && day > MoveDay ? "north" : Fleet.Meters[home].Group;

    private string MetersFile(IEnumerable<int> homes, int day)
    {
        string ActiveTo(int home) => home == Leaver ? UnixTime.Format(Files.Day(LeaveDay)) : "";
        var rows = homes.Select(home =>
            $"{IdOf(home)},{GroupOn(day, home)},{GeneratedFleet.Zone},GB,{ActiveTo(home)},51.5{home},-0.1\n"
        );
        return "meter_id,group,time_zone,holidays,active_to,latitude,longitude\n" + string.Concat(rows);
    }

    private async Task SendHourByHourAsync(ApiClient api, int day)
    {
        foreach (var start in HoursOf(day, day + 1))
        {
            var rows = Enumerable.Range(0, HourlyHomes).Select(home => Row(home, start, TrueKwh(home, start)));
            await api.UploadAsync("readings", Files.Header + string.Concat(rows));
        }

        Array.Fill(_sentThroughDay, day + 1, 0, HourlyHomes);
    }

    /// <summary>
    /// Once a week a past hour is sent with three times its value, and two days later it is put right.
    /// </summary>
    private async Task SendMistakeOrCorrectionAsync(ApiClient api, int day)
    {
        const int Home = 7;
        if (day % 7 is 3 or 5)
        {
            var start = Files.Day(day - (day % 7)) + (12 * 3600);
            var kwh = TrueKwh(Home, start) * (day % 7 == 3 ? 3 : 1);
            await api.UploadAsync("readings", Files.Header + Row(Home, start, Math.Round(kwh, 3)));
        }
    }

    private string RowsUpTo(int home, int day)
    {
        var from = Math.Max(_sentThroughDay[home], home == Joiner ? JoinDay : 0);
        _sentThroughDay[home] = Math.Max(from, day);
        return string.Concat(HoursOf(from, day).Select(start => Row(home, start, TrueKwh(home, start))));
    }

    /// <summary>Times are on the wall clock, without an offset.</summary>
    private string Row(int home, long start, double kwh)
    {
        _sent[(home, start)] = kwh;
        var local = Instant.FromUnixTimeSeconds(start).InZone(DateTimeZoneProviders.Tzdb[GeneratedFleet.Zone]);
        return string.Create(CultureInfo.InvariantCulture, $"{IdOf(home)},{local.ToDateTimeUnspecified():s},{kwh}\n");
    }
}
