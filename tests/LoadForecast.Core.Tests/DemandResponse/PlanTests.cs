using LoadForecast.Core.DemandResponse;
using LoadForecast.Core.DemandResponse.Baselines;
using LoadForecast.Core.DemandResponse.Planning;
using LoadForecast.Core.Numerics;
using LoadForecast.Core.Series;
using LoadForecast.Testing.DemandResponse;
using static LoadForecast.Core.Tests.DemandResponse.Planted;

namespace LoadForecast.Core.Tests.DemandResponse;

[Trait("Category", "Slow")]
public class PlanTests
{
    private static readonly DemandEvent[] Trials =
    [
        Call(8),
        Call(10, "b"),
        Call(15),
        Call(17, "b"),
        Call(22),
        Call(24, "b"),
    ];

    [Fact]
    public void The_search_finds_as_few_meters_as_brute_force_or_comes_as_near()
    {
        var met = 0;
        for (var seed = 0; seed < 120; seed++)
        {
            var random = new SeededRandom(seed);
            var (meters, targetKw) = (RandomOffers(random, 6), 0.2 + (4 * random.NextDouble()));
            var portfolio = new Portfolio(3, new ErrorModel(random.NextDouble(), 0.8, 0.4, 10), 0.9);
            var every = meters.Aggregate(
                (List<Offer[]>)
                    [
                        [],
                    ],
                (plans, offers) =>
                    [.. plans, .. plans.SelectMany(plan => offers.Select(offer => (Offer[])[.. plan, offer]))]
            );
            var fewest = every.Where(plan => portfolio.Holding(plan).Meets(targetKw)).Min(plan => (int?)plan.Length);

            var chosen = PlanSearch.Choose(meters, portfolio, targetKw);

            Assert.Distinct(chosen.Select(offer => offer.MeterId));
            Assert.Equal(fewest, portfolio.Meets(targetKw) ? chosen.Count : null);
            var firmKw = portfolio.FirmKw();
            Assert.True(
                fewest is not null || !every.Exists(plan => portfolio.Holding(plan).Meets(firmKw + 1e-3)),
                $"Seed {seed}"
            );
            met += fewest is null ? 0 : 1;
        }

        Assert.InRange(met, 30, 90);
    }

    [Theory]
    [InlineData(30)]
    [InlineData(400)]
    public void Among_too_many_meters_to_branch_the_search_stays_near_the_fewest_that_could_do(double targetKw)
    {
        Offer[][] meters =
        [
            .. RandomOffers(new SeededRandom(1), 1000)
                .Select(offers => Array.ConvertAll(offers, offer => offer with { SpreadKw = [0, 0, 0] })),
        ];
        var portfolio = new Portfolio(3, new ErrorModel(0.3, 0.5, 0.5, 10), 0.9);

        var chosen = PlanSearch.Choose(meters, portfolio, targetKw);

        // No fewer meters reach the target even on average.
        var largest = meters.Select(offers => offers.Max(offer => offer.MeanKw.Average())).OrderDescending().ToList();
        var fewest = Enumerable.Range(1, largest.Count).First(count => largest.Take(count).Sum() >= targetKw);
        Assert.InRange(chosen.Count, fewest, (fewest * 1.02) + 1);
        Assert.All([0, 1, 2], i => Assert.True(chosen.Sum(offer => offer.MeanKw[i]) >= targetKw));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.6)]
    public void The_firm_reduction_is_reached_in_every_interval_as_often_as_simulated_errors_say(double correlation)
    {
        var random = new SeededRandom(1);
        var offers = Array.ConvertAll(RandomOffers(random, 8), each => each[0]);
        var firmKw = new Portfolio(3, new ErrorModel(correlation, 0.5, 0.5, 100_000), 0.9).Holding(offers).FirmKw();

        double[] Errors() =>
            random.NextNormal() is var lasting
                ? [.. Enumerable.Range(0, 3).Select(_ => (lasting + random.NextNormal()) / Math.Sqrt(2))]
                : [];
        var reached = Enumerable
            .Range(0, 20_000)
            .Count(_ =>
            {
                var (common, own) = (Errors(), Array.ConvertAll(offers, _ => Errors()));
                return Enumerable
                    .Range(0, 3)
                    .All(i =>
                        firmKw
                        <= offers
                            .Select(
                                (offer, m) =>
                                    offer.MeanKw[i]
                                    + (
                                        offer.SpreadKw[i]
                                        * (
                                            (Math.Sqrt(correlation) * common[i])
                                            + (Math.Sqrt(1 - correlation) * own[m][i])
                                        )
                                    )
                            )
                            .Sum()
                    );
            });

        Assert.Equal(0.9, reached / 20_000.0, 0.01);
    }

    [Theory]
    [InlineData(0, 12)]
    [InlineData(0.1, 12)]
    [InlineData(0.05, 30)]
    public void A_plan_at_90_percent_delivers_about_nine_times_in_ten_on_generated_fleets(double common, int pastEvents)
    {
        var plans = Enumerable
            .Range(0, 300)
            .Select(seed => new ResponsiveFleet(seed, 12, pastEvents, common).Try(0.9))
            .OfType<Delivery>()
            .ToList();

        Assert.True(plans.Count > 150);
        Assert.InRange(plans.Average(plan => plan.IsDelivered ? 1 : 0), 0.85, 0.97);
        Assert.Equal(1, plans.Sum(plan => plan.SettledKwh) / plans.Sum(plan => plan.ExpectedKwh), 0.05);
    }

    [Fact]
    public void Errors_that_meters_share_are_found_and_lower_what_a_fleet_can_promise()
    {
        var plans = Array.ConvertAll([0, 0.15], common =>
            new ResponsiveFleet(1, 250, 30, common) is var fleet
                ? DispatchPlan.For(new PlanGoal(fleet.Next, 1e6), fleet.Candidates())
                : null
        );

        Assert.InRange(plans[0].Correlation, 0, 0.03);
        Assert.InRange(plans[1].Correlation, 0.25, 0.7);
        Assert.True(plans[1].FirmKw < 0.8 * plans[0].FirmKw);
    }

    [Fact]
    public void The_target_must_be_met_in_every_interval_and_not_on_average()
    {
        MeterLoad[] fleet =
        [
            Meter("early", hour => hour < 15 ? 10 : 0.1),
            Meter("late", hour => hour is >= 15 and < 17 ? 3 : 0.1),
        ];

        Assert.Equal(["early", "late"], Plan(new PlanGoal(On(30), 2), fleet).Offers.Select(offer => offer.MeterId));
    }

    [Theory]
    [InlineData(null, "a", 1, 3.0)]
    [InlineData("b", "b", 2, 2.5)]
    public void Each_meter_gets_the_best_of_the_allowed_strategies(
        string? allowed,
        string expected,
        int meters,
        double kw
    )
    {
        var plan = Plan(
            new PlanGoal(On(30), 2.4, Strategies: allowed is null ? null : [allowed]),
            Meter("small", _ => 1),
            Meter("middle", _ => 2),
            Meter("large", _ => 3)
        );

        Assert.Equal(Enumerable.Repeat(expected, meters), plan.Offers.Select(offer => offer.Strategy));
        AssertNear([kw, kw, 4 * kw], [plan.FirmKw, plan.ReductionKw[0].Mean, plan.ReductionKwh.Mean], 1e-4);
    }

    [Fact]
    public void A_target_out_of_reach_gets_every_meter_that_helps_and_the_others_are_listed_with_their_reasons()
    {
        MeterLoad[] fleet =
        [
            Meter("good", _ => 3),
            Load(
                30,
                (day, hour) =>
                    Array.Exists(Trials, trial => trial.Overlaps(On(day, hour).Start, On(day, hour).Start + 1)) ? 3 : 2,
                Trials,
                meter: new MeterInfo("contrary")
            ),
            Steady(30, [], meter: new MeterInfo("new")),
            Steady(30, [Call(8, "b")], meter: new MeterInfo("other")),
            Steady(30, [.. Trials, Call(30, "a", 16, 18)], meter: new MeterInfo("busy")),
            Steady(0, [], meter: new MeterInfo("silent")),
        ];

        var plan = Plan(new PlanGoal(On(30), 50, Strategies: ["a"]), fleet);

        Assert.Equal((false, "good"), (plan.MeetsTarget, Assert.Single(plan.Offers).MeterId));
        Assert.Equal(3, plan.FirmKw, 1e-3);
        Assert.Equal(
            ["new no-past-events", "other strategy-untried", "busy already-called", "silent no-readings"],
            plan.Unestimated.Select(each => $"{each.MeterId} {each.Reason.Code}")
        );
    }

    [Fact]
    public void Where_nothing_can_be_promised_the_plan_is_the_one_that_expects_most()
    {
        var fleet = new ResponsiveFleet(1, Meters: 3, Own: 0.4);

        var plan = DispatchPlan.For(new PlanGoal(fleet.Next, 1, 0.99), fleet.Candidates());

        Assert.True(plan is { MeetsTarget: false, FirmKw: < 0, Offers.Count: > 0, ReductionKwh.Mean: > 0 }, $"{plan}");
    }

    [Fact]
    public void Out_of_reach_one_steady_home_is_not_preferred_to_many_that_expect_far_more()
    {
        var noisy = new ResponsiveFleet(1, Meters: 4, Own: 0.5);
        var tiny = new Candidate(
            new MeterInfo("tiny"),
            new Intervals(noisy.Next.Start, 1800, 4),
            [1, 1, 1, 1],
            [0.05, 0.05, 0.05, 0.05],
            [new MeterResponse("deep", 9, 0.3, 0.001) { Shape = new double[4] }],
            IsCalled: false
        );

        var plan = DispatchPlan.For(new PlanGoal(noisy.Next, 50), [.. noisy.Candidates(), ("tiny", tiny)]);

        Assert.InRange(plan.Offers.Count, 3, 5);
    }

    [Fact]
    public void A_strategy_that_raises_the_fleets_load_is_not_offered_to_a_home_that_was_lucky_under_it()
    {
        MeterLoad Home(int number, double factor) =>
            Load(
                30,
                (day, hour) =>
                    (day is 10 or 17 or 24 && hour is >= 13 and < 17 ? factor : 1)
                    * (2 + (0.4 * new SeededRandom(number, day, (int)hour).NextNormal())),
                [Call(10, "cheap"), Call(17, "cheap"), Call(24, "cheap")],
                meter: new MeterInfo($"{number}")
            );

        var plan = Plan(new PlanGoal(On(30), 1), Home(1, 1.4), Home(2, 1.4), Home(3, 0.9));

        Assert.Empty(plan.Offers);
        Assert.All(plan.Unestimated, each => Assert.Equal("no-reduction", each.Reason.Code));
    }

    [Fact]
    public void Three_events_at_one_hour_do_not_outweigh_a_dozen_an_hour_later()
    {
        DemandEvent[] events =
        [
            .. Enumerable
                .Range(0, 15)
                .Select(n => n < 3 ? Call(14 + (2 * n), "a", 13, 15) : Call(14 + (2 * n), "a", 14, 16)),
        ];
        double Kwh(int day, double hour) =>
            Array.FindIndex(events, each => each.Overlaps(On(day, hour).Start, On(day, hour).Start + 1)) switch
            {
                < 0 => 2,
                < 3 => 0.4,
                _ => 1.6,
            };
        double ShareAt(int hour) =>
            Candidate.Of(Load(45, Kwh, events), On(45, hour, hour + 2), DayRule.Default).Value.Responses[0].Share;

        Assert.Equal(ShareAt(14), ShareAt(13), 0.03);
    }

    [Fact]
    public void A_programmes_plan_calls_the_meters_that_have_been_called_least()
    {
        var calls = new Dictionary<string, int> { ["large"] = 2, ["middle"] = 1 };

        var plan = Plan(
            new PlanGoal(On(30), 2.4) { CallsSoFar = calls },
            Meter("small", _ => 1),
            Meter("middle", _ => 2),
            Meter("large", _ => 3)
        );

        Assert.Equal(["middle", "small"], plan.Offers.Select(offer => offer.MeterId));
    }

    private static MeterLoad Meter(string id, Func<double, double> size) =>
        Steady(30, Trials, meter: new MeterInfo(id), times: (_, hour) => size(hour));

    private static DispatchPlan Plan(PlanGoal goal, params MeterLoad[] fleet) =>
        DispatchPlan.For(
            goal,
            [.. fleet.Select(load => (load.Meter.Id, Candidate.Of(load, goal.Period, DayRule.Default)))]
        );

    private static Offer[][] RandomOffers(SeededRandom random, int meters)
    {
        double[] Three(double from, double to) =>
            [.. Enumerable.Range(0, 3).Select(_ => double.Lerp(from, to, random.NextDouble()))];
        return
        [
            .. Enumerable
                .Range(0, meters)
                .Select(meter =>
                    Enumerable
                        .Range(0, 1 + random.Next(2))
                        .Select(strategy => new Offer($"{meter}", $"{strategy}", 5, Three(-0.2, 2), Three(0, 0.7)))
                        .ToArray()
                ),
        ];
    }
}
