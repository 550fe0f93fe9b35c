using LoadForecast.Storage.Tables;

namespace LoadForecast.Storage.Uploads;

/// <param name="Json">The mapping, as the readers parse it.</param>
internal sealed record StoredMapping(string Name, string Json, DateTimeOffset UpdatedAt);

/// <summary>The mappings that uploads can name, in order of name.</summary>
internal sealed class MappingStore(StorageAccount account)
{
    private const string Partition = "mapping";

    private readonly RowTable _table = account.Table(StorageNames.UploadsTable);

    public Task SaveAsync(StoredMapping mapping, CancellationToken cancel) =>
        _table.TryWriteAsync(RowWrite.Put(Partition, RowKeys.Of(mapping.Name), Document.Encode(mapping)), cancel);

    public async Task<StoredMapping?> FindAsync(string name, CancellationToken cancel) =>
        (await _table.GetAsync<StoredMapping>(Partition, RowKeys.Of(name), cancel))?.Value;

    public IAsyncEnumerable<StoredMapping> ListAsync(string? after, int pageSize, CancellationToken cancel) =>
        _table
            .ListAsync(Partition, cancel, after: after, pageSize: pageSize)
            .Select(row => row.As<StoredMapping>().Value);

    public Task DeleteAsync(string name, CancellationToken cancel) =>
        _table.TryWriteAsync(RowWrite.Delete(Partition, RowKeys.Of(name)), cancel);
}
