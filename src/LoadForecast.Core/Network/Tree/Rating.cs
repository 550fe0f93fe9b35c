namespace LoadForecast.Core.Network.Tree;

/// <summary>The highest hourly mean loads that a group may carry at some time of year. Null is "not stated".</summary>
/// <param name="ExportCapacityKw">For flow in the other direction.</param>
/// <param name="EmergencyCapacityKw">What it may import for a short time.</param>
internal readonly record struct Rating(
    double? CapacityKw,
    double? ExportCapacityKw = null,
    double? EmergencyCapacityKw = null
)
{
    /// <summary>True where it has a normal capacity in either direction.</summary>
    public bool IsRated() => (CapacityKw ?? ExportCapacityKw) is not null;
}
