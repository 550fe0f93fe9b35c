using LoadForecast.Core;
using LoadForecast.Core.Series;

namespace LoadForecast.Formats;

/// <summary>Turns what the readers give into the types that the library's callers use.</summary>
internal static class PublicValues
{
    public static IntervalReading Of(Reading reading) =>
        new(Time(reading.Start), TimeSpan.FromSeconds(reading.Seconds), reading.ImportKwh)
        {
            ExportKwh = Known(reading.ExportKwh),
            IsEstimated = reading.IsEstimated,
        };

    public static MeterData Of(MeterInfo meter) =>
        new(meter.Id, Readings: [])
        {
            Group = meter.Group,
            IsHead = meter.IsHead,
            Segment = meter.Segment,
            TimeZone = meter.TimeZone,
            Holidays = meter.Holidays,
            Model = meter.Model,
            ActiveFrom = meter.ActiveFrom is { } from ? Time(from) : null,
            ActiveTo = meter.ActiveTo is { } to ? Time(to) : null,
            Latitude = meter.Latitude,
            Longitude = meter.Longitude,
        };

    public static WeatherPoint Of(WeatherReading reading) =>
        new(Time(reading.Time), reading[SeriesNames.Temperature])
        {
            HumidityPct = Known(reading[SeriesNames.Humidity]),
            PrecipitationMm = Known(reading[SeriesNames.Precipitation]),
            GhiWm2 = Known(reading[SeriesNames.Irradiance]),
            Group = reading.Group,
        };

    public static InputPoint Of(InputRow row) =>
        new(Time(row.Time), row.Name, row.Value) { MeterId = row.MeterId, Group = row.Group };

    public static FileEvent Of(DemandEvent called) =>
        new(new EventWindow(Time(called.Start), Time(called.End)), called.Strategy, called.MeterId, called.Group);

    private static DateTimeOffset Time(long seconds) => DateTimeOffset.FromUnixTimeSeconds(seconds);

    private static double? Known(double value) => double.IsNaN(value) ? null : value;
}
