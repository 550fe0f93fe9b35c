using LoadForecast.Core.Forecasting;
using LoadForecast.Core.Forecasting.Explaining;
using LoadForecast.Core.Models;
using LoadForecast.Core.Models.Pooled;
using LoadForecast.Core.Numerics;
using LoadForecast.Core.Series;
using static LoadForecast.Core.Tests.GeneratedLoad;

namespace LoadForecast.Core.Tests.Planned;

/// <summary>Each effect is planted in a generated meter, and must come back under its own name.</summary>
public class ExplanationTests
{
    /// <summary>The forecast starts on a Friday.</summary>
    private const int Days = 81;

    [Theory]
    [InlineData(ModelNames.Auto)]
    [InlineData(ModelNames.Regression)]
    public void A_cold_day_a_weekend_and_a_price_are_told_apart(string model)
    {
        static double Celsius(int hour) =>
            hour / 24 == Days ? 2 : 8 + (3 * new SeededRandom(3, hour / 24).NextNormal());
        static double Price(int hour) =>
            hour == (24 * Days) + 15 || new SeededRandom(4, hour / 3).Next(10) == 0 ? 2 : 1;
        static double Kwh(double noise, int hour) =>
            100 - (2 * (Celsius(hour) - 8)) - (hour / 24 % 7 >= 5 ? 30 : 0) - (10 * (Price(hour) - 1)) + noise;
        var hours = Enumerable.Range(0, 24 * (Days + 7)).ToList();
        var weather = new Weather(hours.Select(hour => new WeatherReading(Start + (3600L * hour), Celsius(hour))));
        var prices = new Inputs(hours.Select(hour => new InputRow(Start + (3600L * hour), "price", Price(hour))));
        var history = History([.. Noise(24 * Days, 1).Select(Kwh)], weather: weather) with
        {
            Inputs = prices.For(new("m")),
        };

        var parts = Explain(history, model, Quantity.Import);

        Assert.Equal(100, parts[15]["usual"], 3.0);
        Assert.Equal(12, parts[15]["weather"], 4.0);
        Assert.Equal(-10, parts[15]["input:price"], 1.0);
        Assert.Equal(0, parts[15]["calendar"]);
        Assert.Equal(0, parts[15]["recentLevel"], 4.0);
        Assert.Equal(-30, parts[24 + 15]["calendar"], 4.0);
    }

    [Theory]
    [InlineData(ModelNames.Profile)]
    [InlineData(ModelNames.Lasso)]
    public void A_busy_last_day_is_the_recent_level(string model)
    {
        var kwh = Home(Days, seed: 1);
        var usual = Explain(History(kwh), model, Quantity.Import)[0];
        var busy = Explain(
            History([.. kwh.Select((each, hour) => hour >= 24 * (Days - 1) ? 2 * each : each)]),
            model,
            Quantity.Import
        )[0];

        Assert.InRange(busy["recentLevel"] - usual["recentLevel"], 0.05, 0.4);
        Assert.Equal(usual["usual"], busy["usual"], 0.03);
    }

    [Fact]
    public void The_sun_is_what_the_panels_make()
    {
        Reading Read(int hour) =>
            new(
                Start + (3600L * hour),
                3600,
                Math.Max(0, GeneratedSolarHome.NetKwh(hour)),
                Math.Max(0, -GeneratedSolarHome.NetKwh(hour))
            );
        var history = MeterHistory.From(
            new("m"),
            [.. Enumerable.Range(0, 24 * Days).Select(Read)],
            new Weather(GeneratedSolarHome.Weather(Start, Days + 7))
        );

        var net = Explain(history, ModelNames.Auto, Quantity.Net);

        Assert.Equal(-GeneratedSolarHome.GeneratedKwh((24 * Days) + 12), net[12]["sun"], 0.2);
        Assert.Equal(0.7, net[12]["usual"], 0.2);
        Assert.All(Explain(history, ModelNames.Auto, Quantity.Export)[0].Values, kwh => Assert.Equal(0, kwh));
    }

    private static List<Dictionary<string, double>> Explain(MeterHistory history, string model, Quantity quantity)
    {
        var fit = MeterFitter.Fit(history, null, new FitOptions(model));
        var forecast = Forecaster.Forecast(fit, history);
        var explanation = new Explanation(
            forecast,
            Causes.Of(fit, history, PooledModels.None),
            quantity,
            withEvents: false
        );
        return ForecastPeriods
            .Of(forecast.As(quantity), Resolution.Hour, history.Calendar)
            .ConvertAll(explanation.PartsOf);
    }
}
