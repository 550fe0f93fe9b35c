using LoadForecast.Core.Models.Solar;
using LoadForecast.Core.Numerics;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.LongTerm;

/// <summary>The irradiance on each weather path: that of the earlier year where it is known, else a clouded clear sky's.</summary>
internal sealed class Sunshine(MeterHistory history, WeatherYears weather, int hours)
{
    /// <summary>A day without measured sunshine has from this share of a clear sky's up to all of it.</summary>
    private const double DullestDay = 0.25;

    /// <summary>In W/m²; all 0 where the meter has no place.</summary>
    public double[] ClearSky => field ??= ClearSkyAhead();

    /// <returns>In W/m², for each hour ahead.</returns>
    public double[] On(int weatherPath)
    {
        var wm2 = weather.On(weatherPath, SeriesNames.Irradiance, hours);
        for (var hour = 0; hour < hours; hour++)
        {
            if (double.IsNaN(wm2[hour]))
            {
                var clearness = new SeededRandom(weatherPath, hour / 24).NextDouble();
                wm2[hour] = double.Lerp(DullestDay, 1, clearness) * ClearSky[hour];
            }
        }

        return wm2;
    }

    private double[] ClearSkyAhead()
    {
        var sun = Irradiance.SunAt(history);
        return
        [
            .. Enumerable
                .Range(0, hours)
                .Select(hour => sun?.ClearSkyWm2(history.Origin + ((long)hour * UnixTime.Hour)) ?? 0),
        ];
    }
}
