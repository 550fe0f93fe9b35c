using System.Collections.Concurrent;
using System.IO.Hashing;
using System.Text;
using LoadForecast.Core.Network.Reconciliation;
using LoadForecast.Core.Network.Sums;
using LoadForecast.Core.Network.Tree;
using LoadForecast.Storage.Meters;
using LoadForecast.Storage.Tables;

namespace LoadForecast.Storage.Totals;

/// <summary>
/// Stored forecasts and group factors, kept in memory in shards: a cohort's forecasts, or some groups' factors. Whoever
/// changes one replaces its shard's revision row and the fleet's. While the fleet's is unchanged, that one small read
/// vouches for everything; after a change, each shard is checked when it is next used, and only the changed are
/// dropped.
/// </summary>
internal sealed class ForecastCache(
    StorageAccount account,
    Fleet fleet,
    MeterDirectory directory,
    TotalsStore totals,
    TimeProvider clock
)
{
    /// <summary>How far behind another instance's change this one's answers may be.</summary>
    public static readonly TimeSpan TrustFor = TimeSpan.FromMilliseconds(200);

    private const string Partition = "forecasts";
    private const string FleetRevisionKey = "revision";
    private const int GroupShards = 32;

    /// <summary>Reading a cohort whole costs about this many point reads, so it is done after that many.</summary>
    private const int MissesPerCohort = 16;

    private readonly RowTable _table = account.Table(StorageNames.FleetTable);
    private readonly ConcurrentDictionary<string, Shard> _shards = new();
    private readonly Lock _gate = new();
    private readonly SharedRead<Guid> _fleetRevision = new(clock, TrustFor);

    /// <summary>The forecasts of 20,000 meters take about 60 MB.</summary>
    public CachedMeters Meters { private get; init; } = new(20_000);

    /// <summary>A meter's forecast, as it is stored.</summary>
    public async Task<byte[]?> ForecastAsync(string id, CancellationToken cancel)
    {
        var key = RowKeys.Of(id);
        byte[]? data = null;
        if (Meters.CohortOf(key) is { } known)
        {
            data = (await ShardAsync(CohortShard(known), cancel)).Forecasts.GetValueOrDefault(key);
        }

        return data ?? await directory.ReadAsync(id, cohort => ReadAsync(cohort, key, cancel), cancel);
    }

    /// <summary>The factors of those of the groups that have any.</summary>
    public async Task<FactorChain> FactorsAsync(IEnumerable<string> groups, CancellationToken cancel)
    {
        var chain = new List<GroupFactors>();
        foreach (var group in groups)
        {
            var shard = await ShardAsync(GroupShard(group), cancel);
            if (!shard.Factors.TryGetValue(group, out var factors))
            {
                shard.Factors[group] = factors = await totals.FactorsAsync(group, cancel);
            }

            if (factors is not null)
            {
                chain.Add(factors);
            }
        }

        return new FactorChain(chain);
    }

    /// <summary>The factors that scale a group's own forecast, which are those of the groups above it.</summary>
    public Task<FactorChain> FactorsAboveAsync(string group, GroupTree tree, CancellationToken cancel) =>
        FactorsAsync(tree.Lineage(group).Skip(1), cancel);

    /// <summary>To be called after forecasts of a cohort have been written or erased.</summary>
    public Task NoteChangeAsync(int cohort, CancellationToken cancel) => ReviseAsync([CohortShard(cohort)], cancel);

    /// <summary>To be called after the factors of groups have been written or deleted.</summary>
    public Task NoteChangeAsync(IEnumerable<string> groups, CancellationToken cancel) =>
        ReviseAsync(groups.Select(GroupShard).Distinct(), cancel);

    /// <summary>Makes the next read look at the fleet's revision first.</summary>
    public void Revalidate() => _fleetRevision.Forget();

    private static string CohortShard(int cohort) => $"cohort-{cohort}";

    private static string GroupShard(string group) =>
        $"groups-{Crc32.HashToUInt32(Encoding.UTF8.GetBytes(group)) % GroupShards}";

    private async Task<byte[]?> ReadAsync(int cohort, string key, CancellationToken cancel)
    {
        var shard = await ShardAsync(CohortShard(cohort), cancel);
        var readsWhole = shard.NoteMiss() == MissesPerCohort;
        var found = await fleet.Cohort(cohort).ForecastsByKeyAsync(readsWhole ? null : key, cancel);
        foreach (var (foundKey, data) in found)
        {
            shard.Forecasts[foundKey] = data;
        }

        foreach (var evicted in Meters.Add(cohort, found.Keys))
        {
            _shards.TryRemove(CohortShard(evicted), out _);
        }

        return found.GetValueOrDefault(key);
    }

    private async Task ReviseAsync(IEnumerable<string> shards, CancellationToken cancel)
    {
        var revision = Document.Encode(Guid.NewGuid());
        var writes = shards.Append(FleetRevisionKey).Select(key => RowWrite.Put(Partition, key, revision));
        await _table.TryWriteAsync([.. writes], cancel);
        Revalidate();
    }

    private async ValueTask<Shard> ShardAsync(string name, CancellationToken cancel)
    {
        var fleetRevision = await _fleetRevision.GetAsync(token => RevisionAsync(FleetRevisionKey, token));
        var shard = _shards.GetValueOrDefault(name);
        if (shard is not null && shard.CheckedAt == fleetRevision)
        {
            return shard;
        }

        var revision = await RevisionAsync(name, cancel);
        lock (_gate)
        {
            shard = _shards.GetValueOrDefault(name);
            if (shard?.Revision != revision)
            {
                _shards[name] = shard = new Shard(revision);
            }

            shard!.CheckedAt = fleetRevision;
            return shard;
        }
    }

    private Task<Guid> RevisionAsync(string key, CancellationToken cancel) =>
        _table.FindAsync<Guid>(Partition, key, cancel);

    private sealed class Shard(Guid revision)
    {
        private int _misses;

        public Guid Revision => revision;

        /// <summary>The fleet's revision when this shard was last found unchanged.</summary>
        public Guid CheckedAt { get; set; }

        public ConcurrentDictionary<string, byte[]> Forecasts { get; } = new();

        public ConcurrentDictionary<string, GroupFactors?> Factors { get; } = new();

        /// <returns>The number of misses so far.</returns>
        public int NoteMiss() => Interlocked.Increment(ref _misses);
    }
}
