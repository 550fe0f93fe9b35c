using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Azure;
using Azure.Data.Tables;

namespace LoadForecast.Storage.Tables;

/// <summary>
/// A table of rows with optimistic writes: a write that meets another's change reports it, and changes nothing.
/// </summary>
internal sealed class RowTable(TableClient table)
{
    private const int LargestPage = 1000;
    private const int BatchesAtOnce = 8;

    public async Task<Row?> GetAsync(string partition, string key, CancellationToken cancel)
    {
        var found = await table.GetEntityIfExistsAsync<TableEntity>(partition, key, cancellationToken: cancel);
        return found.HasValue ? RowEntity.ToRow(found.Value!) : null;
    }

    public async Task<Stored<T>?> GetAsync<T>(string partition, string key, CancellationToken cancel) =>
        (await GetAsync(partition, key, cancel))?.As<T>();

    /// <returns>The default where there is no such row.</returns>
    public async Task<T?> FindAsync<T>(string partition, string key, CancellationToken cancel) =>
        await GetAsync<T>(partition, key, cancel) is { } stored ? stored.Value : default;

    /// <summary>
    /// The rows from <paramref name="from"/>, included, to <paramref name="to"/>, excluded, in order of key.
    /// </summary>
    public async IAsyncEnumerable<Row> RangeAsync(
        string partition,
        string from,
        string to,
        [EnumeratorCancellation] CancellationToken cancel,
        int pageSize = LargestPage,
        bool withData = true
    )
    {
        var filter = TableClient.CreateQueryFilter(
            $"PartitionKey eq {partition} and RowKey ge {from} and RowKey lt {to}"
        );
        var query = table.QueryAsync<TableEntity>(
            filter,
            Math.Min(pageSize, LargestPage),
            withData ? null : RowEntity.WithoutData,
            cancel
        );
        string? continuation = null;
        do
        {
            (var rows, continuation) = await RowPageReader.ReadAsync(query, continuation, cancel);
            foreach (var row in rows)
            {
                yield return row;
            }
        } while (continuation is not null);
    }

    /// <summary>
    /// The rows whose keys begin with <paramref name="prefix"/> and sort after <paramref name="after"/>.
    /// </summary>
    public IAsyncEnumerable<Row> ListAsync(
        string partition,
        CancellationToken cancel,
        string prefix = "",
        string? after = null,
        int pageSize = LargestPage
    ) =>
        RangeAsync(
            partition,
            after is not null && string.CompareOrdinal(after, prefix) >= 0 ? after + "!" : prefix,
            prefix + RowKeys.End,
            cancel,
            pageSize
        );

    /// <summary>Those of the named rows that exist: by point reads when they are few, else by one range.</summary>
    public async Task<Dictionary<string, Row>> GetManyAsync(
        string partition,
        IEnumerable<string> keys,
        CancellationToken cancel
    )
    {
        var wanted = keys.ToHashSet();
        if (wanted.Count <= 8)
        {
            var rows = await Task.WhenAll(wanted.Select(key => GetAsync(partition, key, cancel)));
            return rows.OfType<Row>().ToDictionary(row => row.Key);
        }

        return await RangeAsync(
                partition,
                wanted.Min(StringComparer.Ordinal)!,
                wanted.Max(StringComparer.Ordinal) + "!",
                cancel
            )
            .Where(row => wanted.Contains(row.Key))
            .ToDictionaryAsync(row => row.Key, cancellationToken: cancel);
    }

    /// <summary>
    /// Those of the named rows that exist, in a partition of any size. Many are first sought by range, which is given
    /// up for point reads if they prove to lie far apart.
    /// </summary>
    /// <param name="rowsPerKey">How many rows the range may read for each that is wanted.</param>
    public async Task<List<Row>> GetScatteredAsync(
        string partition,
        IEnumerable<string> keys,
        CancellationToken cancel,
        int mostWithoutRange = 64,
        int rowsPerKey = 3
    )
    {
        const int PointReadsAtOnce = 16;
        var unread = keys.Distinct().Order(StringComparer.Ordinal).ToList();
        var rows = new List<Row>();
        if (unread.Count > mostWithoutRange)
        {
            var budget = rowsPerKey * unread.Count;
            var range = await RangeAsync(partition, unread[0], unread[^1] + "!", cancel, budget)
                .Take(budget)
                .ToListAsync(cancel);
            rows.AddRange(range.IntersectBy(unread, row => row.Key));
            unread.RemoveAll(key => range.Count < budget || string.CompareOrdinal(key, range[^1].Key) <= 0);
        }

        foreach (var some in unread.Chunk(PointReadsAtOnce))
        {
            rows.AddRange((await Task.WhenAll(some.Select(key => GetAsync(partition, key, cancel)))).OfType<Row>());
        }

        return rows;
    }

    /// <summary>The versions of those of the named rows that exist. Several ranges are read at once.</summary>
    public async Task<Dictionary<string, ETag>> VersionsAsync(
        string partition,
        IEnumerable<string> keys,
        CancellationToken cancel
    )
    {
        var versions = new ConcurrentDictionary<string, ETag>();
        async ValueTask ReadAsync(string[] some, CancellationToken token)
        {
            var rows = await RangeAsync(partition, some[0], some[^1] + "!", token, withData: false).ToListAsync(token);
            foreach (var row in rows.IntersectBy(some, row => row.Key))
            {
                versions[row.Key] = row.ETag;
            }
        }

        var ranges = keys.Order(StringComparer.Ordinal).Chunk(LargestPage);
        await Parallel.ForEachAsync(ranges, AtOnce.Most(BatchesAtOnce, cancel), ReadAsync);
        return versions.ToDictionary();
    }

    /// <summary>The names of the table's partitions. It scans the whole table, so only an upgrade may use it.</summary>
    public async Task<HashSet<string>> PartitionsAsync(CancellationToken cancel) =>
        await table
            .QueryAsync<TableEntity>(select: [nameof(TableEntity.PartitionKey)], cancellationToken: cancel)
            .Select(entity => entity.PartitionKey)
            .ToHashSetAsync(cancellationToken: cancel);

    /// <summary>
    /// The partitions from <paramref name="from"/>, included, to <paramref name="to"/>, excluded, at one request each.
    /// </summary>
    public async IAsyncEnumerable<string> PartitionsAsync(
        string from,
        string to,
        [EnumeratorCancellation] CancellationToken cancel
    )
    {
        while (true)
        {
            var filter = TableClient.CreateQueryFilter($"PartitionKey ge {from} and PartitionKey lt {to}");
            var entities = table.QueryAsync<TableEntity>(filter, 1, [nameof(TableEntity.PartitionKey)], cancel);
            if (await entities.FirstOrDefaultAsync(cancel) is not { } first)
            {
                yield break;
            }

            yield return first.PartitionKey;
            from = first.PartitionKey + "!";
        }
    }

    /// <summary>Stores a document in place of whatever is there.</summary>
    public Task PutAsync<T>(string partition, string key, T document, CancellationToken cancel) =>
        TryWriteAsync(RowWrite.Put(partition, key, Document.Encode(document)), cancel);

    public Task DeleteAsync(string partition, string key, CancellationToken cancel) =>
        TryWriteAsync(RowWrite.Delete(partition, key), cancel);

    public async Task DeleteAsync(IAsyncEnumerable<Row> rows, CancellationToken cancel)
    {
        await foreach (var some in rows.Chunk(LargestPage))
        {
            await TryWriteUnorderedAsync(some.Select(row => RowWrite.Delete(row.Partition, row.Key)), cancel);
        }
    }

    /// <summary>Deletes every row of a partition.</summary>
    public Task ClearAsync(string partition, CancellationToken cancel) =>
        DeleteAsync(ListAsync(partition, cancel), cancel);

    /// <returns>False if the row was not as expected.</returns>
    public async Task<bool> TryWriteAsync(RowWrite write, CancellationToken cancel)
    {
        TableLimits.Check(write);
        var entity = RowEntity.From(write);
        try
        {
            await (
                write switch
                {
                    { Data: null, Expected: var version } => table.DeleteEntityAsync(
                        write.Partition,
                        write.Key,
                        version ?? ETag.All,
                        cancel
                    ),
                    { Expected: null } => table.AddEntityAsync(entity, cancel),
                    { Expected: { } version } when version == ETag.All => table.UpsertEntityAsync(
                        entity,
                        TableUpdateMode.Replace,
                        cancel
                    ),
                    { Expected: { } version } => table.UpdateEntityAsync(
                        entity,
                        version,
                        TableUpdateMode.Replace,
                        cancel
                    ),
                }
            );
            return true;
        }
        catch (RequestFailedException failure) when (IsConflict(failure))
        {
            return false;
        }
    }

    /// <summary>Makes all of the writes or none.</summary>
    /// <returns>False if a row was not as expected.</returns>
    public async Task<bool> TryWriteAsync(IReadOnlyList<RowWrite> batch, CancellationToken cancel)
    {
        if (batch.Count <= 1)
        {
            return batch.Count == 0 || await TryWriteAsync(batch[0], cancel);
        }

        TableLimits.Check(batch);
        try
        {
            await table.SubmitTransactionAsync(batch.Select(ActionOf), cancel);
            return true;
        }
        catch (RequestFailedException failure) when (IsConflict(failure))
        {
            return false;
        }
    }

    /// <summary>
    /// Writes each unit whole or not at all, in as few batches as the limits allow. All units share a partition.
    /// </summary>
    /// <returns>The units that met a conflict.</returns>
    public async Task<List<T>> WriteEachAsync<T>(
        IEnumerable<T> units,
        Func<T, IReadOnlyList<RowWrite>> writesOf,
        CancellationToken cancel
    )
    {
        var conflicted = new List<T>();
        foreach (var batch in Pack(units.Select(unit => (unit, writesOf(unit)))))
        {
            if (await TryWriteAsync([.. batch.SelectMany(each => each.Writes)], cancel))
            {
                continue;
            }

            foreach (var (unit, writes) in batch)
            {
                if (batch.Count == 1 || !await TryWriteAsync(writes, cancel))
                {
                    conflicted.Add(unit);
                }
            }
        }

        return conflicted;
    }

    /// <summary>
    /// Makes writes to any partitions in no order, several batches at a time. Each row may be named once.
    /// </summary>
    /// <returns>False if any met a conflict; the others are made.</returns>
    public async Task<bool> TryWriteUnorderedAsync(IEnumerable<RowWrite> writes, CancellationToken cancel)
    {
        var conflicts = 0;
        await Parallel.ForEachAsync(
            writes.GroupBy(write => write.Partition).SelectMany(partition => partition.Chunk(TableLimits.BatchRows)),
            AtOnce.Most(BatchesAtOnce, cancel),
            async (batch, token) =>
                Interlocked.Add(ref conflicts, (await WriteEachAsync(batch, write => [write], token)).Count)
        );
        return conflicts == 0;
    }

    /// <summary>
    /// Changes a document, reading again and repeating the change whenever another writer came first.
    /// </summary>
    /// <param name="change">Gets null for no row. Returns null for no row, or its argument for no change.</param>
    /// <returns>What the row holds afterwards.</returns>
    public async Task<T?> UpdateAsync<T>(string partition, string key, Func<T?, T?> change, CancellationToken cancel)
        where T : class
    {
        while (true)
        {
            var stored = await GetAsync<T>(partition, key, cancel);
            var changed = change(stored?.Value);
            if (
                ReferenceEquals(changed, stored?.Value)
                || await TryWriteAsync(
                    new RowWrite(partition, key, changed is null ? null : Document.Encode(changed), stored?.ETag),
                    cancel
                )
            )
            {
                return changed;
            }
        }
    }

    /// <summary>
    /// As <see cref="UpdateAsync{T}"/>, for many documents of one partition, read and written in batches.
    /// </summary>
    /// <param name="change">Gets a key, and null for no row. Returns null for no row.</param>
    public Task UpdateManyAsync<T>(
        string partition,
        IEnumerable<string> keys,
        Func<string, T?, T?> change,
        CancellationToken cancel
    )
        where T : class
    {
        const int ChunksAtOnce = 4;
        RowWrite WriteOf(string key, Row? row)
        {
            var changed = change(key, row?.As<T>().Value);
            return new RowWrite(partition, key, changed is null ? null : Document.Encode(changed), row?.ETag);
        }

        async ValueTask UpdateChunkAsync(string[] unwritten, CancellationToken token)
        {
            while (unwritten.Length > 0)
            {
                var rows = (await GetScatteredAsync(partition, unwritten, token)).ToDictionary(row => row.Key);
                var writes = unwritten
                    .Select(key => WriteOf(key, rows.GetValueOrDefault(key)))
                    .Where(write => write.Data is not null || write.Expected is not null);
                var conflicted = await WriteEachAsync(writes, write => [write], token);
                unwritten = [.. conflicted.Select(write => write.Key)];
            }
        }

        return Parallel.ForEachAsync(
            keys.Distinct().Order(StringComparer.Ordinal).Chunk(LargestPage),
            AtOnce.Most(ChunksAtOnce, cancel),
            UpdateChunkAsync
        );
    }

    private static IEnumerable<List<(T Unit, IReadOnlyList<RowWrite> Writes)>> Pack<T>(
        IEnumerable<(T Unit, IReadOnlyList<RowWrite> Writes)> units
    )
    {
        var (batch, rows, bytes) = (new List<(T, IReadOnlyList<RowWrite>)>(), 0, 0);
        foreach (var unit in units)
        {
            var size = TableLimits.SizeOf(unit.Writes);
            if (
                batch.Count > 0
                && (rows + unit.Writes.Count > TableLimits.BatchRows || bytes + size > TableLimits.BatchBytes)
            )
            {
                yield return batch;
                (batch, rows, bytes) = ([], 0, 0);
            }

            batch.Add(unit);
            rows += unit.Writes.Count;
            bytes += size;
        }

        if (batch.Count > 0)
        {
            yield return batch;
        }
    }

    private static TableTransactionAction ActionOf(RowWrite write) =>
        write switch
        {
            { Data: null } => new(TableTransactionActionType.Delete, RowEntity.From(write), write.Expected ?? ETag.All),
            { Expected: null } => new(TableTransactionActionType.Add, RowEntity.From(write)),
            { Expected: { } version } when version == ETag.All => new(
                TableTransactionActionType.UpsertReplace,
                RowEntity.From(write)
            ),
            { Expected: { } version } => new(TableTransactionActionType.UpdateReplace, RowEntity.From(write), version),
        };

    private static bool IsConflict(RequestFailedException failure) =>
        failure.Status is 404 or 409 or 412 && failure.ErrorCode is not ("TableNotFound" or "TableBeingDeleted");
}
