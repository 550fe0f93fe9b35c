using LoadForecast.Core.Numerics;
using LoadForecast.Core.Series;

namespace LoadForecast.Testing;

/// <summary>A generated home on UTC with 3 kW of panels, whose days are clear or dull at random.</summary>
internal static class GeneratedSolarHome
{
    public static double GhiWm2(int hour)
    {
        var clearSky = 900 * Math.Max(0, Math.Sin(((hour % 24) - 5.5) * Math.PI / 12));
        return IsDull(hour / 24) ? 0.2 * clearSky : clearSky;
    }

    public static bool IsDull(int day) => new SeededRandom(7, day).Next(3) == 0;

    public static double GeneratedKwh(int hour) => 0.003 * GhiWm2(hour);

    public static double UsedKwh(int hour, int seed = 0) =>
        (hour % 24 is >= 17 and < 22 ? 1.5 : 0.7) * Math.Exp(0.15 * new SeededRandom(seed, hour).NextNormal());

    public static double NetKwh(int hour, int seed = 0) => UsedKwh(hour, seed) - GeneratedKwh(hour);

    public static IEnumerable<WeatherReading> Weather(long start, int days) =>
        Enumerable
            .Range(0, 24 * days)
            .Select(hour => new WeatherReading(start + (3600L * hour), irradiance: GhiWm2(hour)));
}
