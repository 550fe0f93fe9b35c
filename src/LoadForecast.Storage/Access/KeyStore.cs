using LoadForecast.Storage.Tables;

namespace LoadForecast.Storage.Access;

/// <summary>
/// The keys made through the API. Revoked ones stay, so that the audit log's key ids keep their names.
/// </summary>
internal sealed class KeyStore(StorageAccount account)
{
    private const string Partition = "key";

    private readonly RowTable _table = account.Table(StorageNames.AccessTable);

    public Task AddAsync(KeyRecord key, CancellationToken cancel) =>
        _table.TryWriteAsync(RowWrite.Save(Partition, key.Id, Document.Encode(key), null), cancel);

    public async Task<KeyRecord?> FindAsync(string id, CancellationToken cancel) =>
        RowKeys.IsKey(id) ? await _table.FindAsync<KeyRecord>(Partition, id, cancel) : null;

    public IAsyncEnumerable<KeyRecord> ListAsync(string? after, CancellationToken cancel) =>
        _table.ListAsync(Partition, cancel, after: after).Select(row => row.As<KeyRecord>().Value);

    /// <returns>False if there is no such key.</returns>
    public async Task<bool> RevokeAsync(string id, DateTimeOffset now, CancellationToken cancel) =>
        RowKeys.IsKey(id)
        && await _table.UpdateAsync<KeyRecord>(
            Partition,
            id,
            key => key is { RevokedAt: null } ? key with { RevokedAt = now } : key,
            cancel
        )
            is not null;
}
