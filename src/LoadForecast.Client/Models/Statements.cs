namespace LoadForecast.Client;

/// <summary>The period to pay for.</summary>
/// <example>
/// {"from": "2026-07-01T00:00:00Z", "to": "2026-08-01T00:00:00Z"}
/// </example>
public sealed record NewStatement
{
    /// <summary>Events that start from this time are paid.</summary>
    public required DateTimeOffset From { get; init; }

    /// <summary>Excluded.</summary>
    public required DateTimeOffset To { get; init; }
}

/// <summary>What a programme pays for a period. Once issued, it never changes.</summary>
/// <example>
/// {"id": "fe5c1b0a77e30c9d22b8", "program": "summer", "from": "2026-07-01T00:00:00Z",
/// "to": "2026-08-01T00:00:00Z", "issuedAt": "2026-08-03T09:00:00Z", "currency": "GBP", "total": 3.05,
/// "provisional": false, "rules": {"strategy": "thermostat", "baseline": "adaptive", "quantity": "import",
/// "floor": "period", "ratePerKwh": 0.5}, "lines":
/// [{"meterId": "home-001", "reductionKwh": 6.4, "amount": 3.2, "adjustment": -0.15, "measuredKwh": 6.4,
/// "events": 4, "optOuts": 0, "measuredEvents": 4, "meetsParticipation": true, "provisional": false,
/// "trueUps": []}]}
/// </example>
public sealed record Statement
{
    /// <summary>Its id.</summary>
    public required string Id { get; init; }

    /// <summary>The programme's id.</summary>
    public required string Program { get; init; }

    /// <summary>Events that start from this time are paid.</summary>
    public required DateTimeOffset From { get; init; }

    /// <summary>Excluded.</summary>
    public required DateTimeOffset To { get; init; }

    /// <summary>When it was issued.</summary>
    public required DateTimeOffset IssuedAt { get; init; }

    /// <summary>Of its amounts.</summary>
    public string? Currency { get; init; }

    /// <summary>The rules that it was issued under.</summary>
    public required ResponseProgram Rules { get; init; }

    /// <summary>Whether some line rests on missing or estimated readings.</summary>
    public required bool Provisional { get; init; }

    /// <summary>In order of meter id.</summary>
    public required IReadOnlyList<StatementLine> Lines { get; init; }

    /// <summary>The sum of its lines' amounts and adjustments.</summary>
    public required decimal Total { get; init; }
}

/// <summary>A statement without its lines.</summary>
/// <example>
/// {"id": "fe5c1b0a77e30c9d22b8", "program": "summer", "from": "2026-07-01T00:00:00Z",
/// "to": "2026-08-01T00:00:00Z", "issuedAt": "2026-08-03T09:00:00Z", "currency": "GBP", "total": 3.05,
/// "provisional": false}
/// </example>
public sealed record StatementSummary
{
    /// <summary>Its id.</summary>
    public required string Id { get; init; }

    /// <summary>The programme's id.</summary>
    public required string Program { get; init; }

    /// <summary>Events that start from this time are paid.</summary>
    public required DateTimeOffset From { get; init; }

    /// <summary>Excluded.</summary>
    public required DateTimeOffset To { get; init; }

    /// <summary>When it was issued.</summary>
    public required DateTimeOffset IssuedAt { get; init; }

    /// <summary>Of its amounts.</summary>
    public string? Currency { get; init; }

    /// <summary>Whether some line rests on missing or estimated readings.</summary>
    public required bool Provisional { get; init; }

    /// <summary>The sum of its lines' amounts and adjustments.</summary>
    public required decimal Total { get; init; }
}

/// <summary>What a statement pays one meter.</summary>
public sealed record StatementLine
{
    /// <summary>The meter's id; null once the meter has been erased.</summary>
    public string? MeterId { get; init; }

    /// <summary>The reduction that the rate is paid on, after the floor.</summary>
    public required decimal ReductionKwh { get; init; }

    /// <summary>What it earned in the statement's own period.</summary>
    public required decimal Amount { get; init; }

    /// <summary>The sum of its true-ups of earlier statements.</summary>
    public required decimal Adjustment { get; init; }

    /// <summary>The reduction before the floor.</summary>
    public required decimal MeasuredKwh { get; init; }

    /// <summary>The events that it was called in.</summary>
    public required int Events { get; init; }

    /// <summary>Those that it opted out of.</summary>
    public required int OptOuts { get; init; }

    /// <summary>Those in which some interval was read and credited. Each earns the amount per event.</summary>
    public required int MeasuredEvents { get; init; }

    /// <summary>If not, it earns nothing for the period's events.</summary>
    public required bool MeetsParticipation { get; init; }

    /// <summary>Whether it rests on missing or estimated readings.</summary>
    public required bool Provisional { get; init; }

    /// <summary>The adjustment, by the statement that it corrects.</summary>
    public required IReadOnlyList<TrueUp> TrueUps { get; init; }
}

/// <summary>A correction of what an earlier statement paid.</summary>
public sealed record TrueUp
{
    /// <summary>The earlier statement.</summary>
    public required string StatementId { get; init; }

    /// <summary>What is now due for its period, less all that has been paid for it.</summary>
    public required decimal Amount { get; init; }
}

/// <summary>What one statement pays a meter, and the readings behind that.</summary>
/// <example>
/// {"statementId": "fe5c1b0a77e30c9d22b8", "program": "summer", "from": "2026-07-01T00:00:00Z",
/// "to": "2026-08-01T00:00:00Z", "currency": "GBP", "evidence": [], "line":
/// {"meterId": "home-001", "reductionKwh": 6.4, "amount": 3.2, "adjustment": -0.15, "measuredKwh": 6.4,
/// "events": 4, "optOuts": 0, "measuredEvents": 4, "meetsParticipation": true, "provisional": false,
/// "trueUps": []}}
/// </example>
public sealed record MeterPayment
{
    /// <summary>The statement's id.</summary>
    public required string StatementId { get; init; }

    /// <summary>The programme's id.</summary>
    public required string Program { get; init; }

    /// <summary>Included.</summary>
    public required DateTimeOffset From { get; init; }

    /// <summary>Excluded.</summary>
    public required DateTimeOffset To { get; init; }

    /// <summary>Of its amounts.</summary>
    public string? Currency { get; init; }

    /// <summary>The meter's line.</summary>
    public required StatementLine Line { get; init; }

    /// <summary>Its events as they were settled then, and those behind its true-ups. Null once past their retention.</summary>
    public IReadOnlyList<PaidEvent>? Evidence { get; init; }
}

/// <summary>One event of one meter, as a statement settled it.</summary>
public sealed record PaidEvent
{
    /// <summary>The event's id.</summary>
    public required string EventId { get; init; }

    /// <summary>The statement whose period it lies in.</summary>
    public required string StatementId { get; init; }

    /// <summary>Included.</summary>
    public required DateTimeOffset Start { get; init; }

    /// <summary>Excluded.</summary>
    public required DateTimeOffset End { get; init; }

    /// <summary>If so, it has no figures.</summary>
    public required bool OptedOut { get; init; }

    /// <summary>The baseline less the readings.</summary>
    public double? ReductionKwh { get; init; }

    /// <summary>The ratio applied to the baseline, or the kW added.</summary>
    public double? Adjustment { get; init; }

    /// <summary>The local dates that the baseline was made from, latest first.</summary>
    public required IReadOnlyList<DateOnly> BaselineDays { get; init; }

    /// <summary>What was assumed, or is unusual.</summary>
    public required IReadOnlyList<Note> Notes { get; init; }

    /// <summary>The readings and the baseline, at the meter's own interval.</summary>
    public required IReadOnlyList<SettledPoint> Points { get; init; }
}
