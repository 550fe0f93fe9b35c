using System.Runtime.CompilerServices;
using LoadForecast.Storage.Tables;

namespace LoadForecast.Storage.Uploads;

/// <summary>The record of uploads, newest first.</summary>
internal sealed class UploadStore(StorageAccount account)
{
    private const string Partition = "upload";

    /// <summary>Lists the pending meters and network files. The name is stored.</summary>
    private const string PendingDescriptions = "pending-meters";

    private const string InboxPartition = "inbox";
    private const string ScanKey = "scan";

    private readonly RowTable _table = account.Table(StorageNames.UploadsTable);

    /// <returns>The stored record: an earlier one of the same id, if there is one.</returns>
    public async Task<UploadRecord> AddAsync(UploadRecord upload, CancellationToken cancel)
    {
        if (await FindAsync(upload.Id, cancel) is { } known)
        {
            return known;
        }

        if (upload.KeyId is not null)
        {
            await _table.TryWriteAsync(RowWrite.Put(SentBy(upload.KeyId), upload.Id, []), cancel);
        }

        if (upload.DescribesFleet() && upload.State == UploadState.Pending)
        {
            await _table.TryWriteAsync(RowWrite.Put(PendingDescriptions, upload.Id, []), cancel);
        }

        return (await _table.UpdateAsync<UploadRecord>(Partition, upload.Id, stored => stored ?? upload, cancel))!;
    }

    /// <summary>Records an upload's outcome.</summary>
    public async Task EndAsync(string id, Func<UploadRecord, UploadRecord> outcome, CancellationToken cancel)
    {
        var ended = await _table.UpdateAsync<UploadRecord>(
            Partition,
            id,
            stored => stored is null ? null : UploadErasure.Completed(outcome(stored), stored),
            cancel
        );
        if (ended?.DescribesFleet() == true)
        {
            await _table.DeleteAsync(PendingDescriptions, id, cancel);
        }
    }

    public async Task<UploadRecord?> FindAsync(string id, CancellationToken cancel) =>
        RowKeys.IsKey(id) ? await _table.FindAsync<UploadRecord>(Partition, id, cancel) : null;

    /// <param name="keyId">Lists only what this key sent; null lists all.</param>
    public IAsyncEnumerable<UploadRecord> ListAsync(
        string? keyId,
        string? after,
        int pageSize,
        CancellationToken cancel
    ) => keyId is null ? NewestFirstAsync(after, pageSize, cancel) : Indexed(SentBy(keyId), after, pageSize, cancel);

    /// <summary>The other uploads with the same stamp, as blobs of one second have if they were all noticed late.</summary>
    public IAsyncEnumerable<UploadRecord> TwinsOfAsync(UploadRecord upload, CancellationToken cancel) =>
        _table
            .ListAsync(Partition, cancel, RowKeys.NewestFirst(RowKeys.TimeOf(upload.Id)))
            .Select(row => row.As<UploadRecord>().Value)
            .Where(other => other.Id != upload.Id && other.Stamp() == upload.Stamp());

    public IAsyncEnumerable<UploadRecord> PendingDescriptionsAsync(CancellationToken cancel) =>
        Indexed(PendingDescriptions, null, 1000, cancel).Where(upload => upload.State == UploadState.Pending);

    /// <summary>Takes what is quoted of a meter's readings out of every record. It reads them all.</summary>
    public async Task ForgetMeterAsync(string meterId, CancellationToken cancel)
    {
        UploadRecord? Forgetting(UploadRecord? upload) => upload is null ? null : UploadErasure.Of(upload, meterId);

        var all = _table.ListAsync(Partition, cancel).Select(row => row.As<UploadRecord>().Value);
        await foreach (var upload in all.Where(upload => !ReferenceEquals(Forgetting(upload), upload)))
        {
            await _table.UpdateAsync<UploadRecord>(Partition, upload.Id, Forgetting, cancel);
        }
    }

    /// <summary>Deletes the records of uploads that have ended, and were received before an instant.</summary>
    public async Task DeleteBeforeAsync(DateTimeOffset time, CancellationToken cancel)
    {
        var ended = _table
            .ListAsync(Partition, cancel, after: RowKeys.NewestFirst(time))
            .Select(row => row.As<UploadRecord>().Value)
            .Where(upload => upload.State is UploadState.Ingested or UploadState.Rejected);
        await foreach (var some in ended.Chunk(1000))
        {
            // The record goes last, since it is what leads to its entry in its sender's list.
            var sent = some.Where(upload => upload.KeyId is not null);
            await _table.TryWriteUnorderedAsync(
                sent.Select(upload => RowWrite.Delete(SentBy(upload.KeyId!), upload.Id)),
                cancel
            );
            await _table.TryWriteUnorderedAsync(some.Select(upload => RowWrite.Delete(Partition, upload.Id)), cancel);
        }
    }

    public async Task<InboxScan> InboxScanAsync(CancellationToken cancel) =>
        await _table.FindAsync<InboxScan>(InboxPartition, ScanKey, cancel) ?? new InboxScan(CheckedUntil: null);

    public Task SaveInboxScanAsync(InboxScan scan, CancellationToken cancel) =>
        _table.PutAsync(InboxPartition, ScanKey, scan, cancel);

    private static string SentBy(string keyId) => "key-" + keyId;

    private static long SecondOf(UploadRecord upload) => RowKeys.TimeOf(upload.Id).ToUnixTimeSeconds();

    /// <summary>
    /// The id of a file that was put straight into the inbox knows only its second, so each second is read whole and
    /// put in order here.
    /// </summary>
    private async IAsyncEnumerable<UploadRecord> NewestFirstAsync(
        string? after,
        int pageSize,
        [EnumeratorCancellation] CancellationToken cancel
    )
    {
        var last = after is null ? null : await FindAsync(after, cancel);
        var from = last is null
            ? after
            : RowKeys.NewestFirst(DateTimeOffset.FromUnixTimeSeconds(SecondOf(last)).AddMilliseconds(999));
        var uploads = _table
            .ListAsync(Partition, cancel, after: from, pageSize: pageSize + 1)
            .Select(row => row.As<UploadRecord>().Value);
        await foreach (var upload in uploads.RunsBy(SecondOf).SelectMany(second => Following(second, after)))
        {
            yield return upload;
        }
    }

    /// <summary>One second's uploads, newest first, from behind the cursor if that is among them.</summary>
    private static IEnumerable<UploadRecord> Following(List<UploadRecord> second, string? cursor)
    {
        var ordered = second.OrderByDescending(upload => upload.ReceivedAt).ToList();
        return ordered.Skip(ordered.FindIndex(upload => upload.Id == cursor) + 1);
    }

    private IAsyncEnumerable<UploadRecord> Indexed(
        string index,
        string? after,
        int pageSize,
        CancellationToken cancel
    ) =>
        _table
            .ListAsync(index, cancel, after: after, pageSize: pageSize)
            .Select(async (Row row, CancellationToken token) => await FindAsync(row.Key, token))
            .OfType<UploadRecord>();
}
