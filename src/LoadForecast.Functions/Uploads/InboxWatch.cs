using LoadForecast.Storage.Uploads;
using LoadForecast.Storage.Work;

namespace LoadForecast.Functions.Uploads;

/// <summary>Finds the files in the inbox whose event has not come, and queues them.</summary>
internal sealed class InboxWatch(Inbox inbox, UploadStore uploads, WorkLedger ledger, TimeProvider clock)
{
    private const int PageSize = 2000;

    /// <summary>Covers the difference between our clock and storage's.</summary>
    private static readonly TimeSpan Overlap = TimeSpan.FromMinutes(2);

    /// <summary>Looks at the files that were written in a span of time.</summary>
    /// <param name="kind">Looks only in this kind's folder.</param>
    public async Task EnqueueUnseenAsync(
        DateTimeOffset from,
        DateTimeOffset to,
        CancellationToken cancel,
        UploadKind? kind = null
    )
    {
        await foreach (var name in inbox.WrittenAsync(from, to, kind, cancel))
        {
            await EnqueueIfUnseenAsync(name, cancel);
        }
    }

    /// <summary>Looks at the next page of the inbox, so that the cost of a sweep does not grow with it.</summary>
    public async Task CheckNextPageAsync(CancellationToken cancel)
    {
        var now = clock.GetUtcNow();
        var scan = await uploads.InboxScanAsync(cancel);
        var since = scan.CheckedUntil - Overlap ?? DateTimeOffset.MinValue;
        var (names, nextPage) = await inbox.PageAsync(scan.NextPage, PageSize, since, cancel);
        foreach (var name in names)
        {
            await EnqueueIfUnseenAsync(name, cancel);
        }

        await uploads.SaveInboxScanAsync(scan.Advance(now, nextPage), cancel);
    }

    private async Task EnqueueIfUnseenAsync(string blobName, CancellationToken cancel)
    {
        var upload = await inbox.NoticeAsync(blobName, cancel);
        if (upload?.State == UploadState.Pending && await ledger.FindAsync(WorkKey.Ingest(upload.Id), cancel) is null)
        {
            await ledger.EnqueueAsync(WorkKey.Ingest(upload.Id), cancel);
        }
    }
}
