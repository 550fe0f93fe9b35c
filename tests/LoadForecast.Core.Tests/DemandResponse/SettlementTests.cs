using LoadForecast.Core.DemandResponse;
using LoadForecast.Core.DemandResponse.Baselines;
using LoadForecast.Core.Series;
using static LoadForecast.Core.Tests.DemandResponse.Planted;

namespace LoadForecast.Core.Tests.DemandResponse;

public class SettlementTests
{
    [Fact]
    public void Meters_of_different_intervals_add_up_on_the_longest_and_a_negative_reduction_counts_against_the_rest()
    {
        MeterSettlement[] meters =
        [
            Settle(Steady(31, [Call(30)], seconds: 900)),
            Settle(Load(31, (day, hour) => day == 30 && hour >= 13 ? 2.25 : 2)),
        ];

        var total = Settlement.Of(meters);

        AssertNear([4, -1], meters.Select(meter => meter.Total.ReductionKwh));
        AssertNear([0.75, 0.75, 0.75, 0.75], total.Points.Select(point => point.ReductionKwh));
        Assert.Equal((new Settled(16, 13), false), (total.Total, total.IsProvisional));
    }

    [Fact]
    public void A_missing_reading_is_no_reduction_and_makes_the_settlement_provisional()
    {
        var gapped = Settle(Steady(31, [Call(30)], times: (day, hour) => (day, hour) is (30, 14) ? double.NaN : 1));

        var total = Settlement.Of([gapped, Settle(Steady(31, [Call(30)])), Settle(Steady(30, [Call(30)]))]);

        Assert.Equal(["readings-missing"], gapped.Notes.Codes());
        Assert.Equal((new Settled(14, 7), true), (total.Total, total.IsProvisional));
        Assert.Equal([2, 1, 2, 2], total.Counted);
    }

    [Fact]
    public void It_is_provisional_until_the_hours_after_the_event_that_its_baseline_needs_are_read()
    {
        var load = Steady(31, [Call(30)]);

        Assert.True(Settle(load.Before(On(30).End), "high-5-of-10").IsProvisional);
        Assert.False(Settle(load.Before(On(30).End)).IsProvisional);
        Assert.False(Settle(load, "high-5-of-10").IsProvisional);
    }

    [Fact]
    public void A_meter_without_a_baseline_shows_its_load_and_is_left_out_of_the_total()
    {
        var young = Settle(Steady(31, [Call(30)], times: (day, _) => day < 30 ? double.NaN : 1));

        Assert.Equal((new Settled(double.NaN, 4), "no-baseline"), (young.Total, Assert.Single(young.Notes).Code));
        Assert.Equal(new Settled(8, 4), Settlement.Of([young, Settle(Steady(31, [Call(30)]))]).Total);
    }

    [Fact]
    public void An_hour_that_two_half_hour_events_touch_is_credited_to_the_first()
    {
        DemandEvent[] halves = [Call(30, "a", 13, 13.5), Call(30, "a", 13.5, 14)];
        var load = Steady(31, halves);

        var settled = Array.ConvertAll(halves, half =>
            MeterSettlement.Of(load, Period.Of(half), DayBaseline.By(DayRule.Default))
        );

        AssertNear([1, 0], settled.Select(each => each.Total.ReductionKwh));
        Assert.Contains("credited-elsewhere", settled[1].Notes.Codes());
    }

    [Theory]
    [InlineData(null, Participation.Called, "older")]
    [InlineData("winter", Participation.Called, "newer")]
    [InlineData(null, Participation.LeftLate, "newer")]
    internal void Of_two_events_with_one_window_one_is_credited(
        string? newersProgram,
        Participation inOlder,
        string credited
    )
    {
        var older = Call(30) with { Source = new("older", 1, null, inOlder) };
        var newer = Call(30) with { Source = new("newer", 2, newersProgram, Participation.Called) };
        var load = Steady(31, [newer, older]);
        double KwhOf(string id) =>
            MeterSettlement.Of(load, On(30), DayBaseline.By(DayRule.Default), id).Total.ReductionKwh;

        Assert.Equal(4, KwhOf(credited), 9);
        Assert.True(inOlder != Participation.Called || KwhOf(credited == "older" ? "newer" : "older") == 0);
    }

    [Fact]
    public void A_meter_that_is_taken_out_in_mid_event_is_credited_only_while_it_was_in_service()
    {
        var meter = new MeterInfo("m", ActiveTo: On(30, 15).Start);

        var settled = Settle(
            Steady(31, [Call(30)], meter: meter, times: (day, hour) => day == 30 && hour >= 15 ? 0 : 1)
        );

        Assert.Equal((2, false), (settled.Total.ReductionKwh, settled.IsProvisional));
        Assert.Contains("not-active", settled.Notes.Codes());
    }

    private static MeterSettlement Settle(MeterLoad load, string preset = DayRule.DefaultName) =>
        MeterSettlement.Of(load, On(30), DayBaseline.By(DayRule.Presets[preset]));
}
