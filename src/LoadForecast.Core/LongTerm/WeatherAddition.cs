using System.Numerics.Tensors;
using LoadForecast.Core.Numerics;

namespace LoadForecast.Core.LongTerm;

/// <summary>An addition whose units all do the same under the same weather.</summary>
/// <param name="KwByWeather">One unit's net load, by weather path and then by hour.</param>
internal sealed record WeatherAddition(float[][] KwByWeather) : IAddition
{
    private const double HeatingBelowCelsius = 15.5;
    private const double RatedCelsius = 7;
    private const double CopPerDegree = 0.07;

    /// <summary>A house follows the temperature of about its last so many hours.</summary>
    private const double HouseHours = 6;

    /// <summary>What inverters, heat and dirt leave of the panels' rating at 1,000 W/m².</summary>
    private const double PerformanceRatio = 0.85;

    /// <summary>Each heats its home in full, and is never less efficient than a resistance heater.</summary>
    /// <returns>Null without weather.</returns>
    public static WeatherAddition? HeatPumps(Simulation simulation, double heatLossKwPerC, double ratedCop)
    {
        float KwAt(double outdoors, double felt)
        {
            var heatKw = heatLossKwPerC * Math.Max(0, HeatingBelowCelsius - felt);
            var cop = Math.Max(1, ratedCop + (CopPerDegree * (outdoors - RatedCelsius)));
            return (float)(heatKw / cop);
        }

        float[] On(double[] celsius) => [.. celsius.Zip(MovingAverage.Trailing(celsius, HouseHours), KwAt)];
        return simulation.HasTemperature ? new(Array.ConvertAll(simulation.Celsius, On)) : null;
    }

    /// <summary>A kW of panels that lie flat.</summary>
    /// <returns>Null without measured sunshine or a place.</returns>
    public static WeatherAddition? SolarPanels(Simulation simulation)
    {
        float[] On(int weather) =>
            Array.ConvertAll(simulation.Sunshine.On(weather), wm2 => (float)(-PerformanceRatio * wm2 / 1000));
        float[][] kw = [.. Enumerable.Range(0, WeatherYears.Paths).Select(On)];
        return kw[0].AsSpan().ContainsAnyExcept(0) ? new(kw) : null;
    }

    public void AddTo(float[] netKw, int path, double count) =>
        TensorPrimitives.MultiplyAdd(KwByWeather[Simulation.WeatherOf(path)], (float)count, netKw, netKw);
}
