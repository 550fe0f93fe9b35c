using LoadForecast.Core.Forecasting;
using LoadForecast.Core.Forecasting.Quality;
using LoadForecast.Core.Series;
using static LoadForecast.Core.Tests.GeneratedLoad;

namespace LoadForecast.Core.Tests.Models;

public class LevelShiftTests
{
    private const int Step = (60 * 24) + 9;
    private static readonly double[] Shape = Home(1, 0, 0);

    [Theory]
    [InlineData(2, 0)]
    [InlineData(5, 0)]
    [InlineData(0.4, 0)]
    [InlineData(1, 1.5)]
    public void A_planted_change_of_level_is_mended_within_three_days_with_or_without_a_refit_and_stays_so(
        double factor,
        double added
    )
    {
        var history = History([
            .. Home(100, 1, 0.15).Select((kwh, hour) => hour < Step ? kwh : (factor * kwh) + added),
        ]);
        var old = MeterFitter.Fit(history.Before(Day(60)));
        double[] truth = [.. Shape.Select(kwh => (factor * kwh) + added)];

        foreach (var (day, refit) in new[] { (63, false), (63, true), (70, true), (80, true), (100, true) })
        {
            var past = history.Before(Day(day));
            var forecast = Forecaster.Forecast(refit ? MeterFitter.Fit(past) : old, past, hours: 24);

            Assert.Equal("auto", forecast.Model);
            Assert.InRange(
                forecast.Hours.Zip(truth, (hour, kwh) => Math.Abs(hour.Mean - kwh)).Sum() / truth.Sum(),
                0,
                0.1
            );
            Assert.Contains(
                "Since 2024-05-31T",
                Assert.Single(forecast.Notes, note => note.Code == "level-shift").Message
            );
        }
    }

    [Fact]
    public void Steady_homes_one_busy_day_and_an_absence_are_no_change_of_level()
    {
        Assert.All(Enumerable.Range(0, 200), seed => Assert.Null(Find(Home(60, seed))));
        Assert.Null(Find([.. Home(60, 1).Select((kwh, hour) => hour < 59 * 24 ? kwh : 4 * kwh)]));
        Assert.Null(Find([.. Home(60, 1).Select((kwh, hour) => hour < 55 * 24 ? kwh : 0.05 + (0.06 * (hour % 2)))]));
    }

    [Fact]
    public void After_a_long_absence_the_days_before_it_are_not_raised()
    {
        var kwh = Home(80, 1, 0.15);
        double[] away = [.. kwh.Select((value, hour) => hour / 24 is >= 42 and < 76 ? 0.2 * value : value)];

        Assert.Equal(kwh[..(42 * 24)], Find(away).Levelled.Kwh[..(42 * 24)]);
    }

    [Fact]
    public void A_step_that_comes_with_a_cold_spell_is_left_to_the_weather()
    {
        double[] kwh = [.. Home(64, 1, 0.15).Select((value, hour) => hour < Step ? value : 2 * value)];
        var weather = new Weather(kwh.Select((_, hour) => new WeatherReading(Day(hour / 24.0), hour < Step ? 12 : 0)));

        Assert.Equal(Step, Find(kwh).Hour);
        Assert.Null(LevelShift.Find(new LoadWindow(History(kwh, weather: weather), 91)));
    }

    private static LevelShift Find(double[] kwh) => LevelShift.Find(new LoadWindow(History(kwh), 91));
}
