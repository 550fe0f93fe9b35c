using System.Collections.Concurrent;
using LoadForecast.Core.Series;
using LoadForecast.Storage.Tables;

namespace LoadForecast.Storage.Meters;

/// <summary>Where a meter's rows are.</summary>
/// <param name="CreatedBy">The upload that first named the meter.</param>
internal sealed record MeterEntry(string Id, int Cohort, string? CreatedBy = null);

/// <param name="Registered">Meters ever registered, deleted ones included: the next one's place in line.</param>
internal sealed record DirectoryCounts(long Registered, long Meters)
{
    public int Cohorts() => (int)((Registered + MeterDirectory.CohortSize - 1) / MeterDirectory.CohortSize);
}

/// <summary>Finds a meter's cohort by its id, and lists meters in order of id, for the fleet or a group.</summary>
/// <remarks>Meters fill cohorts in order of arrival and never move, so entries may be cached.</remarks>
internal sealed class MeterDirectory(StorageAccount account)
{
    public const int CohortSize = 256;

    private const string Everyone = "all";
    private const string Erased = "erased";

    // Sorts after every meter's key, and outside the range that lists them.
    private const string CountsKey = RowKeys.End + "counts";
    private const int MostCached = 200_000;

    private readonly RowTable _table = account.Table(StorageNames.DirectoryTable);
    private readonly ConcurrentDictionary<string, int> _cohorts = new();
    private int _cached;

    public async Task<DirectoryCounts> CountsAsync(CancellationToken cancel) =>
        await _table.FindAsync<DirectoryCounts>(Everyone, CountsKey, cancel) ?? new DirectoryCounts(0, 0);

    /// <summary>Runs a read in the meter's cohort. A cached cohort that yields nothing is looked up again.</summary>
    public async Task<T?> ReadAsync<T>(string id, Func<int, Task<T?>> read, CancellationToken cancel)
        where T : class
    {
        if (_cohorts.TryGetValue(id, out var cached) && await read(cached) is { } found)
        {
            return found;
        }

        return await FindAsync(id, cancel) is { } entry ? await read(entry.Cohort) : null;
    }

    public async Task<MeterEntry?> FindAsync(string id, CancellationToken cancel) =>
        await _table.GetAsync<MeterEntry>(Everyone, RowKeys.Of(id), cancel) is { } stored
            ? Remember(stored.Value)
            : null;

    /// <summary>The entries of those meters that exist.</summary>
    public async Task<List<MeterEntry>> FindAsync(IEnumerable<string> ids, CancellationToken cancel)
    {
        var entries = new List<MeterEntry>();
        foreach (var keys in ids.Select(RowKeys.Of).Distinct().Order(StringComparer.Ordinal).Chunk(1000))
        {
            // Entries are small, so a long range costs less than many point reads.
            var rows = await _table.GetScatteredAsync(Everyone, keys, cancel, mostWithoutRange: 8, rowsPerKey: 20);

            entries.AddRange(rows.Select(row => Remember(row.As<MeterEntry>().Value)));
        }

        return entries;
    }

    /// <summary>Gives each meter that is new a place in a cohort, in order of id.</summary>
    public async Task<List<MeterEntry>> RegisterAsync(
        IReadOnlyCollection<string> ids,
        string? createdBy,
        CancellationToken cancel
    )
    {
        var entries = await FindAsync(ids, cancel);
        foreach (
            var chunk in ids.Except(entries.Select(entry => entry.Id))
                .Order(StringComparer.Ordinal)
                .Chunk(TableLimits.BatchRows - 1)
                .ToList()
        )
        {
            for (var missing = chunk; missing.Length > 0; )
            {
                var stored = await _table.GetAsync<DirectoryCounts>(Everyone, CountsKey, cancel);
                var counts = stored?.Value ?? new DirectoryCounts(0, 0);
                var added = missing
                    .Select((id, at) => new MeterEntry(id, (int)((counts.Registered + at) / CohortSize), createdBy))
                    .ToList();
                if (
                    !await TryAddAsync(
                        added,
                        new DirectoryCounts(counts.Registered + added.Count, counts.Meters + added.Count),
                        stored,
                        cancel
                    )
                )
                {
                    added = await FindAsync(missing, cancel);
                }

                entries.AddRange(added.Select(Remember));
                missing = [.. missing.Except(added.Select(entry => entry.Id))];
            }
        }

        return entries;
    }

    /// <summary>
    /// Puts back any of the entries that a deletion took while an upload was writing its meter again.
    /// </summary>
    public async Task RestoreAsync(IReadOnlyList<MeterEntry> entries, CancellationToken cancel)
    {
        var present = await FindAsync(entries.Select(entry => entry.Id), cancel);
        foreach (var entry in entries.ExceptBy(present.Select(each => each.Id), each => each.Id))
        {
            while (
                await FindAsync(entry.Id, cancel) is null
                && await _table.GetAsync<DirectoryCounts>(Everyone, CountsKey, cancel) is { } stored
            )
            {
                await TryAddAsync([entry], stored.Value with { Meters = stored.Value.Meters + 1 }, stored, cancel);
            }
        }
    }

    public async Task RemoveAsync(string id, CancellationToken cancel)
    {
        while (
            await FindAsync(id, cancel) is not null
            && await _table.GetAsync<DirectoryCounts>(Everyone, CountsKey, cancel) is { } stored
        )
        {
            var counts = Document.Encode(stored.Value with { Meters = stored.Value.Meters - 1 });
            await _table.TryWriteAsync(
                [RowWrite.Save(Everyone, CountsKey, counts, stored.ETag), RowWrite.Delete(Everyone, RowKeys.Of(id))],
                cancel
            );
        }

        _cohorts.TryRemove(id, out _);
    }

    /// <summary>
    /// Meters in order of id. A group's list may hold former members: the meter's own row has the last word.
    /// </summary>
    /// <param name="after">The key of the last meter already seen.</param>
    public IAsyncEnumerable<MeterEntry> ListAsync(
        string group,
        CancellationToken cancel,
        string idPrefix = "",
        string? after = null,
        int pageSize = 1000
    ) =>
        _table
            .ListAsync(PartitionOf(group), cancel, RowKeys.Of(idPrefix), after, pageSize)
            .Select(row => row.As<MeterEntry>().Value);

    /// <summary>Adds meters to their groups' lists.</summary>
    public Task JoinAsync(IEnumerable<MeterEntry> entries, Func<MeterEntry, string?> groupOf, CancellationToken cancel)
    {
        var writes =
            from entry in entries
            let joined = groupOf(entry)
            where joined is not (null or MeterInfo.AllGroup)
            select RowWrite.Put(PartitionOf(joined), RowKeys.Of(entry.Id), Document.Encode(entry));
        return _table.TryWriteUnorderedAsync(writes, cancel);
    }

    public async Task LeaveAsync(string group, string id, CancellationToken cancel)
    {
        if (group != MeterInfo.AllGroup)
        {
            await _table.DeleteAsync(PartitionOf(group), RowKeys.Of(id), cancel);
        }
    }

    /// <summary>
    /// Notes a deletion under a hash of each name, so that uploads accepted before it cannot undo it.
    /// </summary>
    /// <param name="names">Ids of meters, or other names that no id can equal.</param>
    public Task NoteErasureAsync(IEnumerable<string> names, long stamp, CancellationToken cancel) =>
        _table.TryWriteUnorderedAsync(
            names.Distinct().Select(name => RowWrite.Put(Erased, $"{stamp:x16}-{RowKeys.Hash(name, 32)}", [])),
            cancel
        );

    /// <summary>Tells which names were deleted after an upload's stamp.</summary>
    public async Task<Func<string, bool>> ErasedSinceAsync(long stamp, CancellationToken cancel)
    {
        var hashes = await _table
            .RangeAsync(Erased, $"{stamp:x16}", RowKeys.End, cancel)
            .Select(row => row.Key[17..])
            .ToHashSetAsync(cancellationToken: cancel);
        return id => hashes.Count > 0 && hashes.Contains(RowKeys.Hash(id, 32));
    }

    private static string PartitionOf(string group) =>
        group == MeterInfo.AllGroup ? Everyone : "group-" + RowKeys.Of(group);

    private Task<bool> TryAddAsync(
        List<MeterEntry> entries,
        DirectoryCounts counts,
        Stored<DirectoryCounts>? before,
        CancellationToken cancel
    ) =>
        _table.TryWriteAsync(
            [
                RowWrite.Save(Everyone, CountsKey, Document.Encode(counts), before?.ETag),
                .. entries.Select(entry => RowWrite.Save(Everyone, RowKeys.Of(entry.Id), Document.Encode(entry), null)),
            ],
            cancel
        );

    private MeterEntry Remember(MeterEntry entry)
    {
        if (!_cohorts.ContainsKey(entry.Id) && Interlocked.Increment(ref _cached) % MostCached == 0)
        {
            _cohorts.Clear();
        }

        _cohorts[entry.Id] = entry.Cohort;
        return entry;
    }
}
