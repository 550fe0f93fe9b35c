using System.Collections.Concurrent;
using System.Security.Cryptography;
using System.Text;
using LoadForecast.Functions.Api;
using LoadForecast.Storage.Access;

namespace LoadForecast.Functions.Access;

/// <summary>Makes, checks and revokes keys. A key reads <c>lf_ID_SECRET</c>; only its hash is stored.</summary>
internal sealed class KeyRing(ServiceSettings settings, KeyStore store, TimeProvider clock)
{
    /// <summary>How long another instance may go on accepting a revoked key.</summary>
    private static readonly TimeSpan CacheFor = TimeSpan.FromSeconds(5);

    private readonly byte[]? _ownerHash = settings.HasApiKey() ? Hash(settings.ApiKey!) : null;
    private readonly ConcurrentDictionary<string, (KeyRecord Key, DateTimeOffset ReadAt)> _known = new();

    public static string NewSecret() => RandomNumberGenerator.GetHexString(64, lowercase: true);

    /// <returns>Null unless the key is valid. While the settings hold no key, none is.</returns>
    public async Task<Caller?> IdentifyAsync(string presented, CancellationToken cancel)
    {
        var hash = Hash(presented);
        if (_ownerHash is null || CryptographicOperations.FixedTimeEquals(hash, _ownerHash))
        {
            return _ownerHash is null ? null : Caller.Owner;
        }

        var key = presented.Split('_') is ["lf", var id, _] ? await FindAsync(id, cancel) : null;
        if (
            key is null
            || !key.IsValidAt(clock.GetUtcNow())
            || !CryptographicOperations.FixedTimeEquals(hash, key.Sha256)
        )
        {
            return null;
        }

        return key.Meters is null
            ? new Caller(key.Id, key.Scopes, key.Groups)
            : Caller.ForMeters(key.Id, key.Scopes, key.Meters);
    }

    /// <returns>The record, and the key itself, which cannot be had again.</returns>
    public async Task<(KeyRecord Record, string Key)> CreateAsync(KeyRequest wanted, CancellationToken cancel)
    {
        var id = RandomNumberGenerator.GetHexString(16, lowercase: true);
        var key = $"lf_{id}_{NewSecret()}";
        var groups = wanted.Groups?.Distinct().ToArray();
        var record = new KeyRecord(id, wanted.Name, [.. wanted.Scopes.Distinct()], groups, clock.GetUtcNow(), Hash(key))
        {
            Meters = wanted.Meters?.Distinct().ToArray(),
            ExpiresAt = wanted.Expiry(),
        };
        await store.AddAsync(record, cancel);
        return (record, key);
    }

    public async Task<bool> RevokeAsync(string id, CancellationToken cancel)
    {
        var found = await store.RevokeAsync(id, clock.GetUtcNow(), cancel);
        _known.TryRemove(id, out _);
        return found;
    }

    private static byte[] Hash(string key) => SHA256.HashData(Encoding.UTF8.GetBytes(key));

    private async Task<KeyRecord?> FindAsync(string id, CancellationToken cancel)
    {
        var now = clock.GetUtcNow();
        if (_known.TryGetValue(id, out var known) && now - known.ReadAt < CacheFor)
        {
            return known.Key;
        }

        var key = await store.FindAsync(id, cancel);
        if (key is not null)
        {
            _known[id] = (key, now);
        }

        return key;
    }
}
