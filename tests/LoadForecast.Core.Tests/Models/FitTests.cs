using LoadForecast.Core.Forecasting;
using LoadForecast.Core.Models;
using LoadForecast.Core.Series;
using static LoadForecast.Core.Tests.GeneratedLoad;

namespace LoadForecast.Core.Tests.Models;

public class FitTests
{
    [Theory]
    [InlineData("auto")]
    [InlineData("lasso")]
    [InlineData("ar2")]
    [InlineData("neural-network")]
    [InlineData("hourly-linear")]
    public void A_stored_fit_is_small_and_forecasts_newer_readings_as_the_original_does(string model)
    {
        var history = History(Home(100, 1));
        var fit = MeterFitter.Fit(history.Before(Day(97)), null, new FitOptions(model));

        var bytes = fit.ToBytes();
        var forecast = Forecaster.Forecast(FittedMeter.FromBytes(bytes), history);

        Assert.InRange(bytes.Length, 100, 8192);
        Assert.Equal((Day(100), model), (forecast.Origin, forecast.Model));
        Assert.Equal(Forecaster.Forecast(fit, history).Hours, forecast.Hours);
    }

    [Fact]
    public void Readings_older_than_the_stated_days_change_nothing()
    {
        var history = History(Home(150, 1));

        Assert.Equal(Forecast(history).Hours, Forecast(history.Since(Day(150 - MeterFitter.DefaultHistoryDays))).Hours);
    }

    [Theory]
    [InlineData(30, false, 48)]
    [InlineData(90, false, 18)]
    [InlineData(90, true, 101)]
    public void A_home_is_validated_from_fewer_origins_only_once_its_holdout_is_full(int days, bool isFull, int origins)
    {
        var fit = MeterFitter.Fit(History(Home(days, 1)), effort: isFull ? Effort.Full : Effort.Usual);

        Assert.All(fit.Blend.Errors.Where(error => error.HoursAhead == "1"), error =>
            Assert.Equal(origins, error.Points)
        );
    }

    [Fact]
    public void A_newer_or_damaged_stored_form_is_refused_clearly()
    {
        var bytes = MeterFitter.Fit(History(Home(3, 1))).ToBytes();

        Assert.Contains(
            "Upgrade",
            Assert.Throws<InvalidDataException>(() => FittedMeter.FromBytes([4, .. bytes[1..]])).Message
        );
        Assert.Throws<InvalidDataException>(() => FittedMeter.FromBytes(bytes[..40]));
    }

    [Fact]
    public void A_meters_pin_wins_over_the_services() =>
        Assert.Equal(
            "ar1",
            MeterFitter.Fit(History(Home(30, 1), new MeterInfo("m", Model: "ar1")), null, new FitOptions("lasso")).Model
        );

    [Fact]
    public void A_refit_is_due_after_a_week_or_for_another_model_and_sooner_for_a_new_meter()
    {
        var (history, options) = (History(Home(70, 1)), new FitOptions());
        bool Due(int fitted, int now, string model = "auto") =>
            MeterFitter.RefitIsDue(
                MeterFitter.Fit(history.Before(Day(fitted))),
                history.Before(Day(now)),
                options with
                {
                    Model = model,
                }
            );

        Assert.Equal([false, true, true, true], new[] { Due(60, 66), Due(60, 67), Due(60, 60, "lasso"), Due(2, 3) });
    }

    [Fact]
    public void The_report_explains_the_blend_the_lags_and_the_decomposition()
    {
        var report = ModelReport.Of("m", MeterFitter.Fit(History(Home(90, 1))));

        Assert.Equal(["1", "2-6", "7-24", "25-168"], report.Blend.Select(band => band.HoursAhead));
        Assert.All(report.Blend, band => Assert.Equal(1, band.Weights.Values.Sum(), 1e-3));
        Assert.Equal(["profile", "lasso", "auto"], report.Validation.Select(error => error.Model).Distinct());
        Assert.Equal(1, report.Lasso.Lags.MaxBy(lag => lag.Coefficient).Lag);
        Assert.Equal(1.8, report.Decomposition.WorkingDayKwh[18], 0.25);
        Assert.True(report.Adf.Stationary);
    }

    [Fact]
    public void The_blend_leans_on_the_model_that_validates_better()
    {
        // A cycle of 37 hours is plain to the LASSO and invisible to a daily profile.
        double[] kwh =
        [
            .. Noise(90 * 24, 1).Select((noise, hour) => 1 + (0.6 * Math.Sin(hour * Math.Tau / 37)) + (0.02 * noise)),
        ];

        Assert.True(ModelReport.Of("m", MeterFitter.Fit(History(kwh))).Blend[2].Weights["lasso"] > 0.99);
    }

    [Fact]
    public void Periods_follow_the_local_clock_through_its_change_and_keep_the_total()
    {
        var london = LocalCalendar.For(new MeterInfo("m", TimeZone: "Europe/London"));
        Assert.True(UnixTime.TryParse("2024-10-26T23:00:00Z", out var midnight));
        Estimate[] hours = [.. Enumerable.Repeat(new Estimate(1, 0.5, 0.9, 1.7), 48)];

        var (days, parts) = (
            ForecastPeriods.Of(new MeterForecast(midnight, "", hours, []), Resolution.Day, london),
            ForecastPeriods.Of(new MeterForecast(midnight, "", hours, []), Resolution.Daypart, london)
        );

        Assert.Equal([25, 23], days.Select(day => day.Hours));
        Assert.Equal([1, 6, 4, 7, 8, 5, 4, 7, 6], parts.Select(part => part.Hours));
        Assert.Equal(25, days[0].Kwh.Mean);
        Assert.InRange(days[0].Kwh.P90, 26, 0.85 * 25 * 1.7);
        Assert.InRange(days[0].Kwh.P10, 1.15 * 25 * 0.5, 24);
    }
}
