namespace LoadForecast.Storage.Tables;

/// <summary>Documents that users name, in one partition and in order of name.</summary>
internal abstract class DocumentStore<T>(RowTable table, string partition)
    where T : class
{
    public Task<T?> FindAsync(string name, CancellationToken cancel) =>
        table.FindAsync<T>(partition, RowKeys.Of(name), cancel);

    /// <param name="after">The key of the last one already seen.</param>
    public IAsyncEnumerable<T> ListAsync(string? after, CancellationToken cancel, int pageSize = 1000) =>
        table.ListAsync(partition, cancel, after: after, pageSize: pageSize).Select(row => row.As<T>().Value);

    public Task SaveAsync(string name, T document, CancellationToken cancel) =>
        table.PutAsync(partition, RowKeys.Of(name), document, cancel);

    /// <inheritdoc cref="RowTable.UpdateAsync"/>
    public Task<T?> UpdateAsync(string name, Func<T?, T?> change, CancellationToken cancel) =>
        table.UpdateAsync(partition, RowKeys.Of(name), change, cancel);

    public Task DeleteAsync(string name, CancellationToken cancel) =>
        table.DeleteAsync(partition, RowKeys.Of(name), cancel);
}
