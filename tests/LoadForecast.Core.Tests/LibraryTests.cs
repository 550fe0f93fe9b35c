namespace LoadForecast.Core.Tests;

/// <summary>The public types, as a user of the package calls them.</summary>
public class LibraryTests
{
    private static readonly DateTimeOffset Monday = new(2024, 1, 1, 0, 0, 0, TimeSpan.Zero);
    private static readonly TimeSpan HalfHour = TimeSpan.FromMinutes(30);
    private static readonly ForecastOptions Lasso = new() { Model = "lasso" };

    [Fact]
    public void Half_hours_in_any_order_are_forecast_by_the_hour_with_corrections_and_without_events()
    {
        var lastEvening = Monday.AddDays(27).AddHours(18);
        var meter = Home("a", 1) with { Events = [new(lastEvening, lastEvening.AddHours(1))] };
        IntervalReading[] readings =
        [
            new(Monday.AddDays(27.5), HalfHour, 3),
            .. meter.Readings.Reverse(),
            new(lastEvening, HalfHour, 0),
        ];

        var forecast = Forecasts.ForMeter(
            meter with
            {
                Readings = readings,
            },
            new ForecastOptions { Model = "average", Hours = 30 }
        );

        Assert.Equal((Monday.AddDays(28), "average"), (forecast.Origin, forecast.Model));
        Assert.Equal(
            Enumerable.Range(0, 30).Select(hour => Monday.AddDays(28).AddHours(hour)),
            forecast.Hours.Select(hour => hour.Start)
        );
        Assert.Equal(
            Enumerable.Range(0, 30).Select(hour => hour == 18 ? 2 : 0.5),
            forecast.Hours.Select(hour => Math.Round(hour.P50Kwh, 6))
        );
    }

    [Fact]
    public void A_fleet_gives_each_meter_that_has_readings_and_each_groups_total()
    {
        var set = Forecasts.ForFleet(
            [
                Home("b", 2) with
                {
                    Group = "feeder",
                },
                Home("a", 1) with
                {
                    Group = "feeder",
                },
                Home("c", 4),
                new MeterData("unread", []),
            ],
            Lasso
        );

        Assert.Equal(["a", "b", "c"], set.Meters.Keys.Order());
        Assert.Equal(4, set.Meters["b"].Hours[18].MeanKwh, 0.01);
        Assert.Equal(6, set.Groups["feeder"].Hours[18].MeanKwh, 0.1);
        Assert.Equal(14, set.Groups["all"].Hours[18].MeanKwh, 0.2);
    }

    [Theory]
    [InlineData(ForecastResolution.FiveMinutes, 288, true)]
    [InlineData(ForecastResolution.ThirtyMinutes, 48, false)]
    [InlineData(ForecastResolution.Day, 1, false)]
    public void Periods_add_up_to_the_hours_and_a_note_says_if_the_readings_are_too_coarse(
        ForecastResolution resolution,
        int count,
        bool isTooCoarse
    )
    {
        var forecast = Forecasts.ForMeter(Home("a", 1), Lasso);

        var split = forecast.At(resolution);

        Assert.Equal(count, split.Periods.Count);
        Assert.Equal((forecast.Origin, forecast.Origin.AddDays(1)), (split.Periods[0].Start, split.Periods[^1].End));
        Assert.Equal(forecast.Hours.Sum(hour => hour.MeanKwh), split.Periods.Sum(period => period.MeanKwh), 1e-4);
        Assert.All(split.Periods, period => Assert.True(period.QuantileKwh(0.05) <= period.QuantileKwh(0.95)));
        Assert.Equal(isTooCoarse, split.Notes.Any(note => note.Code == "coarse-readings"));
    }

    [Fact]
    public void What_is_wrong_with_the_input_is_named()
    {
        static string Refusal(MeterData meter, ForecastOptions? options = null) =>
            Assert.ThrowsAny<ArgumentException>(() => Forecasts.ForMeter(meter, options ?? Lasso)).Message;
        var meter = Home("a", 1);

        Assert.Contains("'Mars/Olympus'", Refusal(meter with { TimeZone = "Mars/Olympus" }));
        Assert.Contains("'XX'", Refusal(meter with { Holidays = "XX" }));
        Assert.Contains("'oracle'", Refusal(meter with { Model = "oracle" }));
        Assert.Contains("'oracle'", Refusal(meter, new ForecastOptions { Model = "oracle" }));
        Assert.Contains("Hours", Refusal(meter, new ForecastOptions { Hours = 169 }));
        Assert.Contains("2024-01-01T00:00:00Z", Refusal(meter with { Readings = [new(Monday, TimeSpan.Zero, 1)] }));
        Assert.Contains("no complete hour", Refusal(meter with { Readings = [new(Monday, HalfHour, 1)] }));
        Assert.Contains("twice", Assert.Throws<ArgumentException>(() => Forecasts.ForFleet([meter, meter])).Message);
    }

    [Fact]
    public void Overrides_flow_up_and_show_in_parts_that_add_up()
    {
        var noon = Monday.AddDays(28.5);
        var set = Forecasts.ForFleet(
            [Home("a", 1) with { Group = "g" }, Home("b", 1) with { Group = "g" }],
            new ForecastOptions
            {
                Model = "average",
                Explain = true,
                Overrides =
                [
                    new()
                    {
                        MeterId = "a",
                        Start = noon,
                        End = noon.AddHours(1),
                        Kw = 3,
                    },
                    new()
                    {
                        Group = "g",
                        Start = noon,
                        End = noon.AddHours(1),
                        AddKw = 10,
                    },
                ],
            }
        );

        var all = set.Groups["all"];
        Assert.Equal(3, set.Meters["a"].Hours[12].MeanKwh, 1e-4);
        Assert.Equal(13.5, all.Hours[12].MeanKwh, 1e-3);
        Assert.Equal(12.5, all.PartsKwh[12]["overrides"], 1e-3);
        Assert.Equal(1, all.PartsKwh[12]["usual"], 1e-3);
        Assert.All(all.Hours.Zip(all.PartsKwh), hour =>
            Assert.Equal(hour.First.MeanKwh, hour.Second.Values.Sum(), 1e-9)
        );
    }

    [Fact]
    public void An_override_without_an_amount_is_refused()
    {
        var options = new ForecastOptions
        {
            Overrides =
            [
                new()
                {
                    MeterId = "a",
                    Start = Monday,
                    End = Monday.AddDays(1),
                },
            ],
        };

        var refusal = Assert.Throws<ArgumentException>(() => Forecasts.ForMeter(Home("a", 1), options));

        Assert.Contains("one of 'kw'", refusal.Message);
    }

    /// <summary>Four weeks of half hours, with a peak from 18:00 to 19:00.</summary>
    private static MeterData Home(string id, double peakKwh) =>
        new(
            id,
            [
                .. Enumerable
                    .Range(0, 28 * 48)
                    .Select(at => new IntervalReading(
                        Monday + (at * HalfHour),
                        HalfHour,
                        at % 48 / 2 == 18 ? peakKwh : peakKwh / 4
                    )),
            ]
        );
}
