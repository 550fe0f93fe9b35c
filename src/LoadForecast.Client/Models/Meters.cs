using System.ComponentModel.DataAnnotations;

namespace LoadForecast.Client;

/// <summary>The attributes to set on a meter. Those that are null stay as they are.</summary>
/// <example>{"group": "north", "timeZone": "Europe/London"}</example>
public sealed record MeterAttributes
{
    /// <summary>In degrees north. A meter without a place has that of its nearest group.</summary>
    [Range(-90.0, 90)]
    public double? Latitude { get; init; }

    /// <summary>In degrees east.</summary>
    [Range(-180.0, 180)]
    public double? Longitude { get; init; }

    /// <summary>The set that it is summed, dispatched and given weather with.</summary>
    public string? Group { get; init; }

    /// <summary>When the group that is stated with it holds from, past or future. By default, from now.</summary>
    public DateTimeOffset? ValidFrom { get; init; }

    /// <summary>Either customer, the default, or head for a meter that measures the whole of its group.</summary>
    public string? Role { get; init; }

    /// <summary>The set of similar households.</summary>
    public string? Segment { get; init; }

    /// <summary>An IANA zone. Without one the meter is on UTC.</summary>
    public string? TimeZone { get; init; }

    /// <summary>The country whose public holidays apply.</summary>
    public string? Holidays { get; init; }

    /// <summary>The model pinned for it.</summary>
    public string? Model { get; init; }

    /// <summary>It counts in its groups' forecasts from this time.</summary>
    public DateTimeOffset? ActiveFrom { get; init; }

    /// <summary>It counts in its groups' forecasts until this time, which is excluded.</summary>
    public DateTimeOffset? ActiveTo { get; init; }
}

/// <summary>A meter's attributes, data quality and recent errors.</summary>
/// <example>
/// {"id": "home-001", "group": "north", "segment": "family", "timeZone": "Europe/London", "holidays": "GB",
/// "model": null, "activeFrom": null, "activeTo": null, "readings": 3360, "firstStart": "2026-04-22T17:00:00Z",
/// "lastEnd": "2026-07-01T17:00:00Z", "quality": {"hours": 1680, "missingHours": 0, "flags": []},
/// "forecastOrigin": "2026-07-01T17:00:00Z", "forecastModel": "auto", "live": {"hours": 336, "maeKwh": 0.14,
/// "relativeError": 0.31, "coverage": 0.81}, "driftedAt": null}
/// </example>
public sealed record Meter
{
    /// <summary>In degrees north. A meter without a place has that of its nearest group.</summary>
    [Range(-90.0, 90)]
    public double? Latitude { get; init; }

    /// <summary>In degrees east.</summary>
    [Range(-180.0, 180)]
    public double? Longitude { get; init; }

    /// <summary>Its id.</summary>
    public required string Id { get; init; }

    /// <summary>The set that it is summed, dispatched and given weather with.</summary>
    public string? Group { get; init; }

    /// <summary>Either customer, the default, or head for a meter that measures the whole of its group.</summary>
    public string? Role { get; init; }

    /// <summary>The set of similar households.</summary>
    public string? Segment { get; init; }

    /// <summary>An IANA zone. Without one the meter is on UTC.</summary>
    public string? TimeZone { get; init; }

    /// <summary>The country whose public holidays apply.</summary>
    public string? Holidays { get; init; }

    /// <summary>The model pinned for it.</summary>
    public string? Model { get; init; }

    /// <summary>It counts in its groups' forecasts from this time.</summary>
    public DateTimeOffset? ActiveFrom { get; init; }

    /// <summary>It counts in its groups' forecasts until this time, which is excluded.</summary>
    public DateTimeOffset? ActiveTo { get; init; }

    /// <summary>The intervals that have an import.</summary>
    public required long Readings { get; init; }

    /// <summary>The start of the first reading.</summary>
    public DateTimeOffset? FirstStart { get; init; }

    /// <summary>The end of the last reading.</summary>
    public DateTimeOffset? LastEnd { get; init; }

    /// <summary>Of the recent readings that it is forecast from.</summary>
    public MeterQuality? Quality { get; init; }

    /// <summary>The origin of its latest forecast.</summary>
    public DateTimeOffset? ForecastOrigin { get; init; }

    /// <summary>The model that made its latest forecast.</summary>
    public string? ForecastModel { get; init; }

    /// <summary>The recent errors of the forecasts of import; null until some can be scored.</summary>
    public LiveErrors? Live { get; init; }

    /// <summary>The same for net load.</summary>
    public LiveErrors? LiveNet { get; init; }

    /// <summary>The same for export.</summary>
    public LiveErrors? LiveExport { get; init; }

    /// <summary>When its readings were last found to have left their forecast.</summary>
    public DateTimeOffset? DriftedAt { get; init; }

    /// <summary>It is in service, but its readings ended over 48 hours ago, or as the service is set.</summary>
    public bool Silent { get; init; }

    /// <summary>In about its last day it imported twice its forecast, or half of it, and left the band.</summary>
    public bool UnusualUse { get; init; }

    /// <summary>Its import in about its last day, over what had been forecast; null until a day can be scored.</summary>
    public double? UseRatio { get; init; }

    /// <summary>
    /// Its dated moves, oldest first. Its group is that of the last, also if that lies ahead. Null if it has none, and
    /// for a limited caller.
    /// </summary>
    public IReadOnlyList<MeterMove>? Moves { get; init; }
}

/// <summary>A meter's move between groups, past or future.</summary>
public sealed record MeterMove
{
    /// <summary>When it takes effect.</summary>
    public required DateTimeOffset At { get; init; }

    /// <summary>The group that it leaves.</summary>
    public string? FromGroup { get; init; }

    /// <summary>The group that it joins.</summary>
    public string? ToGroup { get; init; }
}

/// <summary>How many meters need attention. A meter may count under several conditions.</summary>
/// <example>{"meters": 5000, "silent": 12, "flagged": 48, "unusual": 7}</example>
public sealed record MeterConditions
{
    /// <summary>All of the meters.</summary>
    public required int Meters { get; init; }

    /// <summary>Those in service whose readings have stopped.</summary>
    public required int Silent { get; init; }

    /// <summary>Those with a flag of data quality.</summary>
    public required int Flagged { get; init; }

    /// <summary>Those that use far more or less than their forecast.</summary>
    public required int Unusual { get; init; }
}

/// <summary>The quality of a meter's data.</summary>
public sealed record MeterQuality
{
    /// <summary>The number of hours.</summary>
    public required int Hours { get; init; }

    /// <summary>The number of hours without a reading.</summary>
    public required int MissingHours { get; init; }

    /// <summary>What needs attention.</summary>
    public required IReadOnlyList<Note> Flags { get; init; }
}

/// <summary>The energy through a meter in one interval.</summary>
public sealed record MeterReading
{
    /// <summary>Included.</summary>
    public required DateTimeOffset Start { get; init; }

    /// <summary>Excluded.</summary>
    public required DateTimeOffset End { get; init; }

    /// <summary>Import; null where only export was read.</summary>
    public double? Kwh { get; init; }

    /// <summary>The energy sent to the grid.</summary>
    public double? ExportKwh { get; init; }

    /// <summary>Whether it was estimated, substituted or spread over a gap, and not measured.</summary>
    public bool Estimated { get; init; }

    /// <summary>For a group, the members that were read in this hour.</summary>
    public int? Meters { get; init; }
}

/// <summary>A meter's readings in a span of time.</summary>
/// <example>
/// {"meterId": "home-001", "from": "2026-07-01T17:00:00Z", "to": "2026-07-01T18:00:00Z",
/// "points": [{"start": "2026-07-01T17:00:00Z", "end": "2026-07-01T18:00:00Z", "kwh": 0.84, "exportKwh": null,
/// "estimated": false}]}
/// </example>
public sealed record MeterReadings
{
    /// <summary>The meter's id.</summary>
    public required string MeterId { get; init; }

    /// <summary>Included.</summary>
    public required DateTimeOffset From { get; init; }

    /// <summary>Excluded.</summary>
    public required DateTimeOffset To { get; init; }

    /// <summary>One for each interval, in order.</summary>
    public required IReadOnlyList<MeterReading> Points { get; init; }
}

/// <summary>A set of meters that is summed, such as a feeder.</summary>
/// <example>
/// {"id": "north", "meters": 12, "forecasts": 12, "flagged": 0, "live": {"hours": 336, "maeKwh": 0.14,
/// "relativeError": 0.31, "coverage": 0.81}}
/// </example>
public sealed record MeterGroup
{
    /// <summary>Its id.</summary>
    public required string Id { get; init; }

    /// <summary>The number of meters.</summary>
    public required int Meters { get; init; }

    /// <summary>The number of meters that have a forecast.</summary>
    public required int Forecasts { get; init; }

    /// <summary>The number of meters whose data needs attention.</summary>
    public required int Flagged { get; init; }

    /// <summary>The recent errors of the forecasts of import; null until some can be scored.</summary>
    public LiveErrors? Live { get; init; }

    /// <summary>The group that it is a part of; null where that is all, or one that the key does not see.</summary>
    public string? Parent { get; init; }

    /// <summary>The group's capacity for import.</summary>
    public double? CapacityKw { get; init; }

    /// <summary>The group's capacity for export.</summary>
    public double? ExportCapacityKw { get; init; }

    /// <summary>In degrees north.</summary>
    public double? Latitude { get; init; }

    /// <summary>In degrees east.</summary>
    public double? Longitude { get; init; }

    /// <summary>Its emergency rating. Like its capacities, it is that of the present month in UTC.</summary>
    public double? EmergencyCapacityKw { get; init; }
}

/// <summary>The sums of a group's readings in a span of time.</summary>
/// <example>
/// <summary>
/// {"groupId": "north", "from": "2026-07-01T17:00:00Z", "to": "2026-07-01T18:00:00Z", "points": [{"start":
/// </summary>
/// <summary>
/// "2026-07-01T17:00:00Z", "end": "2026-07-01T18:00:00Z", "kwh": 9.84, "exportKwh": null, "estimated": false,
/// </summary>
/// <summary>"meters": 12}]}</summary>
/// </example>
public sealed record GroupReadings
{
    /// <summary>The group's id.</summary>
    public required string GroupId { get; init; }

    /// <summary>Included.</summary>
    public required DateTimeOffset From { get; init; }

    /// <summary>Excluded.</summary>
    public required DateTimeOffset To { get; init; }

    /// <summary>One for each hour in which a member was read, in order.</summary>
    public required IReadOnlyList<MeterReading> Points { get; init; }
}
