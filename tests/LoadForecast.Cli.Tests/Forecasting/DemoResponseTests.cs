using LoadForecast.Cli.Demo;
using LoadForecast.Core.DemandResponse;
using LoadForecast.Core.DemandResponse.Baselines;
using LoadForecast.Core.DemandResponse.Planning;
using LoadForecast.Core.DemandResponse.Prediction;
using LoadForecast.Core.Series;

namespace LoadForecast.Cli.Tests.Forecasting;

/// <summary>The demo's fleet depends on the day on which it is run, so these try a year of it.</summary>
public class DemoResponseTests
{
    /// <summary>2027-01-01T00:00:00Z.</summary>
    private const long Start = 1_798_761_600;

    private static readonly MeterLoad[] Year = Generate();

    [Fact]
    public void On_any_day_a_plan_for_the_manuals_kilowatt_tomorrow_evening_is_within_reach() =>
        Assert.All(Enumerable.Range(0, 43), round =>
        {
            var now = Start + ((70 + (round * 8L) + (round / 3)) * UnixTime.Day);
            var evening = now + (41 * UnixTime.Hour) - Year[0].Calendar.OffsetSeconds(now + (41 * UnixTime.Hour));
            var goal = new PlanGoal(new Period(evening, evening + (2 * UnixTime.Hour)), 1);
            var known = Year.Select(load => new MeterLoad(
                load.Meter,
                [.. load.Before(now).Readings.Span[^(70 * 48)..]],
                load.Events
            ));

            var plan = DispatchPlan.For(
                goal,
                [.. known.Select(load => (load.Meter.Id, Candidate.Of(load, goal.Period, DayRule.Default)))]
            );

            Assert.True(plan.MeetsTarget, $"{UnixTime.Format(now)}: {plan.FirmKw} kW");
        });

    [Fact]
    public void Predicted_and_settled_reductions_agree_with_those_that_were_planted()
    {
        var (predicted, settled, planted) = (0.0, 0.0, 0.0);
        foreach (
            var (load, called) in Year.SelectMany(
                load => load.Events.Skip(10).Take(20),
                (load, called) => (load, called)
            )
        )
        {
            var made = MeterPrediction
                .Of(
                    EventHistory.Of(load, Period.Of(called), called.Strategy, DayRule.Default).Value,
                    ReductionMethods.Auto,
                    () => GroupResponse.None
                )
                .Value;
            var found = MeterSettlement.Of(load, Period.Of(called), DayBaseline.By(DayRule.Default)).Total;
            var share = GeneratedFleet.ShareTakenOff(Array.IndexOf(Year, load), called.Strategy);
            (predicted, settled, planted) = (
                predicted + made.BaselineKwh.Sum() - made.ReducedKwh.Sum(),
                settled + found.ReductionKwh,
                planted + (found.ActualKwh * share / (1 - share))
            );
        }

        Assert.True(
            Math.Abs((predicted / planted) - 1) < 0.1 && Math.Abs((settled / planted) - 1) < 0.1,
            $"{predicted} predicted, {settled} settled, {planted} planted"
        );
    }

    private static MeterLoad[] Generate()
    {
        const int Days = 430;
        var (fleet, events) = (
            new GeneratedFleet(36),
            GeneratedFleet.Events(Start, Start + (Days * UnixTime.Day)).ToList()
        );
        return
        [
            .. fleet.Meters.Select(
                (meter, home) =>
                    new MeterLoad(
                        meter,
                        [
                            .. Enumerable
                                .Range(0, Days * 48)
                                .Select(i => Start + (i * 1800L))
                                .Select(time => new Reading(time, 1800, fleet.Kwh(home, time))),
                        ],
                        events
                    )
            ),
        ];
    }
}
