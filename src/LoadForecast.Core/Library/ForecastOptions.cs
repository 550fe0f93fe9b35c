using LoadForecast.Core.Forecasting;
using LoadForecast.Core.Models;

namespace LoadForecast.Core;

/// <summary>The weather at one instant, observed or forecast.</summary>
/// <param name="Time">The instant.</param>
/// <param name="TemperatureC">In degrees Celsius.</param>
public readonly record struct WeatherPoint(DateTimeOffset Time, double TemperatureC)
{
    /// <summary>Relative humidity, from 0 to 100.</summary>
    public double? HumidityPct { get; init; }

    /// <summary>In millimetres.</summary>
    public double? PrecipitationMm { get; init; }

    /// <summary>The mean global horizontal irradiance from this instant until the next point, in W/m².</summary>
    public double? GhiWm2 { get; init; }

    /// <summary>The group that it is for, where it overrides weather without a group; null for every meter.</summary>
    public string? Group { get; init; }
}

/// <summary>How meters are forecast.</summary>
public sealed record ForecastOptions
{
    /// <summary>
    /// One of <see cref="Forecasts.Models"/>, or <c>ar2</c> to <c>ar240</c>. The default is <c>auto</c>.
    /// </summary>
    public string Model { get; init; } = ModelNames.Auto;

    /// <summary>From 1 to 168. The default is 24.</summary>
    public int Hours { get; init; } = 24;

    /// <summary>The hours that the autoregressive models train on, from 168 to 8,760. The default is 1,200.</summary>
    public int WindowHours { get; init; } = FitOptions.DefaultWindowHours;

    /// <summary>For the past and the hours ahead. Weather that is missing never stops a forecast.</summary>
    public IReadOnlyList<WeatherPoint> Weather { get; init; } = [];

    /// <summary>
    /// Series that are known ahead, for the past and the hours to come. Each is used only where it helps.
    /// </summary>
    public IReadOnlyList<InputPoint> Inputs { get; init; } = [];

    /// <summary>
    /// Whether forecasts include the meters' events, with their preheating and rebound. By default they are of ordinary
    /// load.
    /// </summary>
    public bool WithEvents { get; init; }

    /// <summary>Changes to the forecasts. Where they overlap, the later acts on what the earlier has left.</summary>
    public IReadOnlyList<LoadOverride> Overrides { get; init; } = [];

    /// <summary>Whether <see cref="HourlyForecast.PartsKwh"/> is worked out, which forecasts each meter twice more.</summary>
    public bool Explain { get; init; }

    /// <summary>The most threads that work at once. The default is one for each core. It changes no result.</summary>
    public int MaxThreads { get; init; } = Environment.ProcessorCount;

    /// <summary>Told what is being done, in words for people. It may be called on any thread.</summary>
    public IProgress<string>? Progress { get; init; }
}
