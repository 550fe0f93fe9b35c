namespace LoadForecast.Client;

/// <summary>The forecast of one meter.</summary>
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

    /// <summary>One of hour, daypart or day.</summary>
    public required string Resolution { get; init; }

    /// <summary>The IANA zone of its local days.</summary>
    public required string TimeZone { get; init; }

    /// <summary>What the forecast assumed.</summary>
    public required IReadOnlyList<Note> Notes { get; init; }

    /// <summary>One for each interval, in order.</summary>
    public required IReadOnlyList<ForecastPoint> Points { get; init; }

    /// <summary>Null unless a past forecast was asked for.</summary>
    public ForecastRecord? Record { get; init; }
}

/// <summary>The forecast of a group's total.</summary>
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

    /// <summary>One of hour, daypart or day.</summary>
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
    /// The hourly totals of the week before the origin, with usual load for members that were not read. Beside each is
    /// the forecast that stood before it was read.
    /// </summary>
    public required IReadOnlyList<RecentHour> Recent { get; init; }

    /// <summary>Null unless a past forecast was asked for.</summary>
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
    public IReadOnlyDictionary<string, double>? QuantilesKwh { get; init; }
}

/// <summary>When a past forecast was issued.</summary>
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
public sealed record GroupRisk
{
    /// <summary>The group's id.</summary>
    public required string GroupId { get; init; }

    /// <summary>The group's capacity for import.</summary>
    public double? CapacityKw { get; init; }

    /// <summary>The group's capacity for export.</summary>
    public double? ExportCapacityKw { get; init; }

    /// <summary>The first instant that the forecast did not know.</summary>
    public required DateTimeOffset Origin { get; init; }

    /// <summary>The IANA zone of its local days.</summary>
    public required string TimeZone { get; init; }

    /// <summary>One for each local day, in order.</summary>
    public required IReadOnlyList<RiskDay> Days { get; init; }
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
}

/// <summary>A group and a local day on which it may be overloaded.</summary>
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
}
