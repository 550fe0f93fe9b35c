using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using System.Text.Json.Serialization;

namespace LoadForecast.Client;

/// <summary>A demand-response event to call. Needs a meter, a group or a programme.</summary>
/// <example>
/// {"start": "2026-07-01T17:00:00Z", "end": "2026-07-01T18:00:00Z", "strategy": "thermostat", "group": "north"}
/// </example>
/// <example>
/// {"start": "2026-07-01T17:00:00Z", "end": "2026-07-01T18:00:00Z", "targets": [{"meterId": "home-001",
/// "strategy": "thermostat"}, {"meterId": "home-002", "strategy": "peak-price"}]}
/// </example>
public sealed record NewEvent
{
    /// <summary>Included.</summary>
    public required DateTimeOffset Start { get; init; }

    /// <summary>Excluded. At most 48 hours after the start.</summary>
    public required DateTimeOffset End { get; init; }

    /// <summary>For every meter and group that has none of its own in targets.</summary>
    [DefaultValue("default")]
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Strategy { get; init; }

    /// <summary>One meter.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? MeterId { get; init; }

    /// <summary>Meters.</summary>
    [MaxLength(10_000)]
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<string>? MeterIds { get; init; }

    /// <summary>One group. The group all is every meter that the key sees.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Group { get; init; }

    /// <summary>Groups.</summary>
    [MaxLength(100)]
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<string>? Groups { get; init; }

    /// <summary>Meters and groups, each with its own strategy.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<EventTarget>? Targets { get; init; }

    /// <summary>The programme that it belongs to. Without meters or groups, it calls all that are enrolled.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Program { get; init; }

    /// <summary>When its plan was made. It is refused if its meters have been called since, or its time is over.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public DateTimeOffset? PlannedAt { get; init; }
}

/// <summary>A meter or a group that an event calls, and its strategy.</summary>
public sealed record EventTarget
{
    /// <summary>The meter's id.</summary>
    public string? MeterId { get; init; }

    /// <summary>The group's id.</summary>
    public string? Group { get; init; }

    /// <summary>The kind of event, such as a price signal.</summary>
    public string? Strategy { get; init; }
}

/// <summary>A demand-response event.</summary>
/// <example>
/// {"id": "006a454790c41d09be7a52f3", "start": "2026-07-01T17:00:00Z", "end": "2026-07-01T18:00:00Z",
/// "state": "upcoming", "strategies": ["thermostat"], "targetCount": 1, "targets": [{"strategy": "thermostat",
/// "meterId": null, "group": "north"}]}
/// </example>
public sealed record ResponseEvent
{
    /// <summary>Its id.</summary>
    public required string Id { get; init; }

    /// <summary>Included.</summary>
    public required DateTimeOffset Start { get; init; }

    /// <summary>Excluded.</summary>
    public required DateTimeOffset End { get; init; }

    /// <summary>By the clock, not by the readings. One of upcoming, active, ended or cancelled.</summary>
    [Choices("upcoming", "active", "ended", "cancelled")]
    public required string State { get; init; }

    /// <summary>The strategies that it uses.</summary>
    public required IReadOnlyList<string> Strategies { get; init; }

    /// <summary>The meters and groups that it names.</summary>
    public required int TargetCount { get; init; }

    /// <summary>In a list of events, the first 100.</summary>
    public required IReadOnlyList<EventTarget> Targets { get; init; }

    /// <summary>The programme that it belongs to.</summary>
    public string? Program { get; init; }

    /// <summary>How often it has been amended or opted out of.</summary>
    public int Revision { get; init; }

    /// <summary>The meters that have opted out. In a list of events, the first 100.</summary>
    public IReadOnlyList<string> OptOuts { get; init; } = [];

    /// <summary>Whether the VTN has it. Null without a VTN or a programme.</summary>
    public EventDelivery? Delivery { get; init; }

    /// <summary>In the answer that creates it, what is unusual.</summary>
    public IReadOnlyList<Note> Notes { get; init; } = [];
}

/// <summary>A meter's expected load in an event.</summary>
/// <example>
/// {"meterId": "home-001", "start": "2026-07-01T17:00:00Z", "end": "2026-07-01T18:00:00Z", "strategy": "thermostat",
/// "method": "auto", "pastEvents": 6, "adjusted": true, "baseline": "adaptive", "baselineDays": ["2026-06-30",
/// "2026-06-29"], "notes": [], "points": [{"start": "2026-07-01T17:00:00Z", "end": "2026-07-01T18:00:00Z",
/// "reducedKwh": 0.9, "p10Kwh": 0.6, "p90Kwh": 1.3, "baselineKwh": 1.4, "reductionKwh": 0.5}]}
/// </example>
public sealed record Reduction
{
    /// <summary>The meter's id.</summary>
    public required string MeterId { get; init; }

    /// <summary>Included.</summary>
    public required DateTimeOffset Start { get; init; }

    /// <summary>Excluded.</summary>
    public required DateTimeOffset End { get; init; }

    /// <summary>The kind of event, such as a price signal.</summary>
    public string? Strategy { get; init; }

    /// <summary>One of historical-average, recency, similarity or auto.</summary>
    [Choices("historical-average", "recency", "similarity", "auto")]
    public required string Method { get; init; }

    /// <summary>The meter's own events that were used; 0 if its group's response was borrowed.</summary>
    public required int PastEvents { get; init; }

    /// <summary>False until the hours before the event have been read.</summary>
    public required bool Adjusted { get; init; }

    /// <summary>One of adaptive, 10-of-10 or high-4-of-5.</summary>
    [Choices("adaptive", "10-of-10", "high-4-of-5")]
    public required string Baseline { get; init; }

    /// <summary>The local dates that the baseline was made from, latest first.</summary>
    public required IReadOnlyList<DateOnly> BaselineDays { get; init; }

    /// <summary>What was assumed, or is unusual.</summary>
    public required IReadOnlyList<Note> Notes { get; init; }

    /// <summary>At the meter's own interval.</summary>
    public required IReadOnlyList<PredictedPoint> Points { get; init; }
}

/// <summary>The expected load in one interval of an event.</summary>
public sealed record PredictedPoint
{
    /// <summary>Included.</summary>
    public required DateTimeOffset Start { get; init; }

    /// <summary>Excluded.</summary>
    public required DateTimeOffset End { get; init; }

    /// <summary>The load expected during the event.</summary>
    public required double ReducedKwh { get; init; }

    /// <summary>Of that load.</summary>
    public required double P10Kwh { get; init; }

    /// <summary>The forecast's 90% quantile.</summary>
    public required double P90Kwh { get; init; }

    /// <summary>The load expected without the event. Null where there are no ordinary days.</summary>
    public double? BaselineKwh { get; init; }

    /// <summary>The baseline less the reduced load.</summary>
    public double? ReductionKwh { get; init; }
}

/// <summary>What is expected of an event.</summary>
/// <example>
/// {"eventId": "006a454790c41d09be7a52f3", "start": "2026-07-01T17:00:00Z", "end": "2026-07-01T18:00:00Z",
/// "method": "auto", "baseline": "adaptive", "madeAt": "2026-07-01T16:20:00Z", "madeBeforeStart": true,
/// "total": {"baselineKwh": 1.4, "reducedKwh": 0.9, "reductionKwh": 0.5},
/// "points": [{"start": "2026-07-01T17:00:00Z", "end": "2026-07-01T18:00:00Z", "reducedKwh": 0.9, "p10Kwh": 0.6,
/// "p90Kwh": 1.3, "baselineKwh": 1.4, "reductionKwh": 0.5}], "meters": [{"meterId": "home-001",
/// "strategy": "thermostat", "pastEvents": 6, "adjusted": true, "baselineKwh": 1.4, "reducedKwh": 0.9,
/// "reductionKwh": 0.5, "baselineDays": ["2026-06-30", "2026-06-29"], "notes": [],
/// "points": [{"start": "2026-07-01T17:00:00Z", "end": "2026-07-01T18:00:00Z", "reducedKwh": 0.9, "p10Kwh": 0.6,
/// "p90Kwh": 1.3, "baselineKwh": 1.4, "reductionKwh": 0.5}]}], "unestimated": []}
/// </example>
public sealed record EventPrediction
{
    /// <summary>The event's id.</summary>
    public required string EventId { get; init; }

    /// <summary>Included.</summary>
    public required DateTimeOffset Start { get; init; }

    /// <summary>Excluded.</summary>
    public required DateTimeOffset End { get; init; }

    /// <summary>One of historical-average, recency, similarity or auto.</summary>
    [Choices("historical-average", "recency", "similarity", "auto")]
    public required string Method { get; init; }

    /// <summary>One of adaptive, 10-of-10 or high-4-of-5.</summary>
    [Choices("adaptive", "10-of-10", "high-4-of-5")]
    public required string Baseline { get; init; }

    /// <summary>When it last changed. Null if no meter could be predicted.</summary>
    public DateTimeOffset? MadeAt { get; init; }

    /// <summary>False if it was first asked for after the start, and made from the readings before the start.</summary>
    public required bool MadeBeforeStart { get; init; }

    /// <summary>Of the meters that were predicted. One without a baseline counts with no reduction.</summary>
    public required PredictedTotal Total { get; init; }

    /// <summary>The total, at the longest of the meters' intervals.</summary>
    public required IReadOnlyList<PredictedPoint> Points { get; init; }

    /// <summary>Each meter's prediction.</summary>
    public required IReadOnlyList<PredictedMeter> Meters { get; init; }

    /// <summary>The meters that are left out, and why.</summary>
    public required IReadOnlyList<UnestimatedMeter> Unestimated { get; init; }
}

/// <summary>The expected energy over a whole event.</summary>
public sealed record PredictedTotal
{
    /// <summary>The energy without the event.</summary>
    public double? BaselineKwh { get; init; }

    /// <summary>The expected energy with the event.</summary>
    public double? ReducedKwh { get; init; }

    /// <summary>The baseline less the energy with the event.</summary>
    public double? ReductionKwh { get; init; }
}

/// <summary>What is expected of one meter in an event.</summary>
public sealed record PredictedMeter
{
    /// <summary>The meter's id.</summary>
    public required string MeterId { get; init; }

    /// <summary>The kind of event, such as a price signal.</summary>
    public required string Strategy { get; init; }

    /// <summary>The number of past events behind the estimate.</summary>
    public required int PastEvents { get; init; }

    /// <summary>Whether the estimate is adjusted to the same day's load.</summary>
    public required bool Adjusted { get; init; }

    /// <summary>The energy without the event.</summary>
    public double? BaselineKwh { get; init; }

    /// <summary>The expected energy with the event.</summary>
    public required double ReducedKwh { get; init; }

    /// <summary>The baseline less the energy with the event.</summary>
    public double? ReductionKwh { get; init; }

    /// <summary>The local dates that the baseline was made from, latest first.</summary>
    public required IReadOnlyList<DateOnly> BaselineDays { get; init; }

    /// <summary>What was assumed, or is unusual.</summary>
    public required IReadOnlyList<Note> Notes { get; init; }

    /// <summary>At the meter's own interval. Null in an event of over 100 meters: ask with meterId.</summary>
    public IReadOnlyList<PredictedPoint>? Points { get; init; }
}

/// <summary>A meter for which no estimate could be made.</summary>
public sealed record UnestimatedMeter
{
    /// <summary>The meter's id.</summary>
    public required string MeterId { get; init; }

    /// <summary>
    /// no-readings, no-baseline, no-past-events, strategy-untried, interval-too-long, already-called or meter-not-
    /// found.
    /// </summary>
    public required string Code { get; init; }

    /// <summary>The cause, for people.</summary>
    public required string Reason { get; init; }
}

/// <summary>How far the queue has got with a large event.</summary>
/// <example>
/// {"eventId": "006a4548104f1c0b7e52a9d3", "startedAt": "2026-07-02T08:00:00Z", "meters": 12000, "metersDone": 3000}
/// </example>
internal sealed record ReportProgress
{
    /// <summary>The event's id.</summary>
    public required string EventId { get; init; }

    /// <summary>When it was first asked for.</summary>
    public required DateTimeOffset StartedAt { get; init; }

    /// <summary>The event's meters; null until they have been listed.</summary>
    public int? Meters { get; init; }

    /// <summary>Those that have been worked out.</summary>
    public required int MetersDone { get; init; }
}
