using LoadForecast.Storage.Tables;
using LoadForecast.Storage.Uploads;
using LoadForecast.Storage.Work;

namespace LoadForecast.Functions.Uploads;

/// <summary>
/// Makes uploads take effect as if they were read one by one, in order of arrival. Meters and network files change
/// what other files mean: a meter's zone, a group's parent, the groups that a key may write to. So such a file waits
/// for every earlier upload, and every later one waits for it. Other files are read side by side.
/// </summary>
internal sealed class ArrivalOrder(UploadStore uploads, WorkLedger ledger, InboxWatch inbox)
{
    private const int LongestPauseSeconds = 5;

    /// <summary>The id of a file that was put straight into the inbox knows only its second.</summary>
    private static readonly TimeSpan IdPrecision = TimeSpan.FromSeconds(1);

    /// <summary>How long the event of one blob may lag behind that of a later one, and still be put first.</summary>
    private static readonly TimeSpan LongestEventDelay = TimeSpan.FromMinutes(10);

    /// <returns>How long to wait before asking again; null if it is this upload's turn.</returns>
    public async Task<TimeSpan?> PauseBeforeAsync(UploadRecord upload, CancellationToken cancel)
    {
        var ahead = upload.DescribesFleet()
            ? UnfinishedBeforeAsync(upload, cancel)
            : uploads.PendingDescriptionsAsync(cancel).Where(HasLiveWorkAsync);
        var count = await ahead
            .Where(other => other is { State: UploadState.Pending, Parts: null } && other.Stamp() < upload.Stamp())
            .Take(LongestPauseSeconds)
            .CountAsync(cancel);
        return count == 0 ? null : TimeSpan.FromSeconds(count);
    }

    /// <summary>Blobs' events come in any order, so an earlier meters or network file may not be known yet.</summary>
    public async Task NoticeEarlierBlobsAsync(UploadRecord upload, CancellationToken cancel)
    {
        if (upload.DescribesFleet() && upload.KeyId is null)
        {
            foreach (var kind in (UploadKind[])[UploadKind.Meters, UploadKind.Network])
            {
                await inbox.EnqueueUnseenAsync(upload.ReceivedAt - LongestEventDelay, upload.ReceivedAt, cancel, kind);
            }
        }
    }

    /// <summary>Spares the oldest upload that is waiting the rest of its pause.</summary>
    public async Task WakeNextAsync(UploadRecord ended, CancellationToken cancel)
    {
        var next = await WholeUploadsAsync(cancel)
            .LastOrDefaultAsync(work => work.WaitingSince is not null && work.Key.UploadId() != ended.Id, cancel);
        if (next is not null)
        {
            await ledger.SendAsync(next.Key, TimeSpan.Zero, cancel);
        }
    }

    /// <summary>The work of reading each unfinished upload, the newest first.</summary>
    private IAsyncEnumerable<WorkItem> WholeUploadsAsync(CancellationToken cancel) =>
        ledger
            .ListAsync(cancel)
            .TakeWhile(work => work.Key.Kind == WorkKind.Ingest)
            .Where(work => !work.Failed && work.Key.Part() is null);

    private IAsyncEnumerable<UploadRecord> UnfinishedBeforeAsync(UploadRecord upload, CancellationToken cancel) =>
        WholeUploadsAsync(cancel)
            .Select(work => work.Key.UploadId())
            .Where(id => id != upload.Id && RowKeys.TimeOf(id) <= upload.ReceivedAt + IdPrecision)
            .Select(async (string id, CancellationToken token) => await uploads.FindAsync(id, token))
            .OfType<UploadRecord>();

    private async ValueTask<bool> HasLiveWorkAsync(UploadRecord upload, CancellationToken cancel) =>
        await ledger.FindAsync(WorkKey.Ingest(upload.Id), cancel) is { Failed: false };
}
