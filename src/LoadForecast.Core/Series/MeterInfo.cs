using NodaTime;

namespace LoadForecast.Core.Series;

/// <summary>What a user says about a meter. Null is "not stated".</summary>
/// <param name="Group">The set that the meter is summed, dispatched and given weather with.</param>
/// <param name="Segment">The set of similar households that a pooled model may be trained on.</param>
/// <param name="TimeZone">An IANA zone id.</param>
/// <param name="Holidays">The country whose public holidays apply, as an ISO 3166 code.</param>
/// <param name="Model">The model that the user pinned for this meter.</param>
internal sealed record MeterInfo(
    string Id,
    string? Group = null,
    string? Segment = null,
    string? TimeZone = null,
    string? Holidays = null,
    string? Model = null
)
{
    /// <summary>The group that holds every meter.</summary>
    public const string AllGroup = "all";

    /// <summary>The zone of the meter's clock; UTC where none is stated.</summary>
    public DateTimeZone Zone() => TimeZone is null ? DateTimeZone.Utc : DateTimeZoneProviders.Tzdb[TimeZone];

    public bool IsIn(string group) => group == AllGroup || group == Group;
}
