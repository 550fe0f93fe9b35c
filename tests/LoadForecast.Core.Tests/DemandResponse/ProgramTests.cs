using LoadForecast.Core.DemandResponse;
using LoadForecast.Core.DemandResponse.Baselines;
using LoadForecast.Core.DemandResponse.Programs;
using static LoadForecast.Core.Tests.DemandResponse.Planted;

namespace LoadForecast.Core.Tests.DemandResponse;

public class ProgramTests
{
    private static readonly ProgramRules Rules = new() { Strategy = "a", RatePerKwh = 0.25m };

    [Theory]
    [InlineData(Floor.None, 1, -3, -0.5)]
    [InlineData(Floor.Event, 1, -3, 0.25)]
    [InlineData(Floor.Period, 1, -3, 0)]
    [InlineData(Floor.Period, 3, -1, 0.5)]
    [InlineData(Floor.None, 0.01, 0.01, 0.01)]
    [InlineData(Floor.None, -0.01, -0.01, -0.01)]
    internal void The_floor_applies_where_it_says_and_half_a_cent_rounds_away_from_zero(
        Floor floor,
        double first,
        double second,
        double amount
    ) =>
        Assert.Equal((decimal)amount, Payment.Of(Rules with { Floor = floor }, [Result(first), Result(second)]).Amount);

    [Theory]
    [InlineData(0.5, 13)]
    [InlineData(0.51, 10)]
    public void A_meter_under_its_share_of_events_earns_nothing_for_them(double share, double amount)
    {
        var rules = Rules with { AmountPerEvent = 2, AmountPerSeason = 10, MinParticipation = share };

        Assert.Equal(
            (decimal)amount,
            Payment.Of(rules, [Result(4), new("left", On(1), null)], earnsSeason: true).Amount
        );
    }

    [Theory]
    [InlineData(16, 21, 15, 20, true)]
    [InlineData(16, 21, 14.5, 17, false)]
    [InlineData(16, 21, 18, 20.5, false)]
    [InlineData(22, 6, 23, 29, true)]
    [InlineData(22, 6, 2, 4, true)]
    [InlineData(22, 6, 4, 6, false)]
    [InlineData(0, 24, 20, 26, true)]
    public void Hours_go_by_the_programmes_clock_and_may_pass_midnight(
        double from,
        double to,
        double startUtc,
        double endUtc,
        bool isAllowed
    )
    {
        var summerTime = Rules with { TimeZone = "Europe/London", FromHour = from, ToHour = to };

        Assert.Equal(isAllowed, summerTime.Objection(On(30, startUtc, endUtc)) is null);
    }

    [Theory]
    [InlineData(new[] { 4, 9 }, false)]
    [InlineData(new[] { 3, 9 }, true)]
    [InlineData(new[] { 8, 14 }, false)]
    [InlineData(new[] { 5, 15 }, true)]
    [InlineData(new[] { 20, 30, 40 }, false)]
    public void A_call_on_day_ten_keeps_to_any_seven_days_and_to_the_season(int[] otherDays, bool isAllowed)
    {
        var rules = Rules with { MaxEventsPerWeek = 2, MaxEventsPerSeason = 3 };

        Assert.Equal(isAllowed, rules.MayCall([.. otherDays.Select(day => On(day).Start)], On(10).Start));
    }

    [Fact]
    public void A_season_report_finds_the_planted_reduction_and_rebound_and_nothing_on_other_days()
    {
        var load = Load(
            31,
            (day, hour) =>
                (day, hour) switch
                {
                    (24, >= 13 and < 17) => 1,
                    (30, >= 13 and < 17) => 0.5,
                    (24 or 30, 17) => 3,
                    _ => 2,
                },
            [Call(24), Call(30)]
        );
        var method = DayBaseline.By(DayRule.Default);
        EventEffect EffectOn(int day) =>
            EventEffect.Of(load, new($"{day}", On(day), MeterSettlement.Of(load, On(day), method)), method);

        var report = SeasonReport.Of(
            Rules,
            [
                [EffectOn(24), EffectOn(30)],
            ]
        );

        // The two events give 4 and 6 kWh, and Student's t with one degree of freedom is 12.706.
        AssertNear(
            [10, 12.706 * 2, 1.25, 2],
            [report.ReductionKwh, report.MarginKwh, report.MeanKw, report.ReboundKwh],
            0.001
        );
        Assert.Equal((2.5m, 0m), (report.Cost, report.PlaceboCost));
    }

    [Fact]
    public void A_meters_past_rebound_is_measured_beside_its_reduction()
    {
        var load = Load(
            31,
            (day, hour) =>
                (day, hour) switch
                {
                    (24, >= 13 and < 17) => 1,
                    (24, 17 or 18) => 2.5,
                    _ => 2,
                },
            [Call(24), Call(25, "other")]
        );

        Assert.Equal((4, 1), Rebound.InPast(load, "a", On(30).Start, DayBaseline.By(DayRule.Default)));
    }

    private static EventResult Result(double kwh) =>
        new(
            "id",
            On(0),
            new MeterSettlement("m", default, [new Settled(5 + kwh, 5)], null, false, []) { IsMeasured = true }
        );
}
