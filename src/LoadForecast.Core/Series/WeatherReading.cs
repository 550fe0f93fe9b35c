namespace LoadForecast.Core.Series;

/// <summary>The weather, observed or forecast, at one instant. NaN is "not given".</summary>
/// <param name="Time">Unix seconds.</param>
/// <param name="Group">The group that it applies to; null for every meter.</param>
internal readonly record struct WeatherReading(
    long Time,
    double TemperatureC,
    double HumidityPct = double.NaN,
    double PrecipitationMm = double.NaN,
    string? Group = null
)
{
    /// <summary>The mean global horizontal irradiance over the interval that starts at this instant, in W/m².</summary>
    public double GhiWm2 { get; init; } = double.NaN;
}
