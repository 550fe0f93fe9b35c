using LoadForecast.Core.DemandResponse.Planning;
using LoadForecast.Core.Evaluation;
using LoadForecast.Core.Models;
using LoadForecast.Core.Network.Reconciliation;
using LoadForecast.Core.Network.Risk;
using LoadForecast.Core.Network.Tree;
using LoadForecast.Core.Numerics;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Tests.Network;

public class RiskTests
{
    private static readonly Estimate Hour = new(100, 90, 100, 110);

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    [InlineData(24)]
    public void Independent_hours_overload_as_the_closed_form_says(int hours) =>
        Assert.Equal(
            1 - Math.Pow(0.9, hours),
            DayOf([.. Enumerable.Repeat(Hour, hours)], new(0, 0)).Risk(new(110)).Probability.Value,
            0.025
        );

    [Theory]
    [InlineData(0.5, 0)]
    [InlineData(0, 0.5)]
    [InlineData(0.2, 0.875)]
    public void Two_correlated_hours_stay_under_their_median_as_Sheppards_formula_says(double lasting, double fading)
    {
        var correlation = lasting + ((1 - lasting) * fading);
        var bothUnder = 0.25 + (Math.Asin(correlation) / (2 * Math.PI));

        Assert.Equal(1 - bothUnder, DayOf([Hour, Hour], new(lasting, fading)).Risk(new(100)).Probability.Value, 0.02);
    }

    [Theory]
    [InlineData(100, 20, 0.6)]
    [InlineData(100, 55, 0.74)]
    [InlineData(-100, 200, 0.88)]
    [InlineData(0, 0, 0.6)]
    public void The_hours_of_a_rough_load_cling_together_more_at_its_peak(double mean, double width, double fading)
    {
        Estimate[] day = [default, new(mean, mean - (width / 2), mean, mean + (width / 2))];

        Assert.Equal(fading, new HourCorrelation(0.2, 0.6).AtPeakOf(day).Fading, 1e-9);
    }

    [Fact]
    public void The_probability_alone_is_that_of_the_whole_risk()
    {
        var random = new Random(3);
        Estimate AnyHour()
        {
            var median = random.Next(0, 10);
            var import = new Estimate(random.Next(0, 16), median - random.Next(4), median, median + random.Next(6));
            var export = random.Next(3) == 0 ? new Estimate(6, 2, 6, 9) : default;
            return Estimate.Net(import.Ordered(), export);
        }

        double? AnyCapacity(int most) => random.Next(4) == 0 ? null : random.Next(most);
        var uncertain = 0;
        for (var trial = 0; trial < 400; trial++)
        {
            Estimate[] hours = [.. Enumerable.Range(0, random.Next(1, 26)).Select(_ => AnyHour())];
            var day = DayOf(hours, new(random.NextDouble(), random.NextDouble()));
            var rating = new Rating(AnyCapacity(50), AnyCapacity(20));

            Assert.Equal(day.Risk(rating).Probability, day.Probability(rating));
            uncertain += day.Probability(rating) is > 0.01 and < 0.99 ? 1 : 0;
        }

        Assert.InRange(uncertain, 100, 400);
    }

    [Fact]
    public void A_weeks_correlation_is_drawn_half_way_to_the_usual_one_at_the_peak()
    {
        var atPeak = new HourCorrelation(Lasting: 0.9, Fading: 0).AtPeakOf([new(100, 95, 100, 105)]);

        Assert.Equal(0.6, atPeak.Lasting, 1e-9);
        Assert.Equal(0.3, atPeak.Fading, 1e-9);
    }

    [Fact]
    public void The_correlation_of_a_planted_autoregression_is_found()
    {
        var random = new SeededRandom(3);
        var error = 0.0;
        var kwh = Enumerable
            .Range(0, 24 * 200)
            .Select(hour =>
            {
                error = (0.6 * error) + (0.05 * random.NextNormal());
                return (10 + (hour % 24)) * (1 + error);
            });

        var found = HourCorrelation.Of([.. kwh]);

        Assert.Equal(0.6, found.Lasting + ((1 - found.Lasting) * found.Fading), 0.04);
        Assert.InRange(found.Lasting, 0, 0.08);
    }

    [Fact]
    public void A_goal_covers_the_evening_peak_alone_and_takes_off_what_its_confidence_needs()
    {
        var hours = Enumerable.Range(0, 24).Select(hour => Hour * (hour is 17 or 18 ? 1 : 0.3)).ToArray();
        var day = DayOf(hours, new(0.999, 0));

        var goal = new CapacityGoal(day, 95, 0.9);

        Assert.Equal((17 * 3600, 19 * 3600), (goal.Period.Start, goal.Period.End));
        Assert.Equal(110 - 95, goal.TargetKw, 0.5);
        Assert.InRange(day.Risk(new(null)).PeakStart, 17 * 3600, 18 * 3600);
    }

    [Fact]
    public void A_goal_that_may_not_cover_a_long_overload_takes_its_worst_hours_and_says_so()
    {
        var hours = Enumerable.Range(0, 24).Select(hour => Hour * (hour is >= 8 and < 22 ? 1 + (0.01 * hour) : 0.3));

        var goal = new CapacityGoal(DayOf([.. hours], new(0.999, 0)), 95, 0.9, period => period.Hours <= 4);

        Assert.Equal((18 * 3600, 22 * 3600, true), (goal.Period.Start, goal.Period.End, goal.LeavesRiskOutside));
        Assert.InRange(goal.TargetKw, 121 - 95, 145 - 95);
    }

    [Fact]
    public void A_rebound_into_a_busy_hour_counts_in_the_risk_that_remains()
    {
        var hours = Enumerable
            .Range(0, 24)
            .Select(hour =>
                Hour
                * hour switch
                {
                    17 or 18 => 1,
                    19 => 0.7,
                    _ => 0.3,
                }
            );
        var goal = new CapacityGoal(DayOf([.. hours], new(0.999, 0)), 95, 0.9);
        var meter = new Candidate(
            new MeterInfo("m"),
            new(17 * 3600, 3600, 2),
            [1, 1],
            [100, 100],
            [new MeterResponse("a", 9, 0.5, 0.001) { Shape = new double[2] }],
            IsCalled: false
        );

        var plan = DispatchPlan.For(new PlanGoal(goal.Period, goal.TargetKw), [("m", meter)]);

        Assert.Equal(0, goal.RiskAfter(plan), 0.01);
        Assert.Equal(1, goal.RiskAfter(plan, reboundShare: 1), 0.01);
    }

    [Fact]
    public void Days_follow_the_local_clock_through_its_change_and_one_cut_off_is_left_out()
    {
        var origin = new DateTimeOffset(2024, 3, 30, 12, 0, 0, TimeSpan.Zero).ToUnixTimeSeconds();
        var forecast = new MeterForecast(origin, "auto", [.. Enumerable.Repeat(Hour, 70)], []);
        var group = new GroupForecast(new MeterInfo("g", TimeZone: "Europe/London"), new(1, 0, 0, 0), forecast);

        Assert.Equal(
            [(30, 12, false), (31, 23, true), (1, 24, true)],
            ForecastDay.AllOf(group).Select(day => (day.Date.Day, day.Hours.Length, day.IsWhole))
        );
    }

    [Fact]
    public void A_group_gets_the_weather_of_the_nearest_group_that_has_some_at_the_time()
    {
        var tree = new GroupTree([new("transformer", "feeder"), new("feeder", "substation")]);
        const long Later = 10 * UnixTime.Day;
        WeatherReading Reading(long time, double celsius, string? group) =>
            new(time, celsius, double.NaN, double.NaN) { Group = group };
        var weather = new Weather(
            [
                Reading(0, 1, "feeder"),
                Reading(0, 2, "substation"),
                Reading(Later, 3, "substation"),
                Reading(Later, 4, null),
            ],
            tree
        );

        Assert.Equal(
            [1, 3],
            weather.For(new MeterInfo("meter", "transformer"))[SeriesNames.Temperature].At([0, Later])
        );
    }

    [Fact]
    public void The_hours_and_energy_above_a_rating_are_those_of_the_normal_distribution()
    {
        var risk = DayOf([.. Enumerable.Repeat(Hour, 24)], new(0, 0)).Risk(new(100, EmergencyCapacityKw: 110));

        Assert.Equal(12, risk.HoursAbove.Value, 0.1);
        Assert.InRange(risk.KwhAbove.Value / (24 * Hour.Deviation / Math.Sqrt(2 * Math.PI)), 0.95, 1.1);
        Assert.Equal(1 - Math.Pow(0.9, 24), risk.EmergencyProbability.Value, 0.025);
    }

    [Theory]
    [InlineData(200, 50, -100, 0)]
    [InlineData(50, 200, 100, 3600)]
    public void The_peak_is_that_of_the_likelier_direction(double capacity, double export, double peakKw, long start)
    {
        var risk = DayOf([Estimate.Net(default, Hour), Hour], new(0, 0)).Risk(new(capacity, export));

        Assert.Equal(peakKw, risk.PeakKw, 1.0);
        Assert.Equal((start, peakKw < 0), (risk.PeakStart, risk.IsReversed));
        Assert.Equal(50, risk.KwhAbove.Value, 1.0);
    }

    [Fact]
    public void The_higher_of_two_half_hours_overloads_as_the_folded_normal_says()
    {
        var day = DayOf([new(100, 100, 100, 100)], new(0, 0)) with { Parts = [new([0, 0], NoiseKw: 10)] };

        var risk = day.Risk(new(110));

        // One half is as far above the hour as the other is below it, so this is twice the normal tail beyond 1.
        Assert.Equal(0.3173, risk.Probability.Value, 0.025);
        Assert.Equal(0.3173 / 2, risk.HoursAbove.Value, 0.015);
        Assert.Equal(100 + (10 * Math.Sqrt(2 / Math.PI)), risk.PeakKw, 0.4);
    }

    [Theory]
    [InlineData("hour", 3600, 0)]
    [InlineData("30min", 1800, 0)]
    [InlineData("15min", 900, 1)]
    [InlineData("5min", 900, 1)]
    public void A_daily_quarter_hour_above_the_rating_shows_only_on_the_interval_of_the_readings(
        string name,
        int seconds,
        double probability
    )
    {
        var noise = GeneratedLoad.Noise(96 * 22, 1);
        Reading[] readings =
        [
            .. noise.Select(
                (error, at) =>
                    new Reading(
                        GeneratedLoad.Start + (900L * at),
                        900,
                        (at % 96 == 75 ? 50 : 25) + (0.2 * error),
                        double.NaN
                    )
            ),
        ];
        var history = MeterHistory.From(new MeterInfo("m", "tx"), readings).WithParts(readings);
        var options = new BacktestOptions(GeneratedLoad.Day(21))
        {
            Tree = new([new("tx", CapacityKw: 175)]),
            Models = ["profile"],
            Groups = true,
        };
        var result = Backtest.Run([history], Weather.None, options);

        var day = Assert.Single(ScoredRisk.Of(result, result.Runs[0], Resolutions.ByName[name]));

        Assert.Equal((seconds, probability > 0), (day.Risk.IntervalSeconds, day.Overloaded.Value));
        Assert.Equal(probability, day.Risk.Probability.Value, 0.01);
        Assert.Equal(probability * 25 / 4, day.Risk.KwhAbove.Value, 0.5);
        Assert.Equal(day.Risk.Start + (19 * 3600) - seconds, day.Risk.PeakStart);
    }

    private static ForecastDay DayOf(Estimate[] hours, HourCorrelation correlation) =>
        new(default, 0, hours, IsWhole: true, correlation);
}
