using LoadForecast.Core.DemandResponse;
using LoadForecast.Core.DemandResponse.Baselines;
using LoadForecast.Core.Series;
using LoadForecast.Testing.DemandResponse;
using static LoadForecast.Core.Tests.DemandResponse.Planted;

namespace LoadForecast.Core.Tests.DemandResponse;

public class BaselineTests
{
    /// <summary>
    /// Day 30 is a Wednesday, and day 33 a Saturday. Day 28 has an event, and day 24 lacks a reading.
    /// </summary>
    [Theory]
    [InlineData("adaptive", 30, new[] { 29, 25, 23, 22, 21, 18, 17, 16, 15, 14 })]
    [InlineData("10-of-10", 30, new[] { 29, 25, 23, 22, 21, 18, 17, 16, 15, 14 })]
    [InlineData("high-5-of-10", 30, new[] { 18, 17, 16, 15, 14 })]
    [InlineData("high-4-of-5", 30, new[] { 25, 23, 22, 21 })]
    [InlineData("adaptive", 33, new[] { 27, 26, 20, 19, 13, 12, 6, 5 })]
    [InlineData("10-of-10", 33, new[] { 27, 26, 20, 19 })]
    [InlineData("high-5-of-10", 33, new[] { 20, 19, 13 })]
    [InlineData("high-4-of-5", 33, new[] { 26, 20 })]
    public void Each_preset_averages_its_ordinary_days_of_the_same_type_and_lists_them(
        string preset,
        int eventDay,
        int[] days
    )
    {
        var load = Load(
            34,
            (day, hour) =>
                (day, hour) is (24, 15) ? double.NaN
                : hour is >= 13 and < 17 ? 100 - day
                : 1,
            [Call(28, "a", 6, 7)]
        );

        var baseline = Of(load, On(eventDay), DayRule.Presets[preset]).Value;

        Assert.Equal(days.Select(day => new DateOnly(2024, 4, 1).AddDays(day)), baseline.Days);
        AssertNear(Enumerable.Repeat(100 - days.Average(), 4), baseline.Kwh);
    }

    /// <summary>The meter uses 2 kWh an hour, but for some hours of the event's day.</summary>
    [Theory]
    [InlineData("10-of-10", 9, 12, 2.2, 2.2)]
    [InlineData("10-of-10", 9, 12, 9, 2.4)]
    [InlineData("10-of-10", 9, 12, 0.1, 1.6)]
    [InlineData("10-of-10", 12, 24, 9, 2)]
    [InlineData("high-5-of-10", 9, 11, 3, 2.5)]
    [InlineData("high-5-of-10", 19, 21, 3, 2.5)]
    [InlineData("high-5-of-10", 11, 19, 9, 2)]
    [InlineData("high-5-of-10", 0, 24, 9, 2.8)]
    [InlineData("high-5-of-10", 0, 24, 0.1, 1.42)]
    [InlineData("high-4-of-5", 9, 10, 11, 5)]
    [InlineData("high-4-of-5", 12, 24, 9, 2)]
    [InlineData("adaptive", 6, 9, 3, 3)]
    [InlineData("adaptive", 6, 9, 9, 4)]
    [InlineData("adaptive", 6, 9, 0, 2)]
    [InlineData("adaptive", 9, 24, 9, 2)]
    public void Each_preset_adjusts_by_its_own_hours_within_its_own_bounds(
        string preset,
        int from,
        int to,
        double kwh,
        double expected
    ) =>
        Assert.Equal(
            expected,
            Of(
                Load(31, (day, hour) => day == 30 && hour >= from && hour < to ? kwh : 2),
                On(30),
                DayRule.Presets[preset]
            ).Value.Kwh[0],
            9
        );

    [Theory]
    [InlineData(true, 1.5)]
    [InlineData(false, 1 + (0.5 * 0.1 / 2.6))]
    public void The_default_follows_the_morning_only_so_far_as_mornings_have_lasted(bool lasts, double expected)
    {
        // The ten days' mornings are 0.5 and 1.5 in turn, so their squares sum to 2.5.
        var load = Load(31, (day, hour) => hour < 13 || lasts
                ? day % 2 == 0
                    ? 1.5
                    : 0.5
                : 1);

        Assert.Equal(expected, Of(load, On(30), DayRule.Default).Value.Kwh[0], 9);
    }

    [Fact]
    public void A_lamp_in_an_empty_house_does_not_scale_the_evening()
    {
        var load = Load(31, (day, hour) => hour is >= 13 and < 17 ? 3
            : day == 30 ? 0.025
            : 0.005);

        Assert.Equal(3 * (1 + (0.02 / 0.75)), Of(load, On(30), DayRule.Default).Value.Kwh[0], 9);
    }

    [Theory]
    [InlineData("adaptive", 2, false)]
    [InlineData("10-of-10", 2.4, true)]
    [InlineData("high-4-of-5", 2 + (2.0 / 3), true)]
    public void Preheating_moves_only_the_named_presets_which_say_so(string preset, double kwh, bool isNoted)
    {
        var load = Load(31, (day, hour) => day == 30 && hour is 11 or 12 ? 4 : 2);

        var baseline = Of(load, On(30), DayRule.Presets[preset]).Value;

        Assert.Equal(kwh, baseline.Kwh[0], 9);
        Assert.Equal(isNoted, baseline.Notes.Codes().Contains("preheating"));
    }

    [Fact]
    public void The_default_follows_a_cold_snap_that_begins_after_its_adjustment_hours()
    {
        static double Celsius(int day, double hour) => day == 30 && hour >= 7 ? -8 : day % 5;
        var hours = Enumerable.Range(0, 31 * 24);
        var weather = new Weather(
            hours.Select(at => new WeatherReading(On(at / 24, at % 24).Start, Celsius(at / 24, at % 24)))
        );
        var load = Load(31, (day, hour) => hour < 13 ? 1 : 3 - (0.2 * Celsius(day, hour)), weather: weather);

        Assert.Equal(3 + (0.2 * 8), Of(load, On(30), DayRule.Default).Value.Kwh[0], 6);
    }

    [Fact]
    public void High_4_of_5_replaces_a_day_under_a_quarter_of_the_mean()
    {
        var load = Load(31, (day, hour) => hour < 13
                ? 1
                : day switch
                {
                    29 => 0.1,
                    22 => 6,
                    _ => 2,
                });

        Assert.Equal(3, Of(load, On(30), DayRule.Presets["high-4-of-5"]).Value.Kwh[0], 9);
    }

    [Fact]
    public void Days_go_by_the_meters_clock_and_holidays()
    {
        // The clocks go back on day 209, and day 147 is a bank holiday.
        var load = Load(
            212,
            (day, hour) => hour == (day < 209 ? 17 : 18) ? 5 : 1,
            meter: new MeterInfo("m", TimeZone: "Europe/London", Holidays: "GB")
        );

        AssertNear([1, 5, 1], Of(load, On(211, 17, 20), DayRule.Default).Value.Kwh);
        Assert.DoesNotContain(new DateOnly(2024, 8, 26), Of(load, On(148), DayRule.Default).Value.Days);
        Assert.Contains(new DateOnly(2024, 8, 26), Of(load, On(152), DayRule.Default).Value.Days);
    }

    [Fact]
    public void Too_few_days_are_noted_and_none_within_45_are_a_refusal()
    {
        var load = Load(3, (_, _) => 1);

        Assert.Contains("few-days", Of(load, On(45), DayRule.Default).Value.Notes.Codes());
        Assert.Equal("no-baseline", Of(load, On(49), DayRule.Default).Reason.Code);
    }

    [Fact]
    public void A_control_group_takes_the_nearest_meters_that_were_not_called_and_follows_what_happened_to_them()
    {
        MeterLoad Home(string id, double size, double surge, params DemandEvent[] events) =>
            Steady(31, events, meter: new MeterInfo(id), times: (day, hour) =>
                size * (day == 30 && hour >= 13 ? surge : 1)
            );
        var own = Home("own", 1, 1.5, Call(30));
        var controls = new ControlGroup(
            [
                own,
                Home("far", 9, 3),
                Home("called", 1, 1.5, Call(30)),
                Home("nearest", 1.1, 1.5),
                Home("near", 1.3, 1.5),
            ],
            On(30),
            DayRule.Default,
            size: 2
        );

        var baseline = controls.BaselineOf(own, own.IntervalsOf(On(30))).Value;

        Assert.Equal(["nearest", "near"], baseline.Meters);
        AssertNear([3, 3, 3, 3], baseline.Kwh);
        Assert.Equal(
            "no-controls",
            new ControlGroup([own], On(30), DayRule.Default).BaselineOf(own, own.IntervalsOf(On(30))).Reason.Code
        );
    }

    [Fact]
    public void The_forecaster_sees_neither_the_event_nor_earlier_ones()
    {
        var load = Steady(45, [.. Enumerable.Range(0, 15).Select(n => Call(2 + (3 * n)))], seconds: 1800);

        AssertNear(Enumerable.Repeat(1.0, 8), ForecasterBaseline.Of(load, load.IntervalsOf(On(44))).Value.Kwh, 0.01);
    }

    [Fact]
    public void A_placebo_finds_a_planted_bias()
    {
        MeterLoad[] meters = [Steady(50, []), Steady(50, [Call(47)], meter: new MeterInfo("other"))];

        var found = Placebo.Run(meters, Placebo.OrdinaryDays(meters, 13, 15), _ =>
            (_, _) => new Baseline([2.2, 2.2], [], [])
        );

        Assert.Equal(8, found.Cases);
        AssertNear([0.1, 0.1, 0.1], [found.Meter.Bias, found.Portfolio.Bias, found.Portfolio.RelativeRmse]);
    }

    private static Answer<Baseline> Of(MeterLoad load, Period period, DayRule rule) =>
        DayBaseline.Of(load, load.IntervalsOf(period), rule);
}
