using System.ComponentModel.DataAnnotations;

namespace LoadForecast.Client;

/// <summary>What an event delivered.</summary>
/// <example>
/// {"eventId": "006a454790c41d09be7a52f3", "start": "2026-07-01T17:00:00Z", "end": "2026-07-01T18:00:00Z",
/// "baseline": "adaptive", "rule": {"days": 10, "keep": 10, "otherDays": 4, "otherKeep": 4, "lookbackDays": 45,
/// "lowShare": 0, "adjustment": "ratio", "adjustHours": 3, "adjustGapHours": 1, "adjustAfterHours": 0,
/// "adjustMin": 0.8, "adjustMax": 1.2}, "provisional": false, "total": {"baselineKwh": 1.4, "actualKwh": 0.8,
/// "reductionKwh": 0.6}, "points": [{"start": "2026-07-01T17:00:00Z", "end": "2026-07-01T18:00:00Z",
/// "baselineKwh": 1.4, "actualKwh": 0.8, "reductionKwh": 0.6, "metersCounted": 1}],
/// "meters": [{"meterId": "home-001", "strategy": "thermostat", "provisional": false, "baselineKwh": 1.4,
/// "actualKwh": 0.8, "reductionKwh": 0.6, "adjustment": 1.05, "baselineDays": ["2026-06-30", "2026-06-29"],
/// "controlMeters": [], "notes": [], "points": [{"start": "2026-07-01T17:00:00Z", "end": "2026-07-01T18:00:00Z",
/// "baselineKwh": 1.4, "actualKwh": 0.8, "reductionKwh": 0.6, "metersCounted": 1}]}]}
/// </example>
public sealed record EventSettlement
{
    /// <summary>The event's id.</summary>
    public required string EventId { get; init; }

    /// <summary>Included.</summary>
    public required DateTimeOffset Start { get; init; }

    /// <summary>Excluded.</summary>
    public required DateTimeOffset End { get; init; }

    /// <summary>One of adaptive, 10-of-10, high-5-of-10, high-4-of-5, forecaster or control-group.</summary>
    [Choices("adaptive", "10-of-10", "high-5-of-10", "high-4-of-5", "forecaster", "control-group")]
    public required string Baseline { get; init; }

    /// <summary>The numbers used, for a preset.</summary>
    public BaselineRule? Rule { get; init; }

    /// <summary>True while readings are missing.</summary>
    public required bool Provisional { get; init; }

    /// <summary>Over the intervals that have both a baseline and a reading.</summary>
    public required SettledTotal Total { get; init; }

    /// <summary>The total, at the longest of the meters' intervals.</summary>
    public required IReadOnlyList<SettledPoint> Points { get; init; }

    /// <summary>Each meter's settlement.</summary>
    public required IReadOnlyList<SettledMeter> Meters { get; init; }
}

/// <summary>How a baseline was worked out.</summary>
public sealed record BaselineRule
{
    /// <summary>The latest ordinary working days that are considered.</summary>
    [Range(1, 120)]
    public required int Days { get; init; }

    /// <summary>How many of them are averaged: those with the most load in the event's hours.</summary>
    [Range(1, 120)]
    public required int Keep { get; init; }

    /// <summary>As days, for weekends and holidays.</summary>
    [Range(1, 120)]
    public required int OtherDays { get; init; }

    /// <summary>As keep, for weekends and holidays.</summary>
    [Range(1, 120)]
    public required int OtherKeep { get; init; }

    /// <summary>How far back days are looked for.</summary>
    [Range(1, 120)]
    public required int LookbackDays { get; init; }

    /// <summary>A day with less than this share of the days' mean is replaced.</summary>
    [Range(0.0, 1)]
    public required double LowShare { get; init; }

    /// <summary>The same-day adjustment. One of none, ratio, additive, fitted or fitted-additive.</summary>
    [Choices("none", "ratio", "additive", "fitted", "fitted-additive")]
    public required string Adjustment { get; init; }

    /// <summary>The hours before the event that it compares.</summary>
    [Range(0.0, 12)]
    public required double AdjustHours { get; init; }

    /// <summary>The hours between those and the event.</summary>
    [Range(0.0, 12)]
    public required double AdjustGapHours { get; init; }

    /// <summary>The hours after the event that it compares.</summary>
    [Range(0.0, 12)]
    public required double AdjustAfterHours { get; init; }

    /// <summary>The least ratio.</summary>
    [Range(0.0, 1)]
    public required double AdjustMin { get; init; }

    /// <summary>The greatest ratio.</summary>
    [Range(1.0, 100)]
    public required double AdjustMax { get; init; }
}

/// <summary>The measured energy over a whole event.</summary>
public sealed record SettledTotal
{
    /// <summary>The energy without the event.</summary>
    public double? BaselineKwh { get; init; }

    /// <summary>The energy that was read.</summary>
    public double? ActualKwh { get; init; }

    /// <summary>The baseline less the energy with the event.</summary>
    public double? ReductionKwh { get; init; }
}

/// <summary>What one meter delivered in an event.</summary>
public sealed record SettledMeter
{
    /// <summary>The meter's id.</summary>
    public required string MeterId { get; init; }

    /// <summary>The kind of event, such as a price signal.</summary>
    public required string Strategy { get; init; }

    /// <summary>Whether readings are still missing.</summary>
    public required bool Provisional { get; init; }

    /// <summary>The energy without the event.</summary>
    public double? BaselineKwh { get; init; }

    /// <summary>The energy that was read.</summary>
    public double? ActualKwh { get; init; }

    /// <summary>The baseline less the energy with the event.</summary>
    public double? ReductionKwh { get; init; }

    /// <summary>The ratio applied, or the kW added.</summary>
    public double? Adjustment { get; init; }

    /// <summary>The local dates that the baseline was made from, latest first.</summary>
    public required IReadOnlyList<DateOnly> BaselineDays { get; init; }

    /// <summary>For the baseline control-group.</summary>
    public required IReadOnlyList<string> ControlMeters { get; init; }

    /// <summary>What was assumed, or is unusual.</summary>
    public required IReadOnlyList<Note> Notes { get; init; }

    /// <summary>At the meter's own interval. Null in an event of over 100 meters: ask with meterId.</summary>
    public IReadOnlyList<SettledPoint>? Points { get; init; }
}

/// <summary>What was delivered in one interval of an event.</summary>
public sealed record SettledPoint
{
    /// <summary>Included.</summary>
    public required DateTimeOffset Start { get; init; }

    /// <summary>Excluded.</summary>
    public required DateTimeOffset End { get; init; }

    /// <summary>The energy without the event.</summary>
    public double? BaselineKwh { get; init; }

    /// <summary>The energy that was read.</summary>
    public double? ActualKwh { get; init; }

    /// <summary>The baseline less the actual load. It may be negative.</summary>
    public double? ReductionKwh { get; init; }

    /// <summary>The meters that have both a baseline and a reading. If any has, only those are summed.</summary>
    public required int MetersCounted { get; init; }
}
