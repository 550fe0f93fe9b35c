using System.ComponentModel.DataAnnotations;

namespace LoadForecast.Client;

/// <summary>A key to create.</summary>
/// <example>{"name": "billing", "scopes": ["read"], "groups": ["north"]}</example>
public sealed record NewKey
{
    /// <summary>The only meters that the key reads. Such a key has the scope read alone, and no groups.</summary>
    [Length(1, 100)]
    public IReadOnlyList<string>? Meters { get; init; }

    /// <summary>When the key stops working; null for never.</summary>
    public DateTimeOffset? ExpiresAt { get; init; }

    /// <summary>Its name.</summary>
    public required string Name { get; init; }

    /// <summary>What it may do: read, ingest, upload, operate or admin.</summary>
    [Choices("read", "ingest", "upload", "operate", "admin")]
    [MinLength(1)]
    public required IReadOnlyList<string> Scopes { get; init; }

    /// <summary>Limits the key to these groups. An admin key cannot be limited.</summary>
    [Length(1, 100)]
    public IReadOnlyList<string>? Groups { get; init; }

    /// <summary>The only programmes that the key sees. Such a key has the scopes read and operate at most.</summary>
    [Length(1, 100)]
    public IReadOnlyList<string>? Programs { get; init; }
}

/// <summary>A new key, with its secret.</summary>
/// <example>
/// {"id": "3f9a1c0b5d7e2468", "name": "billing", "scopes": ["read"], "groups": ["north"],
/// "createdAt": "2026-07-01T17:00:00Z", "key": "lf_3f9a1c0b5d7e2468_SECRET"}
/// </example>
public sealed record CreatedKey
{
    /// <summary>The only meters that the key reads. Such a key has the scope read alone, and no groups.</summary>
    [Length(1, 100)]
    public IReadOnlyList<string>? Meters { get; init; }

    /// <summary>When the key stops working; null for never.</summary>
    public DateTimeOffset? ExpiresAt { get; init; }

    /// <summary>Its id.</summary>
    public required string Id { get; init; }

    /// <summary>Its name.</summary>
    public required string Name { get; init; }

    /// <summary>What it may do: read, ingest, upload, operate or admin.</summary>
    [Choices("read", "ingest", "upload", "operate", "admin")]
    public required IReadOnlyList<string> Scopes { get; init; }

    /// <summary>Null for the whole fleet.</summary>
    public IReadOnlyList<string>? Groups { get; init; }

    /// <summary>When it was created.</summary>
    public required DateTimeOffset CreatedAt { get; init; }

    /// <summary>Shown this once: only its hash is stored.</summary>
    public required string Key { get; init; }

    /// <summary>The only programmes that the key sees. Such a key has the scopes read and operate at most.</summary>
    [Length(1, 100)]
    public IReadOnlyList<string>? Programs { get; init; }
}

/// <summary>A key, without its secret.</summary>
/// <example>
/// {"id": "3f9a1c0b5d7e2468", "name": "billing", "scopes": ["read"], "groups": ["north"],
/// "createdAt": "2026-07-01T17:00:00Z", "revokedAt": null}
/// </example>
public sealed record KeyInfo
{
    /// <summary>The only meters that the key reads. Such a key has the scope read alone, and no groups.</summary>
    [Length(1, 100)]
    public IReadOnlyList<string>? Meters { get; init; }

    /// <summary>When the key stops working; null for never.</summary>
    public DateTimeOffset? ExpiresAt { get; init; }

    /// <summary>Its id.</summary>
    public required string Id { get; init; }

    /// <summary>Its name.</summary>
    public required string Name { get; init; }

    /// <summary>What it may do: read, ingest, upload, operate or admin.</summary>
    [Choices("read", "ingest", "upload", "operate", "admin")]
    public required IReadOnlyList<string> Scopes { get; init; }

    /// <summary>Null for the whole fleet.</summary>
    public IReadOnlyList<string>? Groups { get; init; }

    /// <summary>When it was created.</summary>
    public required DateTimeOffset CreatedAt { get; init; }

    /// <summary>Null unless it has been revoked.</summary>
    public DateTimeOffset? RevokedAt { get; init; }

    /// <summary>The only programmes that the key sees. Such a key has the scopes read and operate at most.</summary>
    [Length(1, 100)]
    public IReadOnlyList<string>? Programs { get; init; }
}

/// <summary>A request that could change something.</summary>
/// <example>
/// {"id": "fe5c1b0a77e30c9d22b8", "time": "2026-07-01T17:00:00Z", "keyId": "settings", "method": "POST",
/// "path": "/api/v1/keys", "status": 201, "created": "3f9a1c0b5d7e2468"}
/// </example>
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

/// <summary>What a caller who signs in with tokens may see: groups, meters or programmes.</summary>
/// <example>{ "groups": ["north"] }</example>
public sealed record NewGrant
{
    /// <summary>These groups and those below them. The group all is the whole fleet.</summary>
    [Length(1, 100)]
    public IReadOnlyList<string>? Groups { get; init; }

    /// <summary>These meters, which it can only read.</summary>
    [Length(1, 100)]
    public IReadOnlyList<string>? Meters { get; init; }

    /// <summary>These programmes, with their events and their enrolled meters.</summary>
    [Length(1, 100)]
    public IReadOnlyList<string>? Programs { get; init; }
}

/// <summary>The stored limit of a caller who signs in with tokens.</summary>
/// <example>{ "id": "billing-app", "groups": ["north"], "meters": null, "updatedAt": "2026-07-01T17:00:00Z" }</example>
public sealed record Grant
{
    /// <summary>The oid of its tokens, or else their sub.</summary>
    public required string Id { get; init; }

    /// <summary>Null unless it is limited to groups.</summary>
    public IReadOnlyList<string>? Groups { get; init; }

    /// <summary>Null unless it is limited to meters.</summary>
    public IReadOnlyList<string>? Meters { get; init; }

    /// <summary>When it was last stored.</summary>
    public required DateTimeOffset UpdatedAt { get; init; }

    /// <summary>Null unless it is limited to programmes.</summary>
    public IReadOnlyList<string>? Programs { get; init; }
}

/// <summary>What a key or a token may do.</summary>
/// <example>{"scopes": ["ingest"], "limit": "none", "operations": ["GetCaller", "GetStatus", "CreateUpload"]}</example>
public sealed record CallerInfo
{
    /// <summary>Its scopes. The scope admin includes all others.</summary>
    public required IReadOnlyList<string> Scopes { get; init; }

    /// <summary>What it is limited to: none, groups, meters or programs.</summary>
    [Choices("none", "groups", "meters", "programs")]
    public required string Limit { get; init; }

    /// <summary>The operationId of each route that admits it. A route may still refuse a particular request.</summary>
    public required IReadOnlyList<string> Operations { get; init; }
}
