using LoadForecast.Core.Numerics;
using LoadForecast.Core.Series;

namespace LoadForecast.Testing;

/// <summary>
/// The generated, smooth load of a feeder that heats and cools. Each summer has heat waves, and the spring before it
/// none, so the last 91 days do not show what the first hot day will bring.
/// </summary>
internal static class GeneratedFeeder
{
    /// <summary>The first day of the second summer's first heat wave, where day 0 is 1 January.</summary>
    public const int FirstHotDay = 365 + 170;

    public static double Celsius(int hour)
    {
        var dayOfYear = hour / 24 % 365;
        var isHeatWave = dayOfYear is >= 170 and < 240 && dayOfYear % 10 < 4;
        var season = 8 - (6 * Math.Cos(2 * Math.PI * hour / (365.0 * 24)));
        var daytime = 2 * Math.Sin(((hour % 24) - 9) * Math.PI / 12);
        return season + daytime + (2 * Math.Sin(hour / 41.0)) + (isHeatWave ? 14 : 0);
    }

    /// <summary>The load without its noise, where day 0 is a Monday.</summary>
    public static double ExpectedKwh(int hour)
    {
        var isBusy = hour / 24 % 7 < 5 && hour % 24 is >= 8 and < 18;
        var heating = 3 * Math.Max(0, 14 - Celsius(hour));
        var cooling = 8 * Math.Max(0, Celsius(hour) - 18);
        return 100 + (isBusy ? 40 : 0) + heating + cooling;
    }

    public static double Kwh(int hour, int seed = 0, double noise = 0.02) =>
        ExpectedKwh(hour) * (1 + (noise * new SeededRandom(seed, hour).NextNormal()));

    public static IEnumerable<WeatherReading> Weather(long start, int days) =>
        Enumerable.Range(0, 24 * days).Select(hour => new WeatherReading(start + (3600L * hour), Celsius(hour)));

    /// <summary>The mean percentage error of forecasts of the hours from the start of a day, as a share.</summary>
    public static double Error(IEnumerable<double> forecast, int day) =>
        forecast.Select((kwh, lead) => Math.Abs((kwh / ExpectedKwh((24 * day) + lead)) - 1)).Average();
}
