using System.Collections.Immutable;

namespace LoadForecast.Core.Series;

/// <summary>The values of named series, observed or forecast, at one instant. NaN is "not given".</summary>
internal readonly record struct WeatherReading
{
    // Nearly every reading has these and no others, so they take no memory beyond its own.
    private readonly double _temperature;
    private readonly double _humidity;
    private readonly double _precipitation;
    private readonly double _irradiance;

    public WeatherReading(
        long time,
        double temperature = double.NaN,
        double humidity = double.NaN,
        double precipitation = double.NaN,
        double irradiance = double.NaN
    )
    {
        Time = time;
        _temperature = temperature;
        _humidity = humidity;
        _precipitation = precipitation;
        _irradiance = irradiance;
    }

    /// <summary>In Unix seconds.</summary>
    public long Time { get; init; }

    /// <summary>The group that it applies to; null for every meter.</summary>
    public string? Group { get; init; }

    /// <summary>The series beyond <see cref="SeriesNames.Weather"/>, by name; null where there are none.</summary>
    public ImmutableSortedDictionary<string, double>? Further { get; init; }

    public double this[string name] =>
        name switch
        {
            SeriesNames.Temperature => _temperature,
            SeriesNames.Humidity => _humidity,
            SeriesNames.Precipitation => _precipitation,
            SeriesNames.Irradiance => _irradiance,
            _ => Further?.GetValueOrDefault(name, double.NaN) ?? double.NaN,
        };

    /// <summary>The same reading with a value for one series.</summary>
    public WeatherReading With(string name, double value)
    {
        if (!SeriesNames.Weather.Contains(name))
        {
            var further = Further ?? ImmutableSortedDictionary.Create<string, double>(StringComparer.Ordinal);
            return this with { Further = further.SetItem(name, value) };
        }

        return new WeatherReading(
            Time,
            name == SeriesNames.Temperature ? value : _temperature,
            name == SeriesNames.Humidity ? value : _humidity,
            name == SeriesNames.Precipitation ? value : _precipitation,
            name == SeriesNames.Irradiance ? value : _irradiance
        )
        {
            Group = Group,
            Further = Further,
        };
    }
}
