using LoadForecast.Storage;
using LoadForecast.Storage.Uploads;
using LoadForecast.Storage.Work;
using Microsoft.Extensions.Logging;

namespace LoadForecast.Functions.Pipeline;

/// <summary>Finds what a crash or an outage dropped: work that nobody is seeing to, and files whose event never came.</summary>
internal sealed partial class Sweeper(
    StorageAccount account,
    WorkLedger ledger,
    Inbox inbox,
    UploadStore uploads,
    TimeProvider clock,
    ILogger<Sweeper> log
)
{
    private static readonly TimeSpan InboxEvery = TimeSpan.FromMinutes(5);

    // Covers the difference between our clock and storage's.
    private static readonly TimeSpan InboxOverlap = TimeSpan.FromMinutes(2);

    private DateTimeOffset _inboxDue;

    public async Task SweepAsync(CancellationToken cancel)
    {
        try
        {
            await account.OpenAsync();
            Telemetry.Requeued.Add(await ledger.RequeueStrandedAsync(cancel));
            if (clock.GetUtcNow() >= _inboxDue)
            {
                await CheckInboxAsync(cancel);
                Telemetry.Poisoned.Record(await ledger.PoisonedAsync(cancel));
            }

            var work = await ledger.ListAsync(cancel).ToListAsync(cancel);
            Telemetry.Pending.Record(work.Count(item => item.IsPending()));
            Telemetry.Failed.Record(work.Count(item => item.Failed));
        }
        catch (Exception failure) when (StorageFaults.IsTransient(failure))
        {
            LogSkipped();
        }
    }

    /// <summary>Owes the ingestion of each file, written in a span of time, that nobody is seeing to.</summary>
    public async Task OweUnseenAsync(DateTimeOffset from, DateTimeOffset to, CancellationToken cancel)
    {
        await foreach (var name in inbox.WrittenAsync(from, to, cancel))
        {
            if (
                await inbox.NoticeAsync(name, cancel) is { State: UploadState.Pending } upload
                && await ledger.FindAsync(WorkKey.Ingest(upload.Id), cancel) is null
            )
            {
                await ledger.OweAsync(WorkKey.Ingest(upload.Id), cancel);
            }
        }
    }

    private async Task CheckInboxAsync(CancellationToken cancel)
    {
        var now = clock.GetUtcNow();
        await OweUnseenAsync(
            await uploads.InboxCheckedAtAsync(cancel) - InboxOverlap ?? DateTimeOffset.MinValue,
            DateTimeOffset.MaxValue,
            cancel
        );
        await uploads.NoteInboxCheckedAsync(now, cancel);
        _inboxDue = now + InboxEvery;
    }

    [LoggerMessage(LogLevel.Warning, "A sweep was skipped, because storage did not answer")]
    private partial void LogSkipped();
}
