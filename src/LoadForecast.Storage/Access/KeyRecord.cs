namespace LoadForecast.Storage.Access;

/// <summary>
/// What a key may do. <see cref="Admin"/> includes the others; no other scope includes another. The names are stored.
/// </summary>
internal enum Scope
{
    Read,
    Upload,
    Operate,
    Admin,

    /// <summary>Sends readings and weather, which is all that a head-end needs.</summary>
    Ingest,
}

/// <summary>A stored key. Its secret is 256 random bits, which is why a plain hash is enough to protect it.</summary>
/// <param name="Groups">The only groups that it may see or touch; null for the whole fleet.</param>
internal sealed record KeyRecord(
    string Id,
    string Name,
    Scope[] Scopes,
    string[]? Groups,
    DateTimeOffset CreatedAt,
    byte[] Sha256,
    DateTimeOffset? RevokedAt = null
)
{
    /// <summary>The only meters that it may read; null if it is not limited to meters.</summary>
    public string[]? Meters { get; init; }

    /// <summary>The only programmes that it may see and call; null if it is not limited to programmes.</summary>
    public string[]? Programs { get; init; }

    public DateTimeOffset? ExpiresAt { get; init; }

    public bool IsValidAt(DateTimeOffset time) => RevokedAt is null && !(time >= ExpiresAt);
}
