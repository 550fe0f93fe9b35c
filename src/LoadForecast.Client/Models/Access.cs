namespace LoadForecast.Client;

/// <summary>A key to create.</summary>
public sealed record NewKey
{
    /// <summary>The only meters that the key reads. Such a key has the scope read alone, and no groups.</summary>
    public IReadOnlyList<string>? Meters { get; init; }

    /// <summary>When the key stops working; null for never.</summary>
    public DateTimeOffset? ExpiresAt { get; init; }

    /// <summary>Its name.</summary>
    public required string Name { get; init; }

    /// <summary>What it may do: read, ingest, upload, operate or admin.</summary>
    public required IReadOnlyList<string> Scopes { get; init; }

    /// <summary>Limits the key to these groups. An admin key cannot be limited.</summary>
    public IReadOnlyList<string>? Groups { get; init; }
}

/// <summary>A new key, with its secret.</summary>
public sealed record CreatedKey
{
    /// <summary>The only meters that the key reads. Such a key has the scope read alone, and no groups.</summary>
    public IReadOnlyList<string>? Meters { get; init; }

    /// <summary>When the key stops working; null for never.</summary>
    public DateTimeOffset? ExpiresAt { get; init; }

    /// <summary>Its id.</summary>
    public required string Id { get; init; }

    /// <summary>Its name.</summary>
    public required string Name { get; init; }

    /// <summary>What it may do: read, ingest, upload, operate or admin.</summary>
    public required IReadOnlyList<string> Scopes { get; init; }

    /// <summary>Null for the whole fleet.</summary>
    public IReadOnlyList<string>? Groups { get; init; }

    /// <summary>When it was created.</summary>
    public required DateTimeOffset CreatedAt { get; init; }

    /// <summary>Shown this once: only its hash is stored.</summary>
    public required string Key { get; init; }
}

/// <summary>A key, without its secret.</summary>
public sealed record KeyInfo
{
    /// <summary>The only meters that the key reads. Such a key has the scope read alone, and no groups.</summary>
    public IReadOnlyList<string>? Meters { get; init; }

    /// <summary>When the key stops working; null for never.</summary>
    public DateTimeOffset? ExpiresAt { get; init; }

    /// <summary>Its id.</summary>
    public required string Id { get; init; }

    /// <summary>Its name.</summary>
    public required string Name { get; init; }

    /// <summary>What it may do: read, ingest, upload, operate or admin.</summary>
    public required IReadOnlyList<string> Scopes { get; init; }

    /// <summary>Null for the whole fleet.</summary>
    public IReadOnlyList<string>? Groups { get; init; }

    /// <summary>When it was created.</summary>
    public required DateTimeOffset CreatedAt { get; init; }

    /// <summary>Null unless it has been revoked.</summary>
    public DateTimeOffset? RevokedAt { get; init; }
}

/// <summary>A request that could change something.</summary>
public sealed record AuditEntry
{
    /// <summary>Its id.</summary>
    public required string Id { get; init; }

    /// <summary>When it happened.</summary>
    public required DateTimeOffset Time { get; init; }

    /// <summary>The key's id, or 'token:' and the token's subject.</summary>
    public required string KeyId { get; init; }

    /// <summary>The HTTP method.</summary>
    public required string Method { get; init; }

    /// <summary>The request's path.</summary>
    public required string Path { get; init; }

    /// <summary>Null if the host died before answering.</summary>
    public int? Status { get; init; }

    /// <summary>The id of what the request created.</summary>
    public string? Created { get; init; }
}
