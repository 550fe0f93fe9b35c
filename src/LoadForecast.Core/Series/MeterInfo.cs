using System.Text.Json.Serialization;
using NodaTime;

namespace LoadForecast.Core.Series;

/// <summary>A meter's time in one group, which lasts until its next membership begins.</summary>
/// <param name="Since">In Unix seconds.</param>
internal readonly record struct Membership(string? Group, long Since)
{
    /// <summary>True where a user stated <see cref="Since"/>. A move without a date takes the whole history along.</summary>
    [JsonIgnore]
    public bool IsDated { get; init; }
}

/// <summary>What a user says about a meter. Null is "not stated".</summary>
/// <param name="Group">The set that the meter is summed, dispatched and given weather with.</param>
/// <param name="Segment">The set of similar households that a pooled model may be trained on.</param>
/// <param name="TimeZone">An IANA zone id.</param>
/// <param name="Holidays">The country whose public holidays apply, as an ISO 3166 code.</param>
/// <param name="Model">The model that the user pinned for this meter.</param>
/// <param name="ActiveFrom">When it begins to count in its groups' totals, in Unix seconds.</param>
/// <param name="ActiveTo">When it stops counting, in Unix seconds; excluded.</param>
internal sealed record MeterInfo(
    string Id,
    string? Group = null,
    string? Segment = null,
    string? TimeZone = null,
    string? Holidays = null,
    string? Model = null,
    long? ActiveFrom = null,
    long? ActiveTo = null,
    double? Latitude = null,
    double? Longitude = null
)
{
    /// <summary>The group that holds every meter.</summary>
    public const string AllGroup = "all";

    /// <summary>True where it measures the whole of its group, and is no member of it.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool IsHead { get; init; }

    /// <summary>The groups that it has been in, oldest first. Null if it has never moved.</summary>
    [JsonIgnore]
    public IReadOnlyList<Membership>? Memberships { get; init; }

    /// <summary>The zone of the meter's clock; UTC where none is stated.</summary>
    public DateTimeZone Zone() => TimeZone is null ? DateTimeZone.Utc : DateTimeZoneProviders.Tzdb[TimeZone];

    /// <summary>The point of the grid nearest to its own place, or else to its group's.</summary>
    public Place? GridPlace(IGroupLayout? groups) =>
        (Place.Of(Latitude, Longitude) ?? groups?.PlaceOf(Group))?.OnGrid();

    public MeterInfo At(Place? place) => this with { Latitude = place?.Latitude, Longitude = place?.Longitude };

    public bool IsIn(string group) => group == AllGroup || group == Group;

    public bool IsActiveAt(long time) => !(time < ActiveFrom) && !(time >= ActiveTo);

    /// <summary>The meter in the group that it had at an instant, in Unix seconds.</summary>
    public MeterInfo AsOf(long time) =>
        Memberships is null ? this : this with { Group = Memberships.Last(stay => stay.Since <= time).Group };

    /// <summary>
    /// The meter as its groups' totals count it: once for each group that dated moves put it in, and active only for
    /// its time there. The latest comes first.
    /// </summary>
    public IEnumerable<MeterInfo> Stays()
    {
        var until = ActiveTo;
        var group = Group;
        for (var at = (Memberships?.Count ?? 0) - 1; at > 0 && Memberships![at].IsDated; at--)
        {
            var since = Memberships[at].Since;
            yield return this with
            {
                Group = group,
                ActiveFrom = Math.Max(since, ActiveFrom ?? since),
                ActiveTo = until,
            };
            until = Math.Min(since, until ?? since);
            group = Memberships[at - 1].Group;
        }

        yield return this with
        {
            Group = group,
            ActiveTo = until,
        };
    }

    /// <summary>The moves that <see cref="Stays"/> follows, oldest first.</summary>
    public IEnumerable<Membership> DatedMoves() =>
        (Memberships ?? []).Reverse().TakeWhile(stay => stay.IsDated).Reverse();

    /// <summary>Every group that it is in or has been in.</summary>
    public IEnumerable<string> GroupsEver() =>
        (Memberships?.Select(stay => stay.Group) ?? [Group]).OfType<string>().Distinct();
}
