using LoadForecast.Core.Series;

namespace LoadForecast.Core.Network.Tree;

/// <summary>The attributes of a group. The names are stored.</summary>
internal enum GroupField
{
    Parent,
    CapacityKw,
    ExportCapacityKw,
    Latitude,
    Longitude,
}

/// <summary>What a network file says about a group. Null is "not stated".</summary>
/// <param name="Parent">The group that it is a part of; null for one directly in <c>all</c>.</param>
/// <param name="CapacityKw">The highest hourly mean load that it may carry.</param>
/// <param name="ExportCapacityKw">The same for flow in the other direction.</param>
internal sealed record GroupInfo(
    string Id,
    string? Parent = null,
    double? CapacityKw = null,
    double? ExportCapacityKw = null,
    double? Latitude = null,
    double? Longitude = null
)
{
    /// <summary>The parents that it has had, oldest first. Null if it has never moved.</summary>
    public Membership[]? Parents { get; init; }

    /// <summary>True where it has a capacity in either direction.</summary>
    public bool IsRated() => (CapacityKw ?? ExportCapacityKw) is not null;

    /// <param name="time">In Unix seconds.</param>
    public string? ParentAt(long time) => Parents is null ? Parent : Parents.Last(stay => stay.Since <= time).Group;
}
