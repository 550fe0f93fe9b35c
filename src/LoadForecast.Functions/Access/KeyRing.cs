using System.Security.Cryptography;
using System.Text;
using LoadForecast.Storage.Access;

namespace LoadForecast.Functions.Access;

/// <summary>Makes, checks and revokes keys. A key reads <c>lf_ID_SECRET</c>; only its hash is stored.</summary>
internal sealed class KeyRing(ServiceSettings settings, KeyStore store, TimeProvider clock)
{
    private readonly byte[]? _ownerHash = settings.HasApiKey() ? Hash(settings.ApiKey!) : null;
    private readonly Recent<KeyRecord> _recent = new(clock);

    public static string NewSecret() => RandomNumberGenerator.GetHexString(64, lowercase: true);

    /// <returns>Null unless the key is valid. While the settings hold no key, none is.</returns>
    public async Task<Caller?> IdentifyAsync(string presented, CancellationToken cancel)
    {
        var hash = Hash(presented);
        if (_ownerHash is null || CryptographicOperations.FixedTimeEquals(hash, _ownerHash))
        {
            return _ownerHash is null ? null : Caller.Owner;
        }

        var key = presented.Split('_') is ["lf", var id, _]
            ? await _recent.GetAsync(id, () => store.FindAsync(id, cancel))
            : null;
        if (
            key is null
            || !key.IsValidAt(clock.GetUtcNow())
            || !CryptographicOperations.FixedTimeEquals(hash, key.Sha256)
        )
        {
            return null;
        }

        return key switch
        {
            { Programs: { } programs } => Caller.ForPrograms(key.Id, key.Scopes, programs),
            { Meters: { } meters } => Caller.ForMeters(key.Id, key.Scopes, meters),
            _ => new Caller(key.Id, key.Scopes, key.Groups),
        };
    }

    /// <returns>The record, and the key itself, which cannot be had again.</returns>
    public async Task<(KeyRecord Record, string Key)> CreateAsync(
        Wire.NewKey wanted,
        Scope[] scopes,
        CancellationToken cancel
    )
    {
        var id = RandomNumberGenerator.GetHexString(16, lowercase: true);
        var key = $"lf_{id}_{NewSecret()}";
        var groups = wanted.Groups?.Distinct().ToArray();
        var record = new KeyRecord(id, wanted.Name, scopes, groups, clock.GetUtcNow(), Hash(key))
        {
            Meters = wanted.Meters?.Distinct().ToArray(),
            Programs = wanted.Programs?.Distinct().ToArray(),
            ExpiresAt = wanted.ExpiresAt,
        };
        await store.AddAsync(record, cancel);
        return (record, key);
    }

    public async Task<bool> RevokeAsync(string id, CancellationToken cancel)
    {
        var found = await store.RevokeAsync(id, clock.GetUtcNow(), cancel);
        _recent.Forget(id);
        return found;
    }

    private static byte[] Hash(string key) => SHA256.HashData(Encoding.UTF8.GetBytes(key));
}
