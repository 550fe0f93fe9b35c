using LoadForecast.Core.Evaluation;
using LoadForecast.Core.Forecasting;
using LoadForecast.Core.Models;
using LoadForecast.Core.Models.Pooled;
using LoadForecast.Core.Network.Reconciliation;
using LoadForecast.Core.Numerics;
using LoadForecast.Core.Series;
using static LoadForecast.Core.Tests.GeneratedLoad;

namespace LoadForecast.Core.Tests.Models;

public class SubHourTests
{
    private const int Days = 35;

    private static readonly Weather Sunshine = new(GeneratedSolarHome.Weather(Start, Days + 8));
    private static readonly Resolution[] Minutes =
    [
        Resolution.FiveMinutes,
        Resolution.FifteenMinutes,
        Resolution.ThirtyMinutes,
    ];

    [Fact]
    public void A_timer_that_starts_at_half_past_midnight_shows_then_for_the_meter_and_its_group()
    {
        MeterHistory[] fleet =
        [
            Metered(quarter => Noisy(quarter) + (quarter % 96 is >= 2 and < 12 ? 0.75 : 0)),
            Metered(Noisy, "other"),
        ];

        var made = new FleetForecaster(new FitOptions(), Sunshine, 2).Forecast(fleet, PooledModels.None, 48);

        var meter = Periods(made.Meters[0], Resolution.FifteenMinutes);
        var group = Periods(made.Groups[0].Forecast, Resolution.FifteenMinutes);
        Assert.All([0, 1, 2, 3, 11, 12, 97, 98], quarter =>
        {
            var timer = quarter % 96 is >= 2 and < 12 ? 0.75 : 0;
            Assert.Equal(0.1 + timer, meter[quarter].Kwh.Mean, 0.04);
            Assert.Equal(0.2 + timer, group[quarter].Kwh.Mean, 0.06);
        });
    }

    [Fact]
    public void At_every_resolution_the_means_add_up_the_quantities_agree_and_no_quantile_crosses()
    {
        var forecast = Forecast(Metered(SolarHome));
        double[] levels = [0.01, 0.05, 0.1, 0.3, 0.5, 0.9, 0.99];

        foreach (var resolution in Minutes)
        {
            var byQuantity = Enum.GetValues<Quantity>()
                .ToDictionary(
                    quantity => quantity,
                    quantity => Periods(forecast.As(quantity), resolution).ConvertAll(period => period.Kwh)
                );
            foreach (var (quantity, parts) in byQuantity)
            {
                var sums = parts.Chunk(resolution.PartsPerHour()).Select(hour => hour.Sum(kwh => kwh.Mean));
                Oracles.Oracle.AssertClose(forecast.As(quantity).Hours.Select(hour => hour.Mean), sums, 1e-9);
                Assert.All(parts, kwh =>
                    Assert.Equal(levels.Select(kwh.Quantile).Order(), levels.Select(kwh.Quantile))
                );
                Assert.Equal(quantity == Quantity.Net, parts.Exists(kwh => kwh.Quantile(0.01) < 0));
            }

            var differences = byQuantity[Quantity.Import]
                .Zip(byQuantity[Quantity.Export], (import, export) => import.Mean - export.Mean);
            Oracles.Oracle.AssertClose(differences, byQuantity[Quantity.Net].Select(kwh => kwh.Mean), 1e-9);
        }
    }

    [Fact]
    public void The_quarter_hours_have_intervals_of_their_own_that_hold_eight_in_ten()
    {
        var result = Backtest.Run([Metered(Noisy)], Sunshine, new BacktestOptions(Day(21)));

        var quarters = new Scores(ScoredPoint.Of(result, result.Runs[0], Resolution.FifteenMinutes));

        Assert.Equal(14 * 96, quarters.Points);
        Assert.InRange(quarters.Coverage, 0.76, 0.84);
    }

    [Fact]
    public void A_meter_that_is_read_hourly_gets_a_smooth_shape_and_a_note()
    {
        var forecast = Forecast(
            History([.. Enumerable.Range(0, 24 * Days).Select(hour => 1.0 + (hour % 24))]),
            "average"
        );

        var halves = Periods(forecast, Resolution.ThirtyMinutes);

        Assert.Equal([5.375, 5.625, 5.875], halves[20..23].Select(half => Math.Round(half.Kwh.Mean, 9)));
        Assert.Equal(
            "coarse-readings",
            Assert.Single(ForecastPeriods.NotesOf(forecast, Resolution.ThirtyMinutes)).Code
        );
        Assert.Empty(ForecastPeriods.NotesOf(Forecast(Metered(Noisy)), Resolution.FifteenMinutes));
    }

    [Theory]
    [InlineData("Europe/London", "2024-03-31", 92)]
    [InlineData("Europe/London", "2024-10-27", 100)]
    [InlineData("Australia/Adelaide", "2024-04-07", 100)]
    [InlineData("Asia/Kathmandu", "2024-04-07", 96)]
    public void A_timer_keeps_to_the_clock_on_days_and_in_zones_of_any_length_and_offset(
        string zone,
        string date,
        int quarters
    )
    {
        var meter = new MeterInfo("m", TimeZone: zone);
        var calendar = LocalCalendar.For(meter);
        var day = NodaTime.Text.LocalDatePattern.Iso.Parse(date).Value;
        var midnight = meter.Zone().AtStartOfDay(day).ToInstant().ToUnixTimeSeconds();
        bool IsOn(long time) => (time + calendar.OffsetSeconds(time)) % UnixTime.Day == (6 * 3600) + 2700;
        Reading[] readings =
        [
            .. Enumerable
                .Range(-96 * Days, 96 * Days)
                .Select(quarter => midnight + (900L * quarter))
                .Select(time => new Reading(time, 900, IsOn(time) ? 1 : 0.1)),
        ];

        var forecast = Forecast(MeterHistory.From(meter, readings).WithParts(readings), hours: 30);

        var periods = ForecastPeriods
            .Of(forecast, Resolution.FifteenMinutes, calendar)
            .FindAll(period => calendar.At(period.Start).Day == calendar.At(midnight).Day);
        Assert.Equal(quarters, periods.Count);
        Assert.True(IsOn(Assert.Single(periods, period => period.Kwh.Mean > 0.3).Start));
    }

    [Fact]
    public void Changing_the_readings_after_an_origin_moves_no_quantity_at_any_resolution()
    {
        var options = new BacktestOptions(Day(30))
        {
            To = Day(31),
            Models = ["auto", "lasso"],
            Groups = true,
        };
        var plain = Backtest.Run([Metered(SolarHome)], Sunshine, options);
        var altered = Backtest.Run(
            [Metered(quarter => quarter < 30 * 96 ? SolarHome(quarter) : (quarter % 4) - 2)],
            Sunshine,
            options
        );

        static IEnumerable<ForecastPeriod> All(BacktestResult result) =>
            from quantity in Enum.GetValues<Quantity>()
            from run in result.As(quantity).Runs
            from forecast in new[] { run.Forecasts[0][0], run.Groups[0][0].Forecast }
            from resolution in Enum.GetValues<Resolution>()
            from period in Periods(forecast, resolution)
            select period;

        Assert.Equal(All(plain), All(altered));
    }

    private static double Noisy(int quarter) => 0.1 * Math.Exp(0.3 * new SeededRandom(3, quarter).NextNormal());

    private static double SolarHome(int quarter) => Noisy(quarter) - (GeneratedSolarHome.GeneratedKwh(quarter / 4) / 4);

    private static List<ForecastPeriod> Periods(MeterForecast forecast, Resolution resolution) =>
        ForecastPeriods.Of(forecast, resolution, LocalCalendar.For(new MeterInfo("m")));

    private static MeterHistory Metered(Func<int, double> netKwh, string id = "m")
    {
        Reading At(int quarter) =>
            new(Start + (900L * quarter), 900, Math.Max(0, netKwh(quarter)), Math.Max(0, -netKwh(quarter)));
        Reading[] readings = [.. Enumerable.Range(0, 96 * Days).Select(At)];
        return MeterHistory.From(new MeterInfo(id), readings, Sunshine).WithParts(readings);
    }
}
