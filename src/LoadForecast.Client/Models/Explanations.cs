namespace LoadForecast.Client;

/// <summary>A forecast's means, each split into its causes.</summary>
/// <example>
/// <summary>
/// {"id": "home-001", "origin": "2026-07-01T17:00:00Z", "notes": [], "points": [{"start": "2026-07-01T17:00:00Z",
/// </summary>
/// <summary>
/// "end": "2026-07-01T18:00:00Z", "meanKwh": 0.92, "partsKwh": {"usual": 0.8, "weather": 0.1, "calendar": 0,
/// </summary>
/// <summary>"recentLevel": 0.02, "sun": 0, "events": 0, "overrides": 0}}]}</summary>
/// </example>
public sealed record Explanation
{
    /// <summary>The meter's or the group's id.</summary>
    public required string Id { get; init; }

    /// <summary>The first instant that the forecast did not know.</summary>
    public required DateTimeOffset Origin { get; init; }

    /// <summary>What was assumed.</summary>
    public required IReadOnlyList<Note> Notes { get; init; }

    /// <summary>One for each period, in order.</summary>
    public required IReadOnlyList<ExplainedPoint> Points { get; init; }
}

/// <summary>One period's mean, and its parts.</summary>
public sealed record ExplainedPoint
{
    /// <summary>Included.</summary>
    public required DateTimeOffset Start { get; init; }

    /// <summary>Excluded.</summary>
    public required DateTimeOffset End { get; init; }

    /// <summary>The expected energy, as in the forecast.</summary>
    public required double MeanKwh { get; init; }

    /// <summary>
    /// They add up to the mean: usual, weather, calendar, recentLevel, sun, events, overrides, and one such as
    /// input:price for each input that is used.
    /// </summary>
    public required IReadOnlyDictionary<string, double> PartsKwh { get; init; }
}
