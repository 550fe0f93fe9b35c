namespace LoadForecast.Core;

/// <summary>
/// The value of a series that is known ahead, such as a price. It holds until the next point for the same meters.
/// </summary>
/// <param name="Time">From when it holds.</param>
/// <param name="Name">Of the series. The series <c>closed</c> is 1 while the premises are shut, and otherwise 0.</param>
/// <param name="Value">NaN where it is not known.</param>
public readonly record struct InputPoint(DateTimeOffset Time, string Name, double Value)
{
    /// <summary>The one meter that it is for.</summary>
    public string? MeterId { get; init; }

    /// <summary>The group that it is for. With neither a meter nor a group, it is for every meter.</summary>
    public string? Group { get; init; }
}
