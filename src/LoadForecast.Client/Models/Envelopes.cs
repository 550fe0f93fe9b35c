namespace LoadForecast.Client;

/// <summary>A page of a list.</summary>
internal sealed record Page<T>
{
    /// <summary>In the list's order.</summary>
    public required IReadOnlyList<T> Items { get; init; }

    /// <summary>The cursor of the next page; null on the last.</summary>
    public string? Next { get; init; }
}

/// <summary>RFC 9457 problem details.</summary>
/// <example>
/// {"type": "about:blank", "title": "Not Found", "status": 404, "code": "meter-not-found",
/// "detail": "There is no such meter."}
/// </example>
internal sealed record ProblemDetails
{
    /// <summary>Always about:blank.</summary>
    public string Type { get; init; } = "about:blank";

    /// <summary>The name of the status.</summary>
    public string Title { get; init; } = "";

    /// <summary>The answer's HTTP status.</summary>
    public int Status { get; init; }

    /// <summary>Stable, for programs.</summary>
    public required string Code { get; init; }

    /// <summary>What was wrong and what to do, for people.</summary>
    public required string Detail { get; init; }
}
