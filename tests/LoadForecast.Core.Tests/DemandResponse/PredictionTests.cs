using LoadForecast.Core.DemandResponse;
using LoadForecast.Core.DemandResponse.Baselines;
using LoadForecast.Core.DemandResponse.Planning;
using LoadForecast.Core.DemandResponse.Prediction;
using LoadForecast.Core.Numerics;
using LoadForecast.Core.Series;
using static LoadForecast.Core.Tests.DemandResponse.Planted;

namespace LoadForecast.Core.Tests.DemandResponse;

public class PredictionTests
{
    private static readonly DemandEvent[] Weekly = [Call(15), Call(22), Call(29)];

    public static TheoryData<string> Methods => [.. ReductionMethods.All];

    [Theory]
    [InlineData("a", 3, 2.0)]
    [InlineData("b", 4, 4.0)]
    public void The_historical_average_takes_the_same_strategy_once_it_has_three_events_and_scales_by_the_first_three_of_the_four_hours_before(
        string strategy,
        int events,
        double mean
    )
    {
        double[] used = [1, 2, 3, 10];
        var load = Load(
            5,
            (day, hour) =>
                day < 4
                    ? hour >= 13
                        ? used[day] * hour
                        : 4
                    : hour is >= 9 and < 12
                        ? 6
                        : 99,
            [Call(0), Call(1), Call(2), Call(3, "b")],
            seconds: 900
        );

        var made = Predict(load, On(4), ReductionMethods.HistoricalAverage, strategy);

        AssertNear(Enumerable.Range(0, 16).Select(i => 1.5 * mean * (13 + (i / 4.0))), made.ReducedKwh);
        Assert.Equal((events, true, null), (made.PastEvents, made.Adjusted, made.BaselineKwh));
    }

    [Fact]
    public void Recency_gives_an_event_that_is_sixty_days_older_a_weight_of_one_over_e()
    {
        var load = Load(
            71,
            (day, hour) =>
                hour < 13 ? 2
                : day == 0 ? 1
                : 3,
            [Call(0), Call(60)]
        );

        Assert.Equal(
            ((1 / Math.E) + 3) / ((1 / Math.E) + 1),
            Predict(load, On(70), ReductionMethods.Recency).ReducedKwh[0],
            9
        );
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Similarity_leans_to_the_event_that_followed_the_same_load_or_the_same_weather(bool byWeather)
    {
        var weather = new Weather(
            Enumerable
                .Range(0, 72)
                .Select(hour => new WeatherReading(
                    GeneratedLoad.Start + (hour * 3600L),
                    byWeather && hour / 24 == 1 ? 20 : 10
                ))
        );
        var load = Load(
            3,
            (day, hour) =>
                hour >= 13 ? 1 + (2 * day)
                : hour == 12 && day == 1 && !byWeather ? 5
                : 2,
            [Call(0), Call(1)],
            weather: weather
        );

        // The distances are 0 and twice their mean.
        Assert.Equal(
            (1 + (3 * Math.Exp(-2))) / (1 + Math.Exp(-2)),
            Predict(load, On(2), ReductionMethods.Similarity).ReducedKwh[0],
            9
        );
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void Auto_learns_from_earlier_events_whether_the_morning_lasts(int lasts)
    {
        var levels = GeneratedLoad.Noise(21, 1).Select((noise, day) => day == 20 ? 2 : Math.Exp(0.2 * noise)).ToArray();
        var load = Load(
            21,
            (day, hour) => hour < 13 ? levels[day] : Math.Pow(levels[day], lasts),
            [.. Enumerable.Range(0, 20).Select(day => Call(day))],
            seconds: 900
        );

        Assert.Equal(1 + lasts, Predict(load, On(20), ReductionMethods.Auto).ReducedKwh[^1], 0.2);
    }

    [Fact]
    public void Auto_keeps_a_sharp_shape_that_repeats()
    {
        var load = Load(
            9,
            (_, hour) => hour >= 13 && hour % 0.5 == 0 ? 1 : 3,
            [.. Enumerable.Range(0, 8).Select(day => Call(day))],
            seconds: 900
        );

        AssertNear(
            Enumerable.Range(0, 16).Select(i => 1.0 + (2 * (i % 2))),
            Predict(load, On(8), ReductionMethods.Auto).ReducedKwh,
            1e-6
        );
    }

    [Fact]
    public void No_prediction_moves_when_every_reading_of_every_meter_changes_from_its_start_on_unless_later_events_are_let_in()
    {
        DemandEvent[] events = [.. Weekly, Call(36), Call(43)];
        List<PredictedEvent> Run(double factor, bool leaveOneOut) =>
            ReductionBacktest
                .Run(
                    [
                        .. Enumerable
                            .Range(0, 6)
                            .Select(meter =>
                                Steady(
                                    45,
                                    meter == 0 ? events[3..] : events,
                                    1800,
                                    new MeterInfo($"m{meter}", "g"),
                                    (day, hour) =>
                                        Math.Exp(0.2 * new SeededRandom(meter, day, (long)(2 * hour)).NextNormal())
                                        * (On(day, hour).Start >= On(36).Start ? factor : 1)
                                )
                            ),
                    ],
                    ReductionMethods.All,
                    leaveOneOut
                )
                .FindAll(each => each.Event.Start == On(36).Start);
        static double[] Figures(List<PredictedEvent> predicted) =>
            [
                .. predicted
                    .SelectMany(each => each.Predictions)
                    .Where(answer => !answer.IsRefused)
                    .Select(answer => answer.Value)
                    .SelectMany(made =>
                        (double[])[.. made.ReducedKwh, .. made.P10Kwh, .. made.P90Kwh, .. made.BaselineKwh]
                    ),
            ];

        var before = Run(1, leaveOneOut: false);

        Assert.Contains("borrowed", before[0].Predictions[^1].Value.Notes.Codes());
        Assert.Equal(Figures(before), Figures(Run(5, leaveOneOut: false)));
        Assert.NotEqual(Figures(Run(1, leaveOneOut: true)), Figures(Run(5, leaveOneOut: true)));
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void A_meter_without_past_events_is_refused_and_told_what_to_do(string method)
    {
        var answer = Answer(Steady(30, []), On(29), method);

        Assert.Equal("no-past-events", answer.Reason.Code);
        Assert.Contains("trial event", answer.Reason.Message);
    }

    [Fact]
    public void Auto_borrows_the_groups_response_for_a_meter_without_past_events()
    {
        var peers = GroupResponse.Of(Candidate.Of(Steady(37, Weekly), On(36), DayRule.Default).Value.Responses);
        var history = EventHistory.Of(Load(37, (_, _) => 10), On(36), "a", DayRule.Default).Value;

        var made = MeterPrediction.Of(history, ReductionMethods.Auto, () => peers).Value;

        AssertNear([5, 5, 5, 5], made.ReducedKwh);
        Assert.Equal(["borrowed"], made.Notes.Codes());
    }

    [Theory]
    [InlineData("strategy-untried", "new", 13, 17, 4)]
    [InlineData("other-start", "a", 6, 10, 4)]
    [InlineData("other-length", "a", 13, 20, 7)]
    [InlineData("other-length", "a", 13, 14, 1)]
    [InlineData("other-start", "a", 22, 26, 4)]
    public void Another_strategy_start_or_length_and_an_event_across_midnight_get_the_past_response_and_a_note(
        string note,
        string strategy,
        double from,
        double to,
        int points
    )
    {
        foreach (
            var made in ReductionMethods.All.Select(method =>
                Predict(Steady(38, Weekly), On(36, from, to), method, strategy)
            )
        )
        {
            AssertNear(Enumerable.Repeat(1.0, points), made.ReducedKwh, 1e-6);
            Assert.Contains(note, made.Notes.Codes());
        }
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void An_event_at_another_time_of_day_takes_the_past_share_off_the_load_at_its_own_time(string method) =>
        AssertNear(
            [3, 3],
            Predict(Steady(37, Weekly, times: (_, hour) => hour >= 18 ? 3 : 1), On(36, 19, 21), method).ReducedKwh,
            1e-6
        );

    [Theory]
    [InlineData(double.NaN, 36, "unadjusted")]
    [InlineData(0, 36, "zero-morning")]
    [InlineData(1, 37, "unadjusted")]
    public void A_missing_or_zero_morning_or_a_prediction_on_the_day_before_is_unadjusted_and_says_so(
        double morning,
        int eventDay,
        string note
    )
    {
        var load = Steady(37, Weekly, times: (day, _) => day == 36 ? morning : 1);

        foreach (var made in ReductionMethods.All.Select(method => Predict(load, On(eventDay), method)))
        {
            AssertNear([1, 1, 1, 1], made.ReducedKwh, 1e-6);
            AssertNear([2, 2, 2, 2], made.BaselineKwh);
            Assert.False(made.Adjusted);
            Assert.Contains(note, made.Notes.Codes());
        }
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void An_event_across_a_clock_change_has_an_interval_for_each_hour_that_passes(string method)
    {
        // London's clocks go back at 01:00 UTC on day 209, so 00:00 to 03:00 lasts four hours.
        var load = Steady(
            210,
            [Call(188, "a", -1, 2), Call(195, "a", -1, 2), Call(202, "a", -1, 2)],
            meter: new MeterInfo("m", TimeZone: "Europe/London")
        );

        var made = Predict(load, On(209, -1, 3), method);

        AssertNear([1, 1, 1, 1], made.ReducedKwh, 1e-6);
        Assert.Contains("clock-change", made.Notes.Codes());
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void An_overlap_is_noted_and_past_events_that_overlapped_are_left_out(string method)
    {
        var load = Steady(37, [Call(8, "b", 12, 15), Call(8), .. Weekly, Call(36, "b", 16, 19)]);

        var made = Predict(load, On(36), method);

        AssertNear([1, 1, 1, 1], made.ReducedKwh, 1e-6);
        Assert.Equal((3, "overlapping-event"), (made.PastEvents, Assert.Single(made.Notes).Code));
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void An_event_that_starts_in_mid_interval_reduces_that_interval_in_part(string method)
    {
        var made = Predict(Steady(37, Weekly), On(36, 13.5, 16), method);

        Assert.Equal(new Intervals(On(36).Start, 3600, 3), made.Intervals);
        AssertNear([1.5, 1, 1], made.ReducedKwh, 1e-6);
        Assert.Contains("partial-interval", made.Notes.Codes());
    }

    [Fact]
    public void A_meter_that_is_read_daily_or_not_yet_is_refused()
    {
        Assert.Equal(
            "interval-too-long",
            Answer(Steady(37, Weekly, UnixTime.Day), On(36), ReductionMethods.Auto).Reason.Code
        );
        Assert.Equal("no-readings", Answer(Steady(37, Weekly), On(-2), ReductionMethods.Auto).Reason.Code);
    }

    [Fact]
    public void Untidy_meters_and_events_get_finite_and_ordered_figures_or_a_refusal()
    {
        var answered = 0;
        for (var seed = 0; seed < 150; seed++)
        {
            var random = new SeededRandom(seed);
            var (zeros, gaps, size) = (
                Math.Min(1, random.Next(4) / 2.5),
                random.Next(3) * 0.02,
                Math.Pow(10, random.Next(9) - 4)
            );
            DemandEvent[] events =
            [
                .. Enumerable
                    .Range(0, 7)
                    .Select(_ => random.Next(240) / 10.0)
                    .Select(hour => Call(random.Next(30), $"{random.Next(2)}", hour, hour + 0.1 + random.Next(6))),
            ];
            var load = Load(
                28,
                (_, _) =>
                    random.NextDouble() < gaps ? double.NaN
                    : random.NextDouble() < zeros ? 0
                    : size * Math.Exp(2 * random.NextNormal()),
                events,
                900 << random.Next(3)
            );

            foreach (
                var made in ReductionBacktest
                    .Run([load], ReductionMethods.All)
                    .SelectMany(each => each.Predictions)
                    .Select(answer => answer.Value)
                    .OfType<MeterPrediction>()
            )
            {
                answered++;
                Assert.All(made.ReducedKwh, (kwh, i) =>
                    Assert.True(
                        made.P10Kwh[i] >= 0
                            && made.P10Kwh[i] <= kwh
                            && kwh <= made.P90Kwh[i]
                            && double.IsFinite(made.P90Kwh[i] + made.Correlation + (made.BaselineKwh?[i] ?? 0)),
                        $"Seed {seed}: {made.P10Kwh[i]}, {kwh}, {made.P90Kwh[i]}"
                    )
                );
            }

            var plan = DispatchPlan.For(
                new PlanGoal(On(29), size, Borrow: true),
                [("m", Candidate.Of(load, On(29), DayRule.Default))]
            );
            Assert.True(double.IsFinite(plan.FirmKw + plan.Chance + plan.ReductionKwh.P10), $"Seed {seed}: {plan}");
        }

        Assert.True(answered > 2000);
    }

    private static Answer<MeterPrediction> Answer(
        MeterLoad load,
        Period period,
        string method,
        string strategy = "a"
    ) =>
        EventHistory.Of(load, period, strategy, DayRule.Default) is var history && history.IsRefused
            ? history.Reason
            : MeterPrediction.Of(history.Value, method, () => GroupResponse.None);

    private static MeterPrediction Predict(MeterLoad load, Period period, string method, string strategy = "a") =>
        Answer(load, period, method, strategy).Value;
}
