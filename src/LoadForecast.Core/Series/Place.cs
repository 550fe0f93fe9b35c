using System.Globalization;

namespace LoadForecast.Core.Series;

/// <summary>A point on the Earth, in degrees north and east.</summary>
internal readonly record struct Place(double Latitude, double Longitude)
{
    /// <summary>About 28 km from north to south, and a minute of the sun's time from east to west.</summary>
    public const double GridDegrees = 0.25;

    /// <summary>Null unless both are stated.</summary>
    public static Place? Of(double? latitude, double? longitude) =>
        latitude is { } north && longitude is { } east ? new Place(north, east) : null;

    /// <summary>The nearest point of the grid, which stands for every place around it.</summary>
    public Place OnGrid() => new(Snap(Latitude), Snap(Longitude));

    /// <summary>The name that its fetched weather is stored under. No group's name can hold a line break.</summary>
    public string WeatherSource() => string.Create(CultureInfo.InvariantCulture, $"\n{Latitude},{Longitude}");

    // Adding zero turns -0 into 0, which would otherwise be printed as another place.
    private static double Snap(double degrees) => (Math.Round(degrees / GridDegrees) * GridDegrees) + 0.0;
}
