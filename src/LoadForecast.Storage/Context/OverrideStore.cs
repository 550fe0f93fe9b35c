using LoadForecast.Core.Series;
using LoadForecast.Storage.Tables;

namespace LoadForecast.Storage.Context;

/// <summary>
/// An operator's override, as it was stated. It has a meter or a group, and one of the three amounts.
/// </summary>
/// <param name="Id">Sorts the newest first.</param>
/// <param name="Start">In Unix seconds, as is <paramref name="End"/>.</param>
internal sealed record OverrideRecord(
    string Id,
    string? MeterId,
    string? Group,
    long Start,
    long End,
    string Reason,
    string KeyId,
    DateTimeOffset CreatedAt
)
{
    public double? Kw { get; init; }

    public double? AddKw { get; init; }

    public double? Factor { get; init; }

    public Override Change() => Override.Of(Start, End, Kw, AddKw, Factor);
}

/// <summary>Every override that stands.</summary>
/// <param name="All">The newest first.</param>
internal sealed record StoredOverrides(IReadOnlyList<OverrideRecord> All)
{
    public Overrides ByTarget { get; } = new(All.Reverse().Select(each => (each.MeterId, each.Group, each.Change())));
}

/// <summary>
/// Overrides, a row for each. Every change ends by replacing the head row, so one point read tells whether those that
/// this instance has cached still hold.
/// </summary>
internal sealed class OverrideStore(StorageAccount account)
{
    private const string Partition = "overrides";
    private const string HeadPartition = "overrides-head";
    private const string HeadKey = "head";

    private readonly RowTable _table = account.Table(StorageNames.PlannedTable);
    private Cached _cached = new(Guid.Empty, new StoredOverrides([]));

    public async Task<StoredOverrides> LoadAsync(CancellationToken cancel)
    {
        var revision = await _table.FindAsync<Guid>(HeadPartition, HeadKey, cancel);
        var cached = _cached;
        if (cached.Revision != revision)
        {
            var all = await _table
                .ListAsync(Partition, cancel)
                .Select(row => row.As<OverrideRecord>().Value)
                .ToListAsync(cancel);
            _cached = cached = new Cached(revision, new StoredOverrides(all));
        }

        return cached.Overrides;
    }

    public async Task AddAsync(OverrideRecord made, CancellationToken cancel)
    {
        await _table.PutAsync(Partition, made.Id, made, cancel);
        await ReviseAsync(cancel);
    }

    public async Task DeleteAsync(Func<OverrideRecord, bool> isDeleted, CancellationToken cancel)
    {
        if ((await LoadAsync(cancel)).All.Where(isDeleted).ToList() is [_, ..] deleted)
        {
            await _table.TryWriteUnorderedAsync(deleted.Select(each => RowWrite.Delete(Partition, each.Id)), cancel);
            await ReviseAsync(cancel);
        }
    }

    /// <summary>Deletes those that were made before an instant, and had ended by then.</summary>
    public Task DeleteBeforeAsync(DateTimeOffset time, CancellationToken cancel) =>
        DeleteAsync(each => each.CreatedAt < time && each.End < time.ToUnixTimeSeconds(), cancel);

    private Task ReviseAsync(CancellationToken cancel) =>
        _table.PutAsync(HeadPartition, HeadKey, Guid.NewGuid(), cancel);

    private sealed record Cached(Guid Revision, StoredOverrides Overrides);
}
