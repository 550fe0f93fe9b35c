using System.Diagnostics;
using LoadForecast.Cli;
using LoadForecast.Storage;
using LoadForecast.Storage.Meters;
using LoadForecast.Storage.Work;
using LoadForecast.Testing;

namespace LoadForecast.Benchmarks.Scale;

/// <param name="SerialSeconds">The longest run that no other instance could share: a file's check, or the totals' lead.</param>
/// <param name="PieceSeconds">The longest run of a part, a cohort or a branch.</param>
internal sealed record StageUsage(WorkKind Stage, Usage Usage, double SerialSeconds, double PieceSeconds);

/// <summary>
/// Sends files, and lets one stage run at a time so that each can be measured. It holds the later stages' work in the
/// ledger, as a worker would.
/// </summary>
internal sealed class StagedUpload(ApiClient api, StorageAccount account, int meters)
{
    /// <summary>Between looks at the ledger, and so the precision of a run's length.</summary>
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(200);

    private readonly WorkLedger _ledger = new(account, TimeProvider.System, lease: TimeSpan.FromDays(1));

    public async IAsyncEnumerable<StageUsage> MeasureAsync((string Kind, byte[] File)[] files)
    {
        var cohorts = Enumerable.Range(0, new DirectoryCounts(meters, meters).Cohorts());
        var forecasts = await HoldAsync(cohorts.Select(WorkKey.Forecast));
        var totals = await HoldAsync([WorkKey.Totals]);

        yield return await MeasureAsync(WorkKind.Ingest, () => UploadAsync(files));
        yield return await MeasureAsync(WorkKind.Forecast, () => ReleaseAsync(forecasts));
        yield return await MeasureAsync(WorkKind.Totals, () => ReleaseAsync(totals));
    }

    private static bool IsSerial(WorkKey key) =>
        key == WorkKey.Totals || (key.Kind == WorkKind.Ingest && key.Part() is null);

    private async Task<List<WorkItem>> HoldAsync(IEnumerable<WorkKey> keys)
    {
        List<WorkItem> held = [];
        foreach (var key in keys)
        {
            await _ledger.RecordAsync(key, default);
            held.Add(await _ledger.ClaimAsync(key, default) ?? throw new CommandException("The service is busy."));
        }

        return held;
    }

    private async Task UploadAsync((string Kind, byte[] File)[] files)
    {
        foreach (var (kind, file) in files)
        {
            await api.UploadAsync(kind, file, "unit=kWh");
        }
    }

    /// <summary>Work that has been asked for meanwhile is queued.</summary>
    private async Task ReleaseAsync(List<WorkItem> held)
    {
        foreach (var work in held)
        {
            await _ledger.CompleteAsync(work, default);
        }
    }

    private async Task<StageUsage> MeasureAsync(WorkKind stage, Func<Task> start)
    {
        List<(WorkKey Key, double Seconds)> runs = [];
        var usage = await Usage.OfAsync(api, async () => runs = await WatchAsync(stage, start()));
        var seconds = runs.ToLookup(run => IsSerial(run.Key), run => run.Seconds);
        return new StageUsage(
            stage,
            usage,
            seconds[true].DefaultIfEmpty().Max(),
            seconds[false].DefaultIfEmpty().Max()
        );
    }

    /// <returns>Once the stage has no work left, the runs that were seen, each with its length rounded up.</returns>
    private async Task<List<(WorkKey Key, double Seconds)>> WatchAsync(WorkKind stage, Task starting)
    {
        var clock = Stopwatch.StartNew();
        var seen = new Dictionary<Guid, (WorkKey Key, TimeSpan First, TimeSpan Last)>();
        for (var isBusy = true; isBusy; await Task.Delay(Pause))
        {
            var hasStarted = starting.IsCompleted;
            var work = await _ledger.ListAsync(stage, default).ToListAsync();
            if (work.Find(item => item.Failed) is { } failed)
            {
                throw new CommandException($"{stage} failed: {failed.Error}");
            }

            var oursUntil = DateTimeOffset.UtcNow + (_ledger.Lease / 2);
            foreach (var running in work.Where(item => item.HeldUntil < oursUntil))
            {
                var first = seen.TryGetValue(running.Holder.Value, out var run) ? run.First : clock.Elapsed;
                seen[running.Holder.Value] = (running.Key, first, clock.Elapsed);
            }

            isBusy = !hasStarted || work.Count > 0;
        }

        await starting;
        return [.. seen.Values.Select(run => (run.Key, (run.Last - run.First + Pause).TotalSeconds))];
    }
}
