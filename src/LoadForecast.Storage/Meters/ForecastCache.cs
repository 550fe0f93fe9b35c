using System.Collections.Concurrent;
using LoadForecast.Core.Groups;
using LoadForecast.Storage.Tables;
using LoadForecast.Storage.Totals;

namespace LoadForecast.Storage.Meters;

/// <summary>
/// Stored forecasts and group factors, kept in memory for as long as none has changed. Whoever changes one then replaces
/// a revision row, so a single small read vouches for all that is kept.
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
    private const string RevisionKey = "revision";

    /// <summary>About 60 MB.</summary>
    private const int MostKept = 20_000;

    /// <summary>Reading a cohort whole costs about as much as this many point reads, so it is done once that many have been made.</summary>
    private const int MissesPerCohort = 16;

    private readonly RowTable _table = account.Table(StorageNames.FleetTable);
    private readonly Lock _gate = new();
    private (Task<Kept> Kept, long StartedAt)? _check;
    private Kept? _latest;

    public async Task<ForecastRecord?> ForecastAsync(string id, CancellationToken cancel)
    {
        var (kept, key) = (await CurrentAsync(), RowKeys.Of(id));
        var data = kept.Forecasts.GetValueOrDefault(key)
            ?? await directory.ReadAsync(
                id,
                async number =>
                {
                    var whole =
                        kept.HasRoom
                        && kept.Misses.AddOrUpdate(number, 1, (_, misses) => misses + 1) == MissesPerCohort;
                    var found = await fleet.Cohort(number).ForecastsByKeyAsync(whole ? null : key, cancel);
                    kept.Add(found);
                    return found.GetValueOrDefault(key);
                },
                cancel
            );
        return data is null ? null : ForecastRecord.Decode(data);
    }

    /// <param name="group">Null for the meters that have none.</param>
    public async Task<GroupFactors?> FactorsAsync(string? group, CancellationToken cancel)
    {
        var kept = await CurrentAsync();
        return kept.Factors.TryGetValue(group ?? "", out var factors)
            ? factors
            : kept.Factors[group ?? ""] = await totals.FactorsAsync(group, cancel);
    }

    /// <summary>To be called after forecasts or factors have been written or erased.</summary>
    public async Task NoteChangeAsync(CancellationToken cancel)
    {
        await _table.TryWriteAsync(RowWrite.Put(Partition, RevisionKey, Document.Encode(Guid.NewGuid())), cancel);
        Doubt();
    }

    /// <summary>Makes the next read look at the revision first.</summary>
    public void Doubt()
    {
        lock (_gate)
        {
            _check = null;
        }
    }

    private Task<Kept> CurrentAsync()
    {
        lock (_gate)
        {
            if (_check is not { Kept.IsFaulted: false } check || clock.GetElapsedTime(check.StartedAt) > TrustFor)
            {
                _check = check = (CheckAsync(), clock.GetTimestamp());
            }

            return check.Kept;
        }
    }

    // Requests share this read, so none of them may cancel it.
    private async Task<Kept> CheckAsync()
    {
        var revision = (await _table.GetAsync<Guid>(Partition, RevisionKey, CancellationToken.None))?.Value;
        return _latest is { } kept && kept.Revision == revision ? kept : _latest = new Kept(revision);
    }

    private sealed class Kept(Guid? revision)
    {
        private int _count;

        public Guid? Revision => revision;

        public bool HasRoom => _count < MostKept;

        public ConcurrentDictionary<string, byte[]> Forecasts { get; } = new();

        public ConcurrentDictionary<string, GroupFactors?> Factors { get; } = new();

        public ConcurrentDictionary<int, int> Misses { get; } = new();

        public void Add(Dictionary<string, byte[]> forecasts) =>
            Interlocked.Add(ref _count, HasRoom ? forecasts.Count(each => Forecasts.TryAdd(each.Key, each.Value)) : 0);
    }
}
