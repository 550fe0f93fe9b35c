using System.ComponentModel;
using System.ComponentModel.DataAnnotations;

namespace LoadForecast.Client;

/// <summary>A reduction to plan for. Without meters or groups, every meter is a candidate.</summary>
/// <example>
/// {"start": "2026-07-01T17:00:00Z", "end": "2026-07-01T18:00:00Z", "targetKw": 0.25, "confidence": 0.9,
/// "groups": ["north"], "strategies": ["thermostat"], "exclude": ["home-004"]}
/// </example>
public sealed record NewDispatchPlan
{
    /// <summary>Included.</summary>
    public DateTimeOffset? Start { get; init; }

    /// <summary>Excluded. At most 48 hours after the start.</summary>
    public DateTimeOffset? End { get; init; }

    /// <summary>The reduction to reach in every interval.</summary>
    [Range(0, 1e12, MinimumIsExclusive = true)]
    public double? TargetKw { get; init; }

    /// <summary>The chance of reaching it in all intervals together.</summary>
    [Range(0.5, 0.999)]
    [DefaultValue(0.9)]
    public double? Confidence { get; init; }

    /// <summary>One meter.</summary>
    public string? MeterId { get; init; }

    /// <summary>Meters.</summary>
    [MaxLength(10_000)]
    public IReadOnlyList<string>? MeterIds { get; init; }

    /// <summary>One group. The group all is every meter that the key sees.</summary>
    public string? Group { get; init; }

    /// <summary>Groups.</summary>
    [MaxLength(100)]
    public IReadOnlyList<string>? Groups { get; init; }

    /// <summary>The one strategy allowed.</summary>
    public string? Strategy { get; init; }

    /// <summary>The strategies allowed; by default any that a meter has been measured under.</summary>
    [Length(1, 100)]
    public IReadOnlyList<string>? Strategies { get; init; }

    /// <summary>Ids of meters that must not be called.</summary>
    [MaxLength(10_000)]
    public IReadOnlyList<string>? Exclude { get; init; }

    /// <summary>
    /// The baseline that the event will be settled against. One of adaptive, 10-of-10 or high-4-of-5.
    /// </summary>
    [Choices("adaptive", "10-of-10", "high-4-of-5")]
    [DefaultValue("adaptive")]
    public string? Baseline { get; init; }

    /// <summary>With net load, export counts as a reduction. One of import or net.</summary>
    [Choices("import", "net")]
    [DefaultValue("import")]
    public string? Quantity { get; init; }

    /// <summary>
    /// Lets a meter be given a strategy that only other candidates of its group have been measured under.
    /// </summary>
    [DefaultValue(false)]
    public bool? Borrow { get; init; }

    /// <summary>Also creates the event, unless the plan calls nobody, and even if it falls short.</summary>
    [DefaultValue(false)]
    public bool? CreateEvent { get; init; }

    /// <summary>
    /// The local day on which to keep the one group under its capacity. The plan then finds start, end and targetKw
    /// itself.
    /// </summary>
    public DateOnly? UnderCapacityOn { get; init; }

    /// <summary>Chooses among this programme's enrolled meters, keeps to its limits, and shares its calls out.</summary>
    public string? Program { get; init; }

    /// <summary>With underCapacityOn, the longest event. A programme's own limit holds too.</summary>
    [Range(1, 24)]
    [DefaultValue(6)]
    public int? MaxHours { get; init; }
}

/// <summary>Whom to call, under which strategy, to reach a target.</summary>
/// <example>
/// {"start": "2026-07-01T17:00:00Z", "end": "2026-07-01T18:00:00Z", "targetKw": 0.25, "confidence": 0.9,
/// "baseline": "adaptive", "meetsTarget": true, "probability": 0.95, "firmKw": 0.3, "shortfallKw": 0,
/// "expectedKw": 0.5, "p10Kw": 0.3, "p90Kw": 0.7, "expectedKwh": 0.5, "correlation": 0.1,
/// "points": [{"start": "2026-07-01T17:00:00Z", "end": "2026-07-01T18:00:00Z", "expectedKw": 0.5, "p10Kw": 0.3,
/// "p90Kw": 0.7, "baselineKwh": 1.4, "reductionKwh": 0.5}], "meters": [{"meterId": "home-001",
/// "strategy": "thermostat", "pastEvents": 6, "expectedKw": 0.5, "expectedKwh": 0.5}],
/// "unestimated": [{"meterId": "home-007", "code": "already-called",
/// "reason": "The meter is already in an event at that time."}], "event": {"start": "2026-07-01T17:00:00Z",
/// "end": "2026-07-01T18:00:00Z", "targets": [{"meterId": "home-001", "strategy": "thermostat"}]}, "eventId": null}
/// </example>
public sealed record DispatchPlan
{
    /// <summary>Included.</summary>
    public required DateTimeOffset Start { get; init; }

    /// <summary>Excluded.</summary>
    public required DateTimeOffset End { get; init; }

    /// <summary>The reduction that was asked for.</summary>
    public required double TargetKw { get; init; }

    /// <summary>The probability with which the target should be met.</summary>
    public required double Confidence { get; init; }

    /// <summary>One of adaptive, 10-of-10 or high-4-of-5.</summary>
    [Choices("adaptive", "10-of-10", "high-4-of-5")]
    public required string Baseline { get; init; }

    /// <summary>If not, this plan offers the most that can usefully be had.</summary>
    public required bool MeetsTarget { get; init; }

    /// <summary>That the target is reached in every interval.</summary>
    public required double Probability { get; init; }

    /// <summary>
    /// The reduction that is reached in every interval, at the confidence. Negative where errors outweigh the response.
    /// </summary>
    public required double FirmKw { get; init; }

    /// <summary>The part of the target that cannot be promised; 0 if it is met.</summary>
    public required double ShortfallKw { get; init; }

    /// <summary>The mean reduction over the event.</summary>
    public required double ExpectedKw { get; init; }

    /// <summary>Of that mean.</summary>
    public required double P10Kw { get; init; }

    /// <summary>The reduction's 90% quantile.</summary>
    public required double P90Kw { get; init; }

    /// <summary>The expected reduction in energy.</summary>
    public required double ExpectedKwh { get; init; }

    /// <summary>Between two meters' errors, as it was allowed for.</summary>
    public required double Correlation { get; init; }

    /// <summary>The chosen meters' reduction, at the longest of the candidates' intervals.</summary>
    public required IReadOnlyList<PlannedPoint> Points { get; init; }

    /// <summary>Whom to call, largest first.</summary>
    public required IReadOnlyList<PlannedMeter> Meters { get; init; }

    /// <summary>The meters that are left out, and why.</summary>
    public required IReadOnlyList<UnestimatedMeter> Unestimated { get; init; }

    /// <summary>Send this to POST events, as it is, to call the plan. Null if it calls nobody.</summary>
    public NewEvent? Event { get; init; }

    /// <summary>Of the event that createEvent made.</summary>
    public string? EventId { get; init; }

    /// <summary>Null without underCapacityOn.</summary>
    public PlannedRisk? Risk { get; init; }

    /// <summary>Why it falls short or calls nobody, and what else is unusual.</summary>
    public IReadOnlyList<Note> Notes { get; init; } = [];
}

/// <summary>The expected reduction in one interval of a plan.</summary>
public sealed record PlannedPoint
{
    /// <summary>Included.</summary>
    public required DateTimeOffset Start { get; init; }

    /// <summary>Excluded.</summary>
    public required DateTimeOffset End { get; init; }

    /// <summary>The expected reduction in power.</summary>
    public required double ExpectedKw { get; init; }

    /// <summary>The reduction's 10% quantile.</summary>
    public required double P10Kw { get; init; }

    /// <summary>The reduction's 90% quantile.</summary>
    public required double P90Kw { get; init; }

    /// <summary>The energy without the event.</summary>
    public required double BaselineKwh { get; init; }

    /// <summary>The baseline less the energy with the event.</summary>
    public required double ReductionKwh { get; init; }
}

/// <summary>A meter that a plan calls.</summary>
public sealed record PlannedMeter
{
    /// <summary>The meter's id.</summary>
    public required string MeterId { get; init; }

    /// <summary>The kind of event, such as a price signal.</summary>
    public required string Strategy { get; init; }

    /// <summary>0 if the response is borrowed.</summary>
    public required int PastEvents { get; init; }

    /// <summary>The expected reduction in power.</summary>
    public required double ExpectedKw { get; init; }

    /// <summary>The expected reduction in energy.</summary>
    public required double ExpectedKwh { get; init; }
}

/// <summary>The risk of overload with and without a plan.</summary>
public sealed record PlannedRisk
{
    /// <summary>The group's capacity for import.</summary>
    public required double CapacityKw { get; init; }

    /// <summary>The probability of an overload that day without the plan.</summary>
    public required double Before { get; init; }

    /// <summary>The same with it.</summary>
    public required double Remaining { get; init; }

    /// <summary>The share of the reduction that is expected back in the two hours after the event.</summary>
    public double ReboundShare { get; init; }

    /// <summary>True where the plan's window has passed, so that it can mend nothing.</summary>
    public bool Over { get; init; }
}
