using LoadForecast.Functions.FetchedWeather;
using LoadForecast.Storage;
using LoadForecast.Storage.Uploads;
using LoadForecast.Storage.Work;
using Microsoft.Extensions.Logging;

namespace LoadForecast.Functions.Pipeline;

/// <summary>
/// Finds what a crash or an outage dropped: work that nobody is seeing to, and files whose event never came.
/// </summary>
internal sealed partial class Sweeper(
    ServiceSettings settings,
    StorageAccount account,
    Timetable timetable,
    WorkLedger ledger,
    Inbox inbox,
    UploadStore uploads,
    TimeProvider clock,
    ILogger<Sweeper> log
)
{
    private const int InboxPageSize = 2000;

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
                await timetable.EnqueueIfDueAsync(
                    WorkKey.Retention,
                    TimeSpan.FromDays(1),
                    settings.RetentionDays(),
                    cancel
                );
                await timetable.EnqueueIfDueAsync(
                    WorkKey.WatchReadings,
                    TimeSpan.FromHours(1),
                    [settings.StaleAfterHours],
                    cancel
                );
                if (settings.FetchWeather)
                {
                    await timetable.EnqueueIfDueAsync(WorkKey.Weather, WeatherStage.Every, [], cancel);
                }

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

    /// <summary>Queues the ingestion of each file, written in a span of time, that nobody is seeing to.</summary>
    public async Task EnqueueUnseenAsync(DateTimeOffset from, DateTimeOffset to, CancellationToken cancel)
    {
        await foreach (var name in inbox.WrittenAsync(from, to, cancel))
        {
            await QueueIfUnseenAsync(name, cancel);
        }
    }

    private async Task QueueIfUnseenAsync(string blobName, CancellationToken cancel)
    {
        var upload = await inbox.NoticeAsync(blobName, cancel);
        if (upload?.State == UploadState.Pending && await ledger.FindAsync(WorkKey.Ingest(upload.Id), cancel) is null)
        {
            await ledger.EnqueueAsync(WorkKey.Ingest(upload.Id), cancel);
        }
    }

    /// <summary>Looks at the next page of the inbox, so that the cost of a sweep does not grow with it.</summary>
    private async Task CheckInboxAsync(CancellationToken cancel)
    {
        var now = clock.GetUtcNow();
        var scan = await uploads.InboxScanAsync(cancel);
        var since = scan.CheckedUntil - InboxOverlap ?? DateTimeOffset.MinValue;
        var (names, nextPage) = await inbox.PageAsync(scan.NextPage, InboxPageSize, since, cancel);
        foreach (var name in names)
        {
            await QueueIfUnseenAsync(name, cancel);
        }

        await uploads.SaveInboxScanAsync(scan.Advance(now, nextPage), cancel);
        _inboxDue = now + InboxEvery;
    }

    [LoggerMessage(LogLevel.Warning, "A sweep was skipped, because storage did not answer")]
    private partial void LogSkipped();
}
