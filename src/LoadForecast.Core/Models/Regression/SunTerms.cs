using LoadForecast.Core.Numerics;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Models.Regression;

/// <summary>
/// The sunshine's part of the <see cref="SeasonalRegression"/>. Sun warms buildings, spares their lights, and drives
/// panels that no meter shows. It enters as its departure from the usual, so an hour without it has the usual sunshine.
/// </summary>
internal sealed class SunTerms
{
    private const double PerWm2 = 1 / 300.0;
    private const double MildCelsius = 15;

    private readonly double[] _celsius;

    /// <summary>In the hour itself, and over the last five hours.</summary>
    private readonly double[][] _departures;

    /// <param name="celsius">For each hour of the window, without gaps.</param>
    public SunTerms(LoadWindow window, double[] celsius)
    {
        var wm2 = IrradianceIn(window);
        var usual = MovingAverage.Trailing(wm2, memory: 21, period: 24);
        double[] departure = [.. wm2.Zip(usual, (now, mean) => double.IsNaN(now) ? 0 : PerWm2 * (now - mean))];
        _departures = [departure, MovingAverage.Trailing(departure, memory: 5)];
        _celsius = celsius;
    }

    public static double[] IrradianceIn(LoadWindow window) =>
        Array.ConvertAll(window.Times, window.History.Weather[SeriesNames.Irradiance].MeanInHour);

    public void Write(int hour, ref TermWriter terms)
    {
        // Sun saves heating in the cold, and adds to cooling in the heat.
        var warmth = 0.1 * Math.Clamp(_celsius[hour] - MildCelsius, -15, 15);
        foreach (var departure in _departures)
        {
            terms.Add(departure[hour]);
            terms.Add(departure[hour] * warmth);
        }
    }
}
