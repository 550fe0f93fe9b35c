namespace LoadForecast.Client;

/// <summary>A change to a forecast of import, by one of kw, addKw and factor.</summary>
/// <example>
/// <summary>
/// {"group": "north", "start": "2026-07-02T08:00:00Z", "end": "2026-07-02T16:00:00Z", "addKw": 40, "reason": "Fair"}
/// </summary>
/// </example>
public sealed record NewOverride
{
    /// <summary>The meter, unless it is for a group.</summary>
    public string? MeterId { get; init; }

    /// <summary>The group, unless it is for a meter.</summary>
    public string? Group { get; init; }

    /// <summary>Included.</summary>
    public required DateTimeOffset Start { get; init; }

    /// <summary>Excluded.</summary>
    public required DateTimeOffset End { get; init; }

    /// <summary>Sets the load, with no uncertainty.</summary>
    public double? Kw { get; init; }

    /// <summary>Adds to the load, or with a negative value takes from it.</summary>
    public double? AddKw { get; init; }

    /// <summary>Multiplies the load.</summary>
    public double? Factor { get; init; }

    /// <summary>Why.</summary>
    public required string Reason { get; init; }
}

/// <summary>An override that stands.</summary>
/// <example>
/// <summary>
/// {"id": "fe60c1a2b3c4a1b2c3d4", "group": "north", "start": "2026-07-02T08:00:00Z", "end": "2026-07-02T16:00:00Z",
/// </summary>
/// <summary>"addKw": 40, "reason": "Fair", "keyId": "settings", "createdAt": "2026-07-01T17:00:00Z"}</summary>
/// </example>
public sealed record ForecastOverride
{
    /// <summary>Its id.</summary>
    public required string Id { get; init; }

    /// <summary>The meter, unless it is for a group.</summary>
    public string? MeterId { get; init; }

    /// <summary>The group, unless it is for a meter.</summary>
    public string? Group { get; init; }

    /// <summary>Included.</summary>
    public required DateTimeOffset Start { get; init; }

    /// <summary>Excluded.</summary>
    public required DateTimeOffset End { get; init; }

    /// <summary>Sets the load, with no uncertainty.</summary>
    public double? Kw { get; init; }

    /// <summary>Adds to the load, or with a negative value takes from it.</summary>
    public double? AddKw { get; init; }

    /// <summary>Multiplies the load.</summary>
    public double? Factor { get; init; }

    /// <summary>Why.</summary>
    public required string Reason { get; init; }

    /// <summary>The key or token that made it.</summary>
    public required string KeyId { get; init; }

    /// <summary>When it was made. A later override acts on what earlier ones have left.</summary>
    public required DateTimeOffset CreatedAt { get; init; }
}
