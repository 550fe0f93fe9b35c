using LoadForecast.Core.Forecasting.Quality;
using LoadForecast.Core.Models;
using LoadForecast.Core.Numerics;
using LoadForecast.Core.Series;
using static LoadForecast.Core.Tests.GeneratedLoad;

namespace LoadForecast.Core.Tests.Models;

/// <summary>What real meters and sensors do, each on a generated meter.</summary>
public class RealMeterTests
{
    private const int Days = 56;

    [Fact]
    public void No_forecast_passes_a_limit_on_export()
    {
        static double Ghi(int hour) => ClearSky(hour) * (hour / 24 == Days || hour / 24 % 3 == 0 ? 1 : 0.5);
        var export = Forecast(Solar(hour => Math.Max(-3.68, 0.3 - (0.0065 * Ghi(hour))), Ghi)).Export;

        Assert.All(export, hour => Assert.True(Math.Max(hour.Mean, hour.P90) <= 3.68 + 1e-9));
        Assert.Equal(3.68, export[12].Mean, 0.15);
    }

    [Fact]
    public void A_dull_day_after_sunny_weeks_keeps_the_evening_peak()
    {
        static double Ghi(int hour) =>
            ClearSky(hour) * (hour / 24 == Days ? 0.05 : 1 - (0.1 * new SeededRandom(2, hour / 24).Next(100) / 100));
        static double Used(int hour) =>
            (hour % 24 is 17 or 18 ? 1.1 : 0.3) * Math.Exp(0.1 * new SeededRandom(1, hour).NextNormal());

        var forecast = Forecast(Solar(hour => Used(hour) - (0.003 * Ghi(hour)), Ghi));

        Assert.Equal(1.05, forecast.Hours[17].Mean, 0.15);
    }

    [Fact]
    public void A_generator_gets_no_note_about_its_load()
    {
        static double Ghi(int hour) => ClearSky(hour) * (hour / 24 % 4 == 0 ? 0.5 : 1);
        var forecast = Forecast(Solar(hour => -0.05 * Ghi(hour) * (hour / 24 > 45 ? 0.6 : 1), Ghi));

        Assert.DoesNotContain(forecast.Notes, note => note.Code is "level-shift" or "back-from-absence");
    }

    [Fact]
    public void One_free_hour_does_not_raise_the_week_ahead()
    {
        var kwh = Home(Days, seed: 1);
        var usual = Forecast(History([.. kwh]), hours: 168);
        kwh[(24 * (Days - 1)) + 13] = 15;

        var forecast = Forecast(History(kwh), hours: 168);

        Assert.All(Enumerable.Range(0, 7), day =>
            Assert.Equal(usual.Hours[(24 * day) + 13].Mean, forecast.Hours[(24 * day) + 13].Mean, 0.05)
        );
        Assert.Equal("one-off", Assert.Single(forecast.Notes).Code);
    }

    [Theory]
    [InlineData(3, true)]
    [InlineData(0, false)]
    public void A_works_that_has_shut_stays_shut_in_the_median(int daysShut, bool isShut)
    {
        // The forecast is for a Thursday.
        const int Read = 59;
        bool IsWorking(int hour) => hour / 24 % 7 < 5 && hour % 24 is >= 6 and < 18 && hour / 24 < Read - daysShut;
        var forecast = Forecast(
            History([
                .. Noise(24 * Read, 1).Select((noise, hour) => (IsWorking(hour) ? 200 : 40) * (1 + (0.04 * noise))),
            ])
        );

        Assert.Equal(isShut ? 40 : 200, forecast.Hours[16].P50, 10.0);
        Assert.True(forecast.Hours[16].P90 > 180);
        Assert.Equal(isShut, forecast.Notes.Any(note => note.Code == "shut-down"));
    }

    [Fact]
    public void Days_without_a_car_to_charge_are_no_absence()
    {
        static bool Charges(int hour) =>
            hour % 24 is >= 1 and < 5 && hour / 24 is not (>= 45 and < 49) && hour / 24 % 3 != 0;
        var window = new LoadWindow(
            History([.. Home(Days, seed: 1, noise: 0.1).Select((kwh, hour) => kwh + (Charges(hour) ? 7 : 0))]),
            Days
        );

        Assert.Null(Absences.Find(window));
    }

    [Fact]
    public void A_mean_above_the_interval_is_below_the_highest_quantile()
    {
        var rarelyImports = new Estimate(Mean: 0.02, 0, 0, 0);

        Assert.InRange(rarelyImports.Quantile(0.95), 0, rarelyImports.Quantile(0.99));
        Assert.True(rarelyImports.Quantile(0.99) > rarelyImports.Mean);
    }

    [Fact]
    public void A_faulty_sensor_is_bridged_and_a_cold_front_is_not()
    {
        static double Celsius(int hour) => (hour < 300 ? 12 : -5) + (3 * Math.Sin(hour * Math.PI / 12));
        static bool IsFaulty(int hour) => hour % 37 == 5 || hour is >= 500 and < 520;
        var series = new Weather(
            Enumerable
                .Range(0, 700)
                .Select(hour => new WeatherReading(Start + (3600L * hour), IsFaulty(hour) ? -63.5 : Celsius(hour)))
        ).For(new("m"))[SeriesNames.Temperature];

        Assert.All(Enumerable.Range(0, 700), hour =>
            Assert.Equal(Celsius(hour), series.At(Start + (3600L * hour)), IsFaulty(hour) ? 6 : 1e-9)
        );
    }

    [Theory]
    [InlineData(2, true)]
    [InlineData(30, false)]
    public void Too_little_past_weather_is_noted(int days, bool isNoted)
    {
        var weather = new Weather(
            Enumerable
                .Range(24 * (Days - days), 24 * (days + 2))
                .Select(hour => new WeatherReading(Start + (3600L * hour), hour % 7))
        );

        Assert.Equal(
            isNoted,
            Forecast(History(Home(Days, seed: 1), weather: weather)).Notes.Any(note => note.Code == "short-weather")
        );
    }

    private static double ClearSky(int hour) => 900 * Math.Max(0, Math.Sin(((hour % 24) - 4) * Math.PI / 16));

    private static MeterHistory Solar(Func<int, double> netKwh, Func<int, double> ghi)
    {
        Reading Read(int hour) =>
            new(Start + (3600L * hour), 3600, Math.Max(0, netKwh(hour)), Math.Max(0, -netKwh(hour)));
        var weather = new Weather(
            Enumerable
                .Range(0, 24 * (Days + 7))
                .Select(hour => new WeatherReading(Start + (3600L * hour), irradiance: ghi(hour)))
        );
        return MeterHistory.From(new("m"), [.. Enumerable.Range(0, 24 * Days).Select(Read)], weather);
    }
}
