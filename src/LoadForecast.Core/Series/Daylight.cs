using NodaTime.TimeZones;

namespace LoadForecast.Core.Series;

/// <summary>
/// How dark it is at the city that a time zone is named after, which is as near as a meter's place is known.
/// </summary>
internal sealed class Daylight
{
    private const double DaysInYear = 365.2425;

    /// <summary>The sine of the tilt of the Earth's axis.</summary>
    private const double Tilt = 0.3978;

    private readonly double _sinLatitude;
    private readonly double _cosLatitude;
    private readonly double _longitude;

    private Daylight(TzdbZoneLocation place)
    {
        (_sinLatitude, _cosLatitude) = Math.SinCos(double.DegreesToRadians(place.Latitude));
        _longitude = double.DegreesToRadians(place.Longitude);
        Sun = new Sun(place.Latitude, place.Longitude);
    }

    public Sun Sun { get; }

    /// <summary>Null for a zone that is no place, such as UTC.</summary>
    public static Daylight? In(string zone)
    {
        var source = TzdbDateTimeZoneSource.Default;
        TzdbZoneLocation? Find(string id) => source.ZoneLocations?.FirstOrDefault(known => known.ZoneId == id);
        return
            (Find(zone) ?? (source.CanonicalIdMap.TryGetValue(zone, out var canonical) ? Find(canonical) : null))
                is { } place
            ? new Daylight(place)
            : null;
    }

    /// <summary>
    /// In the middle of the hour that starts at an instant: from 0 under a high sun, through a half at about 6° of
    /// elevation, to 1 at night.
    /// </summary>
    public float Darkness(long hourStart)
    {
        var days = (hourStart + (UnixTime.Hour / 2.0)) / UnixTime.Day;
        var sinDeclination = -Tilt * Math.Cos(2 * Math.PI * (days + 10) / DaysInYear);
        var sinElevation =
            (_sinLatitude * sinDeclination)
            - (
                _cosLatitude
                * Math.Sqrt(1 - (sinDeclination * sinDeclination))
                * Math.Cos((2 * Math.PI * (days % 1)) + _longitude)
            );
        return (float)(1 / (1 + Math.Exp(12 * (sinElevation - 0.1))));
    }
}
