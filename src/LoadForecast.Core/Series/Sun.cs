namespace LoadForecast.Core.Series;

/// <summary>The sun as it is seen from a place, by the Astronomical Almanac's approximate formulas.</summary>
/// <param name="Latitude">In degrees north.</param>
/// <param name="Longitude">In degrees east.</param>
internal sealed record Sun(double Latitude, double Longitude)
{
    /// <summary>2000-01-01T12:00:00Z.</summary>
    private const long Epoch = 946_728_000;

    /// <summary>The sine of its height above the horizon at an instant, without refraction.</summary>
    public double SineOfElevation(long time)
    {
        var days = (time - Epoch) / (double)UnixTime.Day;
        var anomaly = double.DegreesToRadians(357.528 + (0.9856003 * days));
        var meanLongitude = 280.460 + (0.9856474 * days);
        var ecliptic = double.DegreesToRadians(
            meanLongitude + (1.915 * Math.Sin(anomaly)) + (0.020 * Math.Sin(2 * anomaly))
        );
        var obliquity = double.DegreesToRadians(23.439 - (4e-7 * days));

        var rightAscension = Math.Atan2(Math.Cos(obliquity) * Math.Sin(ecliptic), Math.Cos(ecliptic));
        var declination = Math.Asin(Math.Sin(obliquity) * Math.Sin(ecliptic));
        var siderealTime = double.DegreesToRadians(280.46062 + (360.98564737 * days) + Longitude);
        var (sinLatitude, cosLatitude) = Math.SinCos(double.DegreesToRadians(Latitude));
        return (sinLatitude * Math.Sin(declination))
            + (cosLatitude * Math.Cos(declination) * Math.Cos(siderealTime - rightAscension));
    }

    /// <summary>
    /// The mean irradiance under a clear sky in the hour from an instant, in W/m² (Haurwitz's model).
    /// </summary>
    public double ClearSkyWm2(long hourStart)
    {
        double At(long time) => SineOfElevation(time) is > 0 and var sine ? 1098 * sine * Math.Exp(-0.057 / sine) : 0;

        return (At(hourStart + (UnixTime.Hour / 4)) + At(hourStart + (3 * UnixTime.Hour / 4))) / 2;
    }
}
