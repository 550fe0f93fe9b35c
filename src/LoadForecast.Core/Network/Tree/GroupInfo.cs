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
    EmergencyCapacityKw,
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

    /// <summary>Its dated parents. Of two that overlap, the later in the list holds. Null without any.</summary>
    public Transfer[]? Transfers { get; init; }

    /// <summary>What it may import for a short time.</summary>
    public double? EmergencyCapacityKw { get; init; }

    /// <summary>From January on, what holds in place of the capacities above. Null where nothing does.</summary>
    public Rating[]? RatingsByMonth { get; init; }

    /// <summary>True where it has a capacity in either direction, in some month.</summary>
    public bool IsRated() => AllYear().IsRated() || (RatingsByMonth?.Any(rating => rating.IsRated()) ?? false);

    public Rating AllYear() => new(CapacityKw, ExportCapacityKw, EmergencyCapacityKw);

    /// <param name="month">The local month, from 1 to 12.</param>
    public Rating RatingIn(int month)
    {
        var seasonal = RatingsByMonth?[month - 1] ?? default;
        return new Rating(
            seasonal.CapacityKw ?? CapacityKw,
            seasonal.ExportCapacityKw ?? ExportCapacityKw,
            seasonal.EmergencyCapacityKw ?? EmergencyCapacityKw
        );
    }

    /// <summary>With one attribute as another description has it. A capacity is replaced in every month.</summary>
    public GroupInfo With(GroupField field, GroupInfo stated)
    {
        Rating[]? Months(Func<Rating, Rating, Rating> merge)
        {
            Rating[] merged =
            [
                .. (RatingsByMonth ?? new Rating[12]).Zip(stated.RatingsByMonth ?? new Rating[12], merge),
            ];
            return Array.Exists(merged, rating => rating != default) ? merged : null;
        }

        return field switch
        {
            GroupField.Parent => this with { Parent = stated.Parent },
            GroupField.CapacityKw => this with
            {
                CapacityKw = stated.CapacityKw,
                RatingsByMonth = Months((own, other) => own with { CapacityKw = other.CapacityKw }),
            },
            GroupField.ExportCapacityKw => this with
            {
                ExportCapacityKw = stated.ExportCapacityKw,
                RatingsByMonth = Months((own, other) => own with { ExportCapacityKw = other.ExportCapacityKw }),
            },
            GroupField.EmergencyCapacityKw => this with
            {
                EmergencyCapacityKw = stated.EmergencyCapacityKw,
                RatingsByMonth = Months((own, other) => own with { EmergencyCapacityKw = other.EmergencyCapacityKw }),
            },
            GroupField.Latitude => this with { Latitude = stated.Latitude },
            _ => this with { Longitude = stated.Longitude },
        };
    }

    /// <param name="time">In Unix seconds.</param>
    public string? ParentAt(long time)
    {
        if (TransferAt(time) is { } transfer)
        {
            return transfer.Parent;
        }

        return Parents is null ? Parent : Parents.Last(stay => stay.Since <= time).Group;
    }

    public Transfer? TransferAt(long time) => Transfers?.LastOrDefault(transfer => transfer.Covers(time));
}
