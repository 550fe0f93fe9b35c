using System.Text.Json;
using CsCheck;
using LoadForecast.Core.Forecasting;
using LoadForecast.Core.Forecasting.Quality;
using LoadForecast.Core.Models;
using LoadForecast.Core.Network.Reconciliation;
using LoadForecast.Core.Network.Sums;
using LoadForecast.Core.Series;
using static LoadForecast.Core.Tests.GeneratedLoad;

namespace LoadForecast.Core.Tests.Models;

public class UntidyMeterTests
{
    public static TheoryData<string> Main => ["auto", "lasso"];

    public static TheoryData<string> Every => [.. ModelCatalogue.Names];

    [Theory]
    [MemberData(nameof(Main))]
    public void Five_hours_missing_on_the_last_day_leave_the_peak_at_18(string model)
    {
        var kwh = Home(56, 1, 0.1);
        kwh.AsSpan(^14..^9).Fill(double.NaN);

        var forecast = Forecast(History(kwh), model);

        Assert.Equal((model, 18), (forecast.Model, PeakHour(forecast)));
        Assert.Contains(forecast.Notes, note => note.Code == "recent-gap");
        Assert.Equal(["gaps"], Flags(History(kwh)));
    }

    [Theory]
    [MemberData(nameof(Main))]
    public void A_two_day_meter_names_its_fallback_and_why(string model)
    {
        var history = History(Home(2, 1, 0.1));

        var forecast = Forecast(history, model);

        Assert.Equal(("profile", 18), (forecast.Model, PeakHour(forecast)));
        Assert.Contains("48 hours", Assert.Single(forecast.Notes).Message);
        Assert.Equal(["short-history"], Flags(history));
    }

    [Theory]
    [MemberData(nameof(Every))]
    public void Constant_and_nearly_empty_meters_get_finite_forecasts(string model)
    {
        // The slowest models meet the same cases on a shorter history.
        var days = model is "random-forest" or "hourly-lwlr" ? 16 : 60;

        Assert.All(Forecast(History([.. Enumerable.Repeat(1.0, days * 24)]), model, 168).Hours, hour =>
            Assert.Equal(1, hour.Mean, 1e-3)
        );
        AssertSound(Forecast(History([.. new double[(days - 1) * 24], .. Home(1, 1)]), model, 168));
        AssertSound(Forecast(History(new double[days * 24]), model, 168));
        AssertSound(Forecast(History([0.5]), model, 168));
    }

    [Theory]
    [MemberData(nameof(Main))]
    public void An_office_is_never_negative_and_stays_low_at_the_weekend(string model)
    {
        // The history ends on Friday at midnight.
        var forecast = Forecast(
            History([
                .. Enumerable
                    .Range(0, 61 * 24)
                    .Select(hour => hour / 24 % 7 < 5 && hour % 24 is >= 9 and < 17 ? 10.0 : 0),
            ]),
            model,
            168
        );

        AssertSound(forecast);
        Assert.All(forecast.Hours[..48], hour => Assert.InRange(hour.Mean, 0, 0.1));
        Assert.Equal(10, forecast.Hours[48 + 12].Mean, 0.1);
    }

    [Theory]
    [MemberData(nameof(Main))]
    public void A_US_office_that_closes_on_holidays_is_low_on_4_July(string model)
    {
        var office = new MeterInfo("office", TimeZone: "America/New_York", Holidays: "US");
        var hours = LocalCalendar.For(office).Hours(Start, (94 * 24) + 4);
        double[] kwh =
        [
            .. hours.Zip(Noise(hours.Length, 1), (hour, noise) =>
                (hour is { IsWorkingDay: true, Hour: >= 9 and < 17 } ? 10 : 1) * (1 + (0.05 * noise))
            ),
        ];

        var forecast = Forecast(History(kwh, office), model, 48);

        Assert.Equal("2024-07-04T04:00:00Z", UnixTime.Format(forecast.Origin));
        Assert.InRange(forecast.Hours[12].Mean, 0.5, 1.5);
        Assert.InRange(forecast.Hours[36].Mean, 9, 11);
    }

    [Fact]
    public void An_office_after_a_long_weekend_is_not_stuck()
    {
        var history = History([
            .. Enumerable
                .Range(0, 57 * 24)
                .Select(hour => hour < 56 * 24 && hour / 24 % 7 < 5 && hour % 24 is >= 9 and < 17 ? 10.0 : 0),
        ]);

        Assert.Empty(Flags(history));
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(0, 0.01)]
    [InlineData(0.42, 0.42)]
    public void Three_flat_days_are_flagged_and_the_forecast_says_what_it_assumed(double even, double odd)
    {
        var history = History([.. Home(56, 1), .. Enumerable.Range(0, 72).Select(hour => hour % 2 == 0 ? even : odd)]);

        var forecast = Forecast(history);

        Assert.Equal(["stuck"], Flags(history));
        Assert.Contains("assumes that it stays there", Assert.Single(forecast.Notes).Message);
        Assert.Equal(odd, forecast.Hours[18].P50, 0.011);
        Assert.True(forecast.Hours[18].P90 > 0.45);
        Assert.Empty(Flags(history.Before(Day(56))));
    }

    [Theory]
    [InlineData("auto", 700)]
    [InlineData("lasso", 700)]
    [InlineData("auto", 1439)]
    [InlineData("lasso", 1430)]
    public void One_value_of_23944_kWh_is_flagged_and_the_forecast_barely_moves(string model, int hour)
    {
        var kwh = Home(60, 1, 0.15);
        var clean = Forecast(History([.. kwh]), model);
        kwh[hour] = 23_944;

        var forecast = Forecast(History(kwh), model);

        Assert.Equal(["outliers"], Flags(History(kwh)));
        Assert.Equal(
            1,
            forecast.Hours.Sum(estimate => estimate.Mean) / clean.Hours.Sum(estimate => estimate.Mean),
            0.04
        );
        Assert.All(clean.Hours.Zip(forecast.Hours), pair => Assert.Equal(pair.First.Mean, pair.Second.Mean, 0.1));
    }

    [Theory]
    [MemberData(nameof(Main))]
    public void One_row_dated_2000_is_flagged_and_the_forecast_does_not_move(string model)
    {
        Reading[] readings = [.. Home(60, 1).Select((kwh, hour) => new Reading(Start + (hour * 3600L), 3600, kwh))];
        var (clean, stray) = (
            MeterHistory.From(new MeterInfo("m"), readings),
            MeterHistory.From(new MeterInfo("m"), [new Reading(946_684_800, 3600, 0.5), .. readings])
        );

        Assert.Equal(Forecast(clean, model).Hours, Forecast(stray, model).Hours);
        Assert.Equal("stray-date", Assert.Single(DataQuality.Of(clean, 946_684_800).Flags).Code);
    }

    [Theory]
    [InlineData(new[] { 3650 }, 1, 60)]
    [InlineData(new[] { 425, 9000 }, 2, 60)]
    [InlineData(new[] { 425 }, 24, 426)]
    [InlineData(new[] { 100 }, 1, 100 + (1 / 24.0))]
    public void A_few_rows_dated_long_after_the_rest_do_not_move_the_origin_but_a_meter_that_comes_back_does(
        int[] days,
        int hours,
        double originDay
    )
    {
        var later = days.SelectMany(day =>
            Enumerable.Range(0, hours).Select(hour => new Reading(Day(day) + (hour * 3600L), 3600, 0.5))
        );

        var history = MeterHistory.From(
            new MeterInfo("m"),
            [.. Home(60, 1).Select((kwh, hour) => new Reading(Start + (hour * 3600L), 3600, kwh)), .. later]
        );

        Assert.Equal(Start + (originDay * 86_400), history.Origin, 0.5);
    }

    [Theory]
    [MemberData(nameof(Main))]
    public void Event_hours_do_not_train_a_model_of_ordinary_load(string model)
    {
        DemandEvent[] events =
        [
            .. Enumerable
                .Range(0, 28)
                .Select(day => new DemandEvent(Day((2 * day) + 0.7), Day((2 * day) + 0.85), "shed", "m")),
        ];
        double[] Shed(double to) =>
            [
                .. Home(56, 1, 0.1)
                    .Select(
                        (kwh, hour) =>
                            events.Any(called => called.Overlaps(Start + (hour * 3600L), Start + (hour * 3600L) + 3600))
                                ? to
                                : kwh
                    ),
            ];

        var forecast = Forecast(History(Shed(0), events: events), model);

        Assert.Equal(1.8, forecast.Hours[18].Mean, 0.2);
        Assert.Equal(forecast.Hours, Forecast(History(Shed(1), events: events), model).Hours);
    }

    [Fact]
    public void A_meter_without_a_complete_hour_says_so()
    {
        var history = MeterHistory.From(
            new MeterInfo("m"),
            [new Reading(Start, 900, 0.2), new Reading(Start + 900, 2700, double.NaN, 1)]
        );

        var fit = MeterFitter.Fit(history);

        Assert.Equal((false, "The meter has no complete hour of import readings."), (fit.CanForecast, fit.Reason));
        Assert.Null(Forecaster.Forecast(fit, history));
        Assert.Equal(["no-readings"], Flags(history));
    }

    [Fact]
    public void Any_mix_of_gaps_zeros_spikes_and_constants_gives_sound_forecasts_and_a_finite_report()
    {
        var stretch = Gen.Select(Gen.Int[0, 5], Gen.OneOf(Gen.Int[1, 30], Gen.Int[1, 700]), Gen.Int[0, 99])
            .Select(
                (kind, hours, seed) =>
                    Home(30, seed)
                        .Take(hours)
                        .Select(
                            (kwh, hour) =>
                                kind switch
                                {
                                    0 => double.NaN,
                                    1 => 0,
                                    2 => 0.42,
                                    3 => kwh * Math.Pow(10, (seed % 20) - 8),
                                    4 => hour % 2 == 0 ? kwh : double.NaN,
                                    _ => kwh,
                                }
                        )
            );
        Gen.Select(
                stretch.Array[1, 6],
                Gen.Int[0, 5]
                    .Select(i => new[] { "auto", "lasso", "ar1", "last-week", "smoothing", "hourly-linear" }[i])
            )
            .Sample(
                (stretches, model) =>
                {
                    var history = History(
                        [.. stretches.SelectMany(hours => hours), 0.3],
                        new MeterInfo("m", TimeZone: "Australia/Lord_Howe")
                    );
                    var fit = FittedMeter.FromBytes(MeterFitter.Fit(history, null, new FitOptions(model)).ToBytes());
                    var forecast = Forecaster.Forecast(fit, history);
                    AssertSound(forecast);
                    AssertSound(
                        ReconciledGroup
                            .Of("g", GroupSums.Of([(history, forecast)], SilenceRule.Default), Weather.None)
                            .Group.Forecast
                    );
                    Assert.NotEmpty(
                        JsonSerializer.Serialize((object[])[ModelReport.Of("m", fit), DataQuality.Of(history)])
                    );
                },
                iter: 200,
                seed: "0000000000a1",
                threads: 1,
                print: _ => ""
            );
    }

    private static string[] Flags(MeterHistory history) => [.. DataQuality.Of(history).Flags.Select(flag => flag.Code)];
}
