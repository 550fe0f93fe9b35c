using LoadForecast.Core.Forecasting;
using LoadForecast.Core.Models;
using LoadForecast.Core.Numerics;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Tests;

/// <summary>Generated meters whose truth is known.</summary>
internal static class GeneratedLoad
{
    /// <summary>Monday 2024-04-01T00:00:00Z.</summary>
    public const long Start = 1_711_929_600;

    public static long Day(double day) => Start + (long)(day * UnixTime.Day);

    /// <summary>A peak at 18:00 times log-normal noise that lasts a few hours.</summary>
    public static double[] Home(int days, int seed, double noise = 0.3)
    {
        var (random, mood) = (new SeededRandom(seed), 0.0);
        return
        [
            .. Enumerable
                .Range(0, 24 * days)
                .Select(hour =>
                {
                    mood = (0.6 * mood) + (0.8 * noise * random.NextNormal());
                    return (0.3 + (1.5 * Math.Exp(-Math.Pow((hour % 24) - 18, 2) / 1.5))) * Math.Exp(mood);
                }),
        ];
    }

    public static double[] Noise(int count, int seed)
    {
        var random = new SeededRandom(seed);
        return [.. Enumerable.Range(0, count).Select(_ => random.NextNormal())];
    }

    public static MeterHistory History(
        double[] kwh,
        MeterInfo meter = null,
        Weather weather = null,
        DemandEvent[] events = null
    ) => MeterHistory.FromHours(meter ?? new MeterInfo("m"), Start, kwh, weather, events);

    /// <summary>
    /// Homes of different sizes in the groups <c>even</c> and <c>odd</c>, which are also their segments.
    /// </summary>
    public static MeterHistory[] Fleet(int meters, int days) =>
        [
            .. Enumerable
                .Range(0, meters)
                .Select(i =>
                    History(
                        [.. Home(days, i).Select(kwh => kwh * (1 + (i % 2)))],
                        new MeterInfo($"m{i:00}", i % 2 == 0 ? "even" : "odd", i % 2 == 0 ? "even" : "odd")
                    )
                ),
        ];

    public static MeterForecast Forecast(MeterHistory history, string model = ModelNames.Auto, int hours = 24) =>
        Forecaster.Forecast(MeterFitter.Fit(history, null, new FitOptions(model)), history, hours: hours);

    public static int PeakHour(MeterForecast forecast) =>
        (int)(
            forecast.StartOf(forecast.Hours.Take(24).Index().MaxBy(hour => hour.Item.Mean).Index)
            % UnixTime.Day
            / UnixTime.Hour
        );

    public static void AssertSound(MeterForecast forecast) =>
        Assert.All(forecast.Hours, hour =>
            Assert.True(
                double.IsFinite(hour.Mean + hour.P90)
                    && hour is { Mean: >= 0, P10: >= 0 }
                    && hour.P10 <= hour.P50
                    && hour.P50 <= hour.P90,
                $"{forecast.Model}: {hour}"
            )
        );
}
