namespace LoadForecast.Core.Series;

/// <summary>
/// The series that are known ahead, which models ask for by name. Each name is that of its column in a plain file.
/// </summary>
internal static class SeriesNames
{
    public const string Temperature = "temperature_c";
    public const string Humidity = "humidity_pct";
    public const string Precipitation = "precipitation_mm";

    /// <summary>The mean global horizontal irradiance over the interval that starts at the instant, in W/m².</summary>
    public const string Irradiance = "ghi_wm2";

    /// <summary>The series of a weather file. Readings may have others too.</summary>
    public static IReadOnlyList<string> Weather { get; } = [Temperature, Humidity, Precipitation, Irradiance];
}
