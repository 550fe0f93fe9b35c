using LoadForecast.Storage.Tables;

namespace LoadForecast.Storage.Access;

/// <summary>Who asked for a change, and how it ended.</summary>
/// <param name="Path">The request's path, without its query.</param>
/// <param name="Status">The HTTP status; null if the host died before answering.</param>
/// <param name="Created">The id of whatever the request created.</param>
internal sealed record AuditEntry(
    string Id,
    DateTimeOffset Time,
    string KeyId,
    string Method,
    string Path,
    int? Status = null,
    string? Created = null
);

/// <summary>The record of changes, newest first.</summary>
internal sealed class AuditLog(StorageAccount account)
{
    private const string Partition = "audit";

    private readonly RowTable _table = account.Table(StorageNames.AuditTable);

    public Task SaveAsync(AuditEntry entry, CancellationToken cancel) =>
        _table.PutAsync(Partition, entry.Id, entry, cancel);

    public IAsyncEnumerable<AuditEntry> ListAsync(string? after, int pageSize, CancellationToken cancel) =>
        _table.ListAsync(Partition, cancel, after: after, pageSize: pageSize).Select(row => row.As<AuditEntry>().Value);

    public Task DeleteBeforeAsync(DateTimeOffset time, CancellationToken cancel) =>
        _table.DeleteAsync(_table.ListAsync(Partition, cancel, after: RowKeys.NewestFirst(time)), cancel);
}
