using LoadForecast.Core.Forecasting;
using LoadForecast.Core.Models;
using LoadForecast.Core.Models.Pooled;
using LoadForecast.Core.Series;
using static LoadForecast.Core.Tests.GeneratedLoad;

namespace LoadForecast.Core.Tests.Pooled;

public class PooledTests
{
    private static readonly MeterHistory[] Homes = Fleet(8, 42);
    private static readonly PooledSample Sample = new(Homes);

    private static PooledModels Trained => TrainedModels.OnEightHomes;

    public static TheoryData<string> Names => [.. ModelCatalogue.PooledNames];

    [Theory]
    [MemberData(nameof(Names))]
    public void Training_gives_the_same_bytes_whatever_the_threads_the_order_of_meters_and_the_checkpoints(string name)
    {
        var sample = new PooledSample(Homes.Reverse());

        var first = PooledTraining.Step(name, sample, null, TimeSpan.Zero);
        var second = PooledTraining.Step(name, sample, first.Bytes, TimeSpan.Zero, threads: 3);
        var last = PooledTraining.Step(name, sample, second.Bytes, TimeSpan.MaxValue);

        Assert.True(first.Progress < second.Progress && !second.Finished && last.Finished);
        Assert.Equal(Trained.Find(name, Homes[0].Meter).ToBytes(), last.Bytes);
    }

    [Theory]
    [InlineData("boosted", 1)]
    [InlineData("boosted", 30)]
    [InlineData("lstm", 1)]
    [InlineData("lstm", 30)]
    [InlineData("lstm-paper", 30)]
    public void An_unseen_meter_of_another_size_gets_its_planted_peak_for_a_week_without_weather(string name, int days)
    {
        var history = History([.. Home(days, 77, 0.15).Select(kwh => 40 * kwh)]);

        var forecast = Forecaster.Forecast(MeterFitter.Fit(history, Trained, new FitOptions(name)), history, Trained);

        AssertSound(forecast);
        Assert.Equal((name, 18), (forecast.Model, PeakHour(forecast)));
        Assert.Equal(40 * 1.8, forecast.Hours[144 + 18].P50, name == "lstm-paper" || days == 1 ? 40.0 : 22.0);
    }

    [Fact]
    public void A_new_meters_interval_is_wider_than_it_is_with_a_month_of_readings()
    {
        double Width(int days) =>
            Enumerable
                .Range(100, 10)
                .Select(seed => History(Home(30, seed)).Since(Day(30 - days)))
                .Sum(history =>
                    Forecaster
                        .Forecast(MeterFitter.Fit(history, Trained), history, Trained, hours: 24)
                        .Hours.Sum(hour => hour.P90 - hour.P10)
                );

        Assert.True(Width(1) > 1.05 * Width(30));
    }

    [Fact]
    public void A_fit_keeps_working_when_pooled_models_come_or_go()
    {
        var (before, after) = (
            MeterFitter.Fit(Homes[0], null, new FitOptions("boosted")),
            MeterFitter.Fit(Homes[0], Trained, new FitOptions("boosted"))
        );

        Assert.Contains("boosted has not been trained yet", before.Reason);
        Assert.Equal("boosted", Forecaster.Forecast(before, Homes[0], Trained).Model);
        Assert.Contains(
            "serves in place of boosted",
            Assert.Single(Forecaster.Forecast(after, Homes[0]).Notes).Message
        );
        Assert.Equal(["boosted", "lstm", "profile", "lasso"], MeterFitter.Fit(Homes[0], Trained).Blend.Models);
    }

    [Fact]
    public void Pooled_models_that_know_only_homes_do_not_lift_an_offices_holiday()
    {
        var office = new MeterInfo("office", TimeZone: "America/New_York", Holidays: "US");
        var history = History(
            [
                .. LocalCalendar
                    .For(office)
                    .Hours(Start, (94 * 24) + 4)
                    .Select(hour => hour is { IsWorkingDay: true, Hour: >= 9 and < 17 } ? 10.0 : 1),
            ],
            office
        );

        Assert.Equal(1, Forecaster.Forecast(MeterFitter.Fit(history, Trained), history, Trained).Hours[12].Mean, 0.2);
    }

    [Fact]
    public void A_new_version_serves_only_if_it_scores_no_worse()
    {
        var good = Trained.Find("lstm", Homes[0].Meter);
        var bad = good with { Weights = [.. good.Weights.Select(weight => -3 * weight)] };
        PooledModel After(PooledModel serving, PooledSample sample) =>
            Assert.Single(PooledTraining.Retrain(["lstm"], [sample], new PooledModels([serving]), 1).All);

        Assert.True(PooledTraining.Score(good, Sample) < PooledTraining.Score(bad, Sample));
        Assert.Equal(good.Weights, After(bad, Sample).Weights);
        Assert.Same(good, After(good, new PooledSample([Homes[0].Before(Day(15))])));
    }

    [Fact]
    public void A_segments_model_comes_before_the_fleets()
    {
        var fleetWide = Trained.Find("lstm", Homes[0].Meter);
        var models = new PooledModels([fleetWide, fleetWide with { Segment = "odd" }]);

        Assert.Equal([null, "odd"], Homes[..2].Select(home => models.Find("lstm", home.Meter).Segment));
    }

    [Fact]
    public void A_meter_without_readings_gets_its_segments_profile_labelled_so()
    {
        MeterForecast Of(string segment) =>
            Trained.ForecastWithoutReadings(new MeterInfo("new", Segment: segment), Day(42));

        Assert.Equal(("segment-profile", "no-readings"), (Of("odd").Model, Assert.Single(Of("odd").Notes).Code));
        Oracles.Oracle.AssertClose(
            [1.88, 3.76, 2.82],
            new[] { "even", "odd", "unknown" }.Select(segment => Of(segment).Hours[18].Mean),
            0.3
        );
        Assert.Null(PooledModels.None.ForecastWithoutReadings(new MeterInfo("new"), Day(42)));
    }

    [Fact]
    public void A_small_sample_trains_a_model_that_is_asked_for_but_is_not_enough_for_auto() =>
        Assert.Equal(
            [(true, true), (true, false), (false, false)],
            new[] { Sample, new PooledSample(Homes[..1]), new PooledSample(Fleet(50, 10)) }.Select(sample =>
                (sample.CanTrain, sample.IsEnough)
            )
        );
}
