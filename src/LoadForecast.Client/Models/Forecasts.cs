using System.Text.Json.Serialization;

namespace LoadForecast.Client;

/// <summary>The forecast of one meter.</summary>
/// <example>
/// {"meterId": "home-001", "origin": "2026-07-01T17:00:00Z", "model": "auto", "stale": false, "resolution": "hour",
/// "timeZone": "Europe/London", "notes": [], "points": [{"start": "2026-07-01T17:00:00Z",
/// "end": "2026-07-01T18:00:00Z", "meanKwh": 0.92, "p10Kwh": 0.41, "p50Kwh": 0.78, "p90Kwh": 1.63}]}
/// </example>
public sealed record MeterForecast
{
    /// <summary>The meter's id.</summary>
    public required string MeterId { get; init; }

    /// <summary>The first instant that the forecast did not know.</summary>
    public required DateTimeOffset Origin { get; init; }

    /// <summary>The model that made it, which is a fallback where the one asked for could not.</summary>
    public required string Model { get; init; }

    /// <summary>The origin is more than 48 hours old, by default.</summary>
    public required bool Stale { get; init; }

    /// <summary>One of 5min, 15min, 30min, hour, daypart or day.</summary>
    [Choices("5min", "15min", "30min", "hour", "daypart", "day")]
    public required string Resolution { get; init; }

    /// <summary>The IANA zone of its local days.</summary>
    public required string TimeZone { get; init; }

    /// <summary>What the forecast assumed.</summary>
    public required IReadOnlyList<Note> Notes { get; init; }

    /// <summary>One for each interval, in order.</summary>
    public required IReadOnlyList<ForecastPoint> Points { get; init; }

    /// <summary>Null unless a past forecast was asked for.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public ForecastRecord? Record { get; init; }
}

/// <summary>The forecast of a group's total.</summary>
/// <example>
/// {"groupId": "north", "origin": "2026-07-01T17:00:00Z", "model": "auto", "stale": false, "resolution": "hour",
/// "timeZone": "Europe/London", "notes": [], "points": [{"start": "2026-07-01T17:00:00Z",
/// "end": "2026-07-01T18:00:00Z", "meanKwh": 0.92, "p10Kwh": 0.41, "p50Kwh": 0.78, "p90Kwh": 1.63}],
/// "members": {"total": 12, "late": 1, "missing": 0, "new": 0, "silent": 0, "inactive": 0},
/// "recent": [{"start": "2026-07-01T16:00:00Z", "kwh": 0.81, "meanKwh": null, "p10Kwh": null, "p90Kwh": null}]}
/// </example>
public sealed record GroupForecast
{
    /// <summary>The group's id.</summary>
    public required string GroupId { get; init; }

    /// <summary>The first instant that the forecast did not know.</summary>
    public required DateTimeOffset Origin { get; init; }

    /// <summary>The model that made it, which is a fallback where the one asked for could not.</summary>
    public required string Model { get; init; }

    /// <summary>The origin is more than 48 hours old, by default.</summary>
    public required bool Stale { get; init; }

    /// <summary>One of 5min, 15min, 30min, hour, daypart or day.</summary>
    [Choices("5min", "15min", "30min", "hour", "daypart", "day")]
    public required string Resolution { get; init; }

    /// <summary>The IANA zone of its local days.</summary>
    public required string TimeZone { get; init; }

    /// <summary>What the forecast assumed.</summary>
    public required IReadOnlyList<Note> Notes { get; init; }

    /// <summary>One for each interval, in order.</summary>
    public required IReadOnlyList<ForecastPoint> Points { get; init; }

    /// <summary>Its meters, by their standing.</summary>
    public required GroupMembers Members { get; init; }

    /// <summary>
    /// The net load that the members do not explain, in each hour of the last week and of the whole forecast. Null
    /// without a head meter, and for a forecast on record.
    /// </summary>
    public IReadOnlyList<RemainderHour>? Remainder { get; init; }

    /// <summary>
    /// The hourly totals of the week before the origin, with usual load for members that were not read. Beside each is
    /// the forecast that stood before it was read.
    /// </summary>
    public required IReadOnlyList<RecentHour> Recent { get; init; }

    /// <summary>Null unless a past forecast was asked for.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public ForecastRecord? Record { get; init; }
}

/// <summary>How many of a group's meters stand behind its forecast.</summary>
public sealed record GroupMembers
{
    /// <summary>All of them.</summary>
    public required int Total { get; init; }

    /// <summary>Their readings end up to a week early; their own forecasts stand in.</summary>
    public required int Late { get; init; }

    /// <summary>Their readings ended earlier, and their usual week stands in; or they have none.</summary>
    public required int Missing { get; init; }

    /// <summary>Their readings span less than a week.</summary>
    public required int New { get; init; }

    /// <summary>
    /// They have left the total: their readings end 30 days or more, by default, before the group's newest.
    /// </summary>
    public required int Silent { get; init; }

    /// <summary>The origin is before their activeFrom, or at or after their activeTo.</summary>
    public required int Inactive { get; init; }

    /// <summary>The head meters that measure the group. They are in none of the other counts.</summary>
    public int Heads { get; init; }
}

/// <summary>A group's unmetered load and losses in one hour.</summary>
public sealed record RemainderHour
{
    /// <summary>The start of the hour.</summary>
    public required DateTimeOffset Start { get; init; }

    /// <summary>The group's net load less its members': as read before the origin, and as forecast from it.</summary>
    public required double Kwh { get; init; }
}

/// <summary>A group's load in a past hour, beside what was forecast.</summary>
public sealed record RecentHour
{
    /// <summary>Included.</summary>
    public required DateTimeOffset Start { get; init; }

    /// <summary>The energy that was read.</summary>
    public required double Kwh { get; init; }

    /// <summary>The expected energy.</summary>
    public double? MeanKwh { get; init; }

    /// <summary>The forecast's 10% quantile.</summary>
    public double? P10Kwh { get; init; }

    /// <summary>The forecast's 90% quantile.</summary>
    public double? P90Kwh { get; init; }
}

/// <summary>The forecast of one interval. Add means across meters, never quantiles.</summary>
public sealed record ForecastPoint
{
    /// <summary>Included.</summary>
    public required DateTimeOffset Start { get; init; }

    /// <summary>Excluded.</summary>
    public required DateTimeOffset End { get; init; }

    /// <summary>The expected energy.</summary>
    public required double MeanKwh { get; init; }

    /// <summary>The forecast's 10% quantile.</summary>
    public required double P10Kwh { get; init; }

    /// <summary>The forecast's median.</summary>
    public required double P50Kwh { get; init; }

    /// <summary>The forecast's 90% quantile.</summary>
    public required double P90Kwh { get; init; }

    /// <summary>Present where quantiles were asked for, by level, such as 0.95.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyDictionary<string, double>? QuantilesKwh { get; init; }
}

/// <summary>When a past forecast was issued.</summary>
/// <example>{"asOf": "2026-07-01T18:00:00Z", "issuedAt": "2026-07-01T17:04:10Z", "exact": true}</example>
public sealed record ForecastRecord
{
    /// <summary>The time that was asked for.</summary>
    public required DateTimeOffset AsOf { get; init; }

    /// <summary>When the forecast was made.</summary>
    public required DateTimeOffset IssuedAt { get; init; }

    /// <summary>
    /// False where the forecast that was being served then was not kept, and this is the nearest that was.
    /// </summary>
    public required bool Exact { get; init; }
}

/// <summary>A group's peak and risk of overload on each day ahead.</summary>
/// <example>
/// {"groupId": "north", "capacityKw": 20.5, "origin": "2026-07-01T23:00:00Z", "timeZone": "Europe/London",
/// "days": [{"date": "2026-07-02", "start": "2026-07-01T23:00:00Z", "end": "2026-07-02T23:00:00Z",
/// "probability": 0.62, "peakKw": 21.4, "peakStart": "2026-07-02T17:00:00Z"}]}
/// </example>
public sealed record GroupRisk
{
    /// <summary>The group's id.</summary>
    public required string GroupId { get; init; }

    /// <summary>The group's capacity for import on the first day.</summary>
    public double? CapacityKw { get; init; }

    /// <summary>The group's capacity for export on the first day.</summary>
    public double? ExportCapacityKw { get; init; }

    /// <summary>The first instant that the forecast did not know.</summary>
    public required DateTimeOffset Origin { get; init; }

    /// <summary>The IANA zone of its local days.</summary>
    public required string TimeZone { get; init; }

    /// <summary>One for each local day, in order.</summary>
    public required IReadOnlyList<RiskDay> Days { get; init; }

    /// <summary>True where the forecast's readings ended long ago.</summary>
    public bool Stale { get; init; }
}

/// <summary>A group's peak and risk of overload on one local day.</summary>
public sealed record RiskDay
{
    /// <summary>The local day.</summary>
    public required DateOnly Date { get; init; }

    /// <summary>Its start, or the origin on the first day.</summary>
    public required DateTimeOffset Start { get; init; }

    /// <summary>Excluded.</summary>
    public required DateTimeOffset End { get; init; }

    /// <summary>That some hour's mean net load passes a capacity, in either direction; null without any.</summary>
    public double? Probability { get; init; }

    /// <summary>That the reverse flow alone passes the export capacity; null without one.</summary>
    public double? ExportProbability { get; init; }

    /// <summary>The expected highest hourly load.</summary>
    public required double PeakKw { get; init; }

    /// <summary>The hour that is likeliest to have it.</summary>
    public required DateTimeOffset PeakStart { get; init; }

    /// <summary>The group's capacity for import on that day.</summary>
    public double? CapacityKw { get; init; }

    /// <summary>The same for export.</summary>
    public double? ExportCapacityKw { get; init; }

    /// <summary>The group's emergency rating on that day.</summary>
    public double? EmergencyCapacityKw { get; init; }

    /// <summary>That some hour passes the emergency rating; null without one.</summary>
    public double? EmergencyProbability { get; init; }

    /// <summary>The expected number of hours beyond a capacity; null without any.</summary>
    public double? HoursAbove { get; init; }

    /// <summary>The expected energy beyond a capacity; null without any.</summary>
    public double? KwhAbove { get; init; }

    /// <summary>
    /// True where reverse flow is the likelier overload. The peak is then the export's, as a negative net load.
    /// </summary>
    public bool ReverseFlow { get; init; }

    /// <summary>The length of the intervals that were judged: 60, unless a finer resolution was asked for and read.</summary>
    public int IntervalMinutes { get; init; }

    /// <summary>True where the day has passed.</summary>
    public bool Over { get; init; }
}

/// <summary>A group and a local day on which it may be overloaded.</summary>
/// <example>
/// {"groupId": "north", "capacityKw": 20.5, "timeZone": "Europe/London", "date": "2026-07-02",
/// "start": "2026-07-01T23:00:00Z", "end": "2026-07-02T23:00:00Z", "probability": 0.62, "peakKw": 21.4,
/// "peakStart": "2026-07-02T17:00:00Z"}
/// </example>
public sealed record Risk
{
    /// <summary>The group's id.</summary>
    public required string GroupId { get; init; }

    /// <summary>The group's capacity for import.</summary>
    public double? CapacityKw { get; init; }

    /// <summary>The group's capacity for export.</summary>
    public double? ExportCapacityKw { get; init; }

    /// <summary>The IANA zone of its local days.</summary>
    public required string TimeZone { get; init; }

    /// <summary>The local day.</summary>
    public required DateOnly Date { get; init; }

    /// <summary>Its start, or the origin on the first day.</summary>
    public required DateTimeOffset Start { get; init; }

    /// <summary>Excluded.</summary>
    public required DateTimeOffset End { get; init; }

    /// <summary>That some hour's mean net load passes a capacity, in either direction.</summary>
    public required double Probability { get; init; }

    /// <summary>That the reverse flow alone passes the export capacity; null without one.</summary>
    public double? ExportProbability { get; init; }

    /// <summary>The expected highest hourly load.</summary>
    public required double PeakKw { get; init; }

    /// <summary>The hour that is likeliest to have it.</summary>
    public required DateTimeOffset PeakStart { get; init; }

    /// <summary>The group's emergency rating on that day.</summary>
    public double? EmergencyCapacityKw { get; init; }

    /// <summary>That some hour passes the emergency rating; null without one.</summary>
    public double? EmergencyProbability { get; init; }

    /// <summary>The expected number of hours beyond a capacity; null without any.</summary>
    public double? HoursAbove { get; init; }

    /// <summary>The expected energy beyond a capacity; null without any.</summary>
    public double? KwhAbove { get; init; }

    /// <summary>
    /// True where reverse flow is the likelier overload. The peak is then the export's, as a negative net load.
    /// </summary>
    public bool ReverseFlow { get; init; }

    /// <summary>The length of the intervals that were judged: 60, unless a finer resolution was asked for and read.</summary>
    public int IntervalMinutes { get; init; }

    /// <summary>True where the day has passed.</summary>
    public bool Over { get; init; }

    /// <summary>True where the forecast's readings ended long ago.</summary>
    public bool Stale { get; init; }
}

/// <summary>A group that has a capacity, but no forecast of the days that were asked for.</summary>
/// <example>{"groupId": "north", "origin": "2026-06-01T23:00:00Z"}</example>
public sealed record UnknownRisk
{
    /// <summary>The group's id.</summary>
    public required string GroupId { get; init; }

    /// <summary>Where its readings end; null if it has none.</summary>
    public DateTimeOffset? Origin { get; init; }
}
