using LoadForecast.Storage.Tables;

namespace LoadForecast.Storage.Access;

/// <summary>What the caller with this id in its tokens may see: some groups, some meters or some programmes.</summary>
/// <param name="Groups">With <c>all</c> among them, the whole fleet.</param>
internal sealed record GrantRecord(string Id, string[]? Groups, string[]? Meters, DateTimeOffset UpdatedAt)
{
    public string[]? Programs { get; init; }
}

/// <summary>The grants, in order of id.</summary>
internal sealed class GrantStore(StorageAccount account)
{
    private const string Partition = "grant";

    private readonly RowTable _table = account.Table(StorageNames.AccessTable);

    public Task SaveAsync(GrantRecord grant, CancellationToken cancel) =>
        _table.TryWriteAsync(RowWrite.Put(Partition, RowKeys.Of(grant.Id), Document.Encode(grant)), cancel);

    public async Task<GrantRecord?> FindAsync(string id, CancellationToken cancel) =>
        (await _table.GetAsync<GrantRecord>(Partition, RowKeys.Of(id), cancel))?.Value;

    public IAsyncEnumerable<GrantRecord> ListAsync(string? after, CancellationToken cancel) =>
        _table.ListAsync(Partition, cancel, after: after).Select(row => row.As<GrantRecord>().Value);

    public Task DeleteAsync(string id, CancellationToken cancel) =>
        _table.TryWriteAsync(RowWrite.Delete(Partition, RowKeys.Of(id)), cancel);
}
