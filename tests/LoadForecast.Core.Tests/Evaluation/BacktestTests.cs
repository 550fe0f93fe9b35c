using LoadForecast.Core.Evaluation;
using LoadForecast.Core.Models;
using LoadForecast.Core.Series;
using static LoadForecast.Core.Tests.GeneratedLoad;

namespace LoadForecast.Core.Tests.Evaluation;

public class BacktestTests
{
    [Fact]
    [Trait("Category", "Slow")]
    public void Changing_every_reading_after_an_origin_moves_no_forecast_made_up_to_it()
    {
        // The first meter follows the second, so that partners are in play. The cut is at the second round of pooled
        // training.
        var homes = Fleet(10, 70);
        homes[0] = History(
            [0.3, .. homes[1].Kwh.ToArray().Zip(Home(70, 99), (leader, own) => leader + (0.1 * own)).SkipLast(1)],
            homes[0].Meter
        );
        var cut = Day(58);
        var changed = homes.Select(home =>
            History(
                [.. home.Kwh.ToArray().Select((kwh, hour) => hour < 58 * 24 ? kwh : (7 * kwh) + (hour % 5))],
                home.Meter
            )
        );
        var options = new BacktestOptions(Day(30), Hours: 30, Step: 7 * 24)
        {
            Models =
            [
                "auto",
                "boosted",
                "lstm",
                "lstm-paper",
                "lasso-covariance",
                "var1-granger",
                "hourly-linear",
                "average",
            ],
            Groups = true,
            Threads = 2,
        };

        var (before, after) = (
            Backtest.Run(homes, Weather.None, options),
            Backtest.Run(changed.Reverse(), Weather.None, options with { Threads = 1 })
        );

        static Estimate[] Made(ModelRun run, int origin) =>
            [
                .. run.Forecasts[origin]
                    .Concat(run.Groups[origin].Select(group => group.Forecast))
                    .SelectMany(forecast => forecast.Hours),
            ];
        Assert.Equal(cut, before.Origins[^2]);
        foreach (var (original, altered) in before.Runs.Zip(after.Runs))
        {
            Assert.All(original.Forecasts[0], forecast => Assert.Equal(original.Variant.Model, forecast.Model));
            Assert.All(Enumerable.Range(0, before.Origins.Length - 1), origin =>
                Assert.Equal(Made(original, origin), Made(altered, origin))
            );
            Assert.NotEqual(Made(original, before.Origins.Length - 1), Made(altered, before.Origins.Length - 1));
        }
    }

    [Fact]
    public void The_figures_of_a_small_case_are_those_worked_by_hand()
    {
        static ScoredPoint Point(int meter, int lead, double actual, double forecast) =>
            new(meter, 0, lead, actual, 2, new Estimate(forecast, forecast - 1, forecast, forecast + 1));

        var scores = new Scores([Point(0, 0, 1, 2), Point(0, 1, 0, 1), Point(0, 2, 4, 2), Point(1, 0, 4, 3)]);

        Assert.Equal((4, 1, 0.75), (scores.Points, scores.ZeroPoints, scores.Coverage));
        Oracles.Oracle.AssertClose(
            [
                0.5,
                7.0 / 6,
                1.5,
                ((Math.Sqrt(2) * 0.6) + 0.25) / 2,
                7.0 / 11,
                0.25,
                ((0.7 + 0.7 + 2.2) / 9 / 2) + (0.7 / 3 / 2),
            ],
            [scores.Mape, scores.Mae, scores.Mse, scores.Nrmse, scores.MaeRatio, scores.FleetMape, scores.Pinball],
            1e-12
        );
    }

    [Fact]
    public void For_a_lone_meter_auto_beats_the_average_with_calibrated_quantiles()
    {
        var result = Backtest.Run([History(Home(160, 3))], Weather.None, new BacktestOptions(Day(70)));

        var scores = new Scores(ScoredPoint.Of(result, result.Runs[0]));

        Assert.InRange(scores.MaeRatio, 0.8, 0.99);
        Assert.InRange(scores.Coverage, 0.76, 0.84);
        Assert.InRange(new Scores(ScoredPoint.Of(result, result.Runs[0], Resolution.Daypart)).Coverage, 0.7, 0.9);
    }

    [Fact]
    public void Weekdays_only_forecasts_no_weekend_hour_and_learns_from_none()
    {
        double[] kwh = [.. Enumerable.Range(0, 42 * 24).Select(hour => hour / 24 % 7 < 5 ? 1.0 : 3)];

        var result = Backtest.Run(
            [History(kwh)],
            Weather.None,
            new BacktestOptions(Day(28), Hours: 48) { Models = ["seasonal-naive"], WeekdaysOnly = true }
        );
        var points = ScoredPoint.Of(result, result.Runs[0]);

        Assert.Equal(2 * 9 * 24, points.Count);
        Assert.All(points, point => Assert.Equal((1, 1), (point.Actual, point.Forecast.P50)));
    }

    [Fact]
    public void Held_out_meters_do_not_train_the_pooled_model_and_alone_play_new_meters()
    {
        var options = new BacktestOptions(Day(20))
        {
            Models = ["boosted"],
            HeldOutShare = 0.2,
            HistoryDays = [1],
        };
        var homes = Fleet(5, 22);

        var result = Backtest.Run(homes, Weather.None, options);
        var (unseen, seen) = (Array.IndexOf(result.HeldOut, true), Array.IndexOf(result.HeldOut, false));
        homes[unseen] = History(Home(22, 999), homes[unseen].Meter);

        Assert.Equal(
            result.Runs[0].Forecasts[0][seen].Hours,
            Backtest.Run(homes, Weather.None, options).Runs[0].Forecasts[0][seen].Hours
        );
        Assert.Equal([unseen], ScoredPoint.Of(result, result.Runs[1]).Select(point => point.Meter).Distinct());
    }

    [Fact]
    public void The_study_ranks_a_planted_feature_first_and_its_test_error_falls_with_more_rows()
    {
        WeatherReading[] weather =
        [
            .. Noise(300 * 24, 1).Select((noise, hour) => new WeatherReading(Start + (hour * 3600L), 10 + (5 * noise))),
        ];
        double[] kwh =
        [
            .. weather.Zip(Noise(weather.Length, 2), (hour, noise) =>
                10 - (0.2 * hour[SeriesNames.Temperature]) + (0.5 * noise)
            ),
        ];
        var history = History(kwh, weather: new Weather(weather));

        var study = new SingleHomeStudy(history, Day(250), Resolution.Hour);
        var curve = study.LearningCurve("hourly-linear").ToArray();

        Assert.Equal("temperature", study.RankFeatures()[0].Feature);
        Assert.Equal(-Math.Sqrt(0.8), study.RankFeatures()[0].Correlation, 0.02);
        Assert.Equal([25, 50, 100, 200, 250], curve.Select(point => point.TrainingRows));
        Assert.True(curve[0].TestMse > curve[^1].TestMse && curve[0].TrainingMse < curve[^1].TrainingMse);
        Assert.Equal(
            4,
            new SingleHomeStudy(history, Day(250), Resolution.Daypart).Errors("hourly-linear").TestMapeByPeriod.Length
        );
    }
}
