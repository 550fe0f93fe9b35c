using System.Collections.Concurrent;
using LoadForecast.Core.Network.Tree;
using LoadForecast.Core.Series;
using LoadForecast.Storage.Meters;
using LoadForecast.Storage.Tables;

namespace LoadForecast.Storage.Context;

/// <summary>
/// Inputs, a month of one series to a row, in a partition for each meter or group. For each instant the later upload
/// wins. An index has the revision of each target, and one read of the head tells that a fleet has no inputs at all.
/// </summary>
internal sealed class InputStore(StorageAccount account)
{
    private const string IndexPartition = "inputs";
    private const string HeadKey = "head";
    private const int QueriesAtOnce = 8;

    /// <summary>About 50 MB.</summary>
    private const int MostCachedValues = 3_000_000;

    private readonly RowTable _table = account.Table(StorageNames.PlannedTable);
    private readonly ConcurrentDictionary<InputTarget, CachedTarget> _cache = new();
    private long _cachedValues;

    public async Task MergeAsync(IReadOnlyCollection<InputRow> rows, long stamp, CancellationToken cancel)
    {
        await _table.PutAsync(IndexPartition, HeadKey, true, cancel);
        await Parallel.ForEachAsync(
            rows.GroupBy(row => row.Target),
            AtOnce.Most(QueriesAtOnce, cancel),
            async (target, token) =>
            {
                // The index is written first so that an erasure finds the rows, and last so that caches drop them.
                await ReviseAsync(KeyOf(target.Key), token);
                var months = target.ToLookup(row => $"{RowKeys.Hash(row.Name, 16)}-{ReadingMonth.Of(row.Time):D6}");
                await _table.UpdateManyAsync<Month>(
                    PartitionOf(KeyOf(target.Key)),
                    months.Select(month => month.Key),
                    (key, stored) => Month.Merged(stored, [.. months[key]], stamp),
                    token
                );
                await ReviseAsync(KeyOf(target.Key), token);
            }
        );
    }

    /// <summary>The inputs of some meters, and of no others.</summary>
    public async Task<Inputs> LoadAsync(IEnumerable<MeterInfo> meters, GroupTree tree, CancellationToken cancel)
    {
        if (await _table.GetAsync(IndexPartition, HeadKey, cancel) is null)
        {
            return new Inputs([]);
        }

        var targets = meters.SelectMany(meter => InputTarget.Of(meter, tree)).Distinct().ToDictionary(KeyOf);
        var loaded = new ConcurrentDictionary<InputTarget, InputSeries[]>();
        var entries = await _table.GetScatteredAsync(IndexPartition, targets.Keys, cancel);
        await Parallel.ForEachAsync(entries, AtOnce.Most(QueriesAtOnce, cancel), async (entry, token) =>
            loaded[targets[entry.Key]] = await ReadAsync(targets[entry.Key], entry.As<Guid>().Value, token)
        );
        var series = loaded.SelectMany(target => target.Value, (target, each) => (Target: target.Key, Series: each));
        return new Inputs(series.ToLookup(each => each.Target, each => each.Series), tree);
    }

    public async Task ForgetMeterAsync(string meterId, CancellationToken cancel)
    {
        var target = new InputTarget(meterId, null);
        await _table.ClearAsync(PartitionOf(KeyOf(target)), cancel);
        await _table.DeleteAsync(IndexPartition, KeyOf(target), cancel);
        _cache.TryRemove(target, out _);
    }

    /// <summary>
    /// Deletes the months before that of an instant, but for each series' last, whose value may still hold.
    /// </summary>
    public async Task DeleteBeforeAsync(DateTimeOffset time, CancellationToken cancel)
    {
        await foreach (var entry in _table.ListAsync(IndexPartition, cancel).Where(entry => entry.Key != HeadKey))
        {
            var rows = await _table.ListAsync(PartitionOf(entry.Key), cancel).ToListAsync(cancel);
            var expired = rows.Select(row => (Row: row, Month: row.As<Month>().Value))
                .Where(each => ReadingMonth.Of(each.Month.Times[0]) < ReadingMonth.Of(time.ToUnixTimeSeconds()))
                .GroupBy(each => each.Month.Name, each => each.Row)
                .SelectMany(series => series.SkipLast(1))
                .ToList();
            if (expired.Count > 0)
            {
                await _table.DeleteAsync(expired.ToAsyncEnumerable(), cancel);
                await ReviseAsync(entry.Key, cancel);
            }
        }
    }

    private static string KeyOf(InputTarget target) =>
        target.MeterId is { } id ? $"a-{RowKeys.Of(id)}" : $"b-{RowKeys.Of(target.Group!)}";

    private static string PartitionOf(string key) => $"inputs-{key}";

    private Task ReviseAsync(string key, CancellationToken cancel) =>
        _table.PutAsync(IndexPartition, key, Guid.NewGuid(), cancel);

    private async Task<InputSeries[]> ReadAsync(InputTarget target, Guid revision, CancellationToken cancel)
    {
        if (_cache.GetValueOrDefault(target) is { } cached && cached.Revision == revision)
        {
            return cached.Series;
        }

        var months = await _table
            .ListAsync(PartitionOf(KeyOf(target)), cancel)
            .Select(row => row.As<Month>().Value)
            .ToListAsync(cancel);
        if (Interlocked.Add(ref _cachedValues, months.Sum(month => month.Times.Length)) > MostCachedValues)
        {
            _cache.Clear();
            Interlocked.Exchange(ref _cachedValues, 0);
        }

        InputSeries[] series =
        [
            .. months.GroupBy(
                month => month.Name,
                (name, same) => new InputSeries(name, same.SelectMany(month => month.Rows()))
            ),
        ];
        _cache[target] = new CachedTarget(revision, series);
        return series;
    }

    private sealed record CachedTarget(Guid Revision, InputSeries[] Series);

    /// <param name="Stamps">Of the upload that each value came from.</param>
    private sealed record Month(string Name, long[] Times, double[] Values, long[] Stamps)
    {
        public static Month Merged(Month? stored, InputRow[] incoming, long stamp)
        {
            var earlier = stored?.Times.Zip(stored.Values, stored.Stamps) ?? [];
            List<(long Time, double Value, long Stamp)> all =
            [
                .. earlier,
                .. incoming.Select(row => (row.Time, row.Value, stamp)),
            ];
            var kept = all.GroupBy(each => each.Time, (_, same) => same.OrderBy(each => each.Stamp).Last())
                .OrderBy(each => each.Time)
                .ToArray();
            return new Month(
                incoming[0].Name,
                Array.ConvertAll(kept, each => each.Time),
                Array.ConvertAll(kept, each => each.Value),
                Array.ConvertAll(kept, each => each.Stamp)
            );
        }

        public IEnumerable<InputRow> Rows() => Times.Zip(Values, (time, value) => new InputRow(time, Name, value));
    }
}
