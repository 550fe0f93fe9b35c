using LoadForecast.Core.DemandResponse;
using LoadForecast.Core.Series;
using static LoadForecast.Core.Tests.GeneratedLoad;

namespace LoadForecast.Core.Tests.DemandResponse;

/// <summary>Meters whose every reading is given by a formula. Day 0 is a Monday, and hours are in UTC.</summary>
internal static class Planted
{
    public static Period On(int day, double from = 13, double to = 17) =>
        new(Day(day) + (long)(from * UnixTime.Hour), Day(day) + (long)(to * UnixTime.Hour));

    public static DemandEvent Call(int day, string strategy = "a", double from = 13, double to = 17) =>
        new(On(day, from, to).Start, On(day, from, to).End, strategy);

    /// <param name="kwh">Of the interval that starts on a day at an hour; NaN is not read.</param>
    public static MeterLoad Load(
        int days,
        Func<int, double, double> kwh,
        DemandEvent[] events = null,
        int seconds = 3600,
        MeterInfo meter = null,
        Weather weather = null
    ) =>
        new(
            meter ?? new MeterInfo("m"),
            [
                .. Enumerable
                    .Range(0, days * UnixTime.Day / seconds)
                    .Select(i => i * seconds)
                    .Select(time => new Reading(
                        Start + time,
                        seconds,
                        kwh(time / UnixTime.Day, time % UnixTime.Day / 3600.0)
                    )),
            ],
            events ?? [],
            weather
        );

    /// <summary>
    /// Uses 2 kW, and while it is called half of that under the strategy <c>a</c> and three quarters under any other.
    /// </summary>
    public static MeterLoad Steady(
        int days,
        DemandEvent[] events,
        int seconds = 3600,
        MeterInfo meter = null,
        Func<int, double, double> times = null
    ) =>
        Load(
            days,
            (day, hour) =>
                (times?.Invoke(day, hour) ?? 1)
                * seconds
                / 3600
                * Array
                    .Find(events, each => each.Overlaps(On(day, hour).Start, On(day, hour).Start + 1))
                    ?.Strategy switch
                {
                    null => 2,
                    "a" => 1,
                    _ => 1.5,
                },
            events,
            seconds,
            meter
        );

    public static string[] Codes(this IEnumerable<Note> notes) => [.. notes.Select(note => note.Code)];

    public static void AssertNear(IEnumerable<double> expected, IEnumerable<double> actual, double tolerance = 1e-9) =>
        Assert.Equal(expected, actual, (left, right) => Math.Abs(left - right) <= tolerance);
}
