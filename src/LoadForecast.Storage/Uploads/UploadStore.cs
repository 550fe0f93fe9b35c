using System.Runtime.CompilerServices;
using LoadForecast.Storage.Tables;

namespace LoadForecast.Storage.Uploads;

/// <summary>The record of uploads, newest first.</summary>
internal sealed class UploadStore(StorageAccount account)
{
    private const string Partition = "upload";
    private const string PendingMeters = "pending-meters";
    private const string InboxPartition = "inbox";
    private const string CheckedKey = "checked";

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

        if (upload is { Kind: UploadKind.Meters, State: UploadState.Pending })
        {
            await _table.TryWriteAsync(RowWrite.Put(PendingMeters, upload.Id, []), cancel);
        }

        return (await _table.UpdateAsync<UploadRecord>(Partition, upload.Id, stored => stored ?? upload, cancel))!;
    }

    /// <summary>Records an upload's outcome.</summary>
    public async Task EndAsync(string id, Func<UploadRecord, UploadRecord> outcome, CancellationToken cancel)
    {
        if (
            await _table.UpdateAsync<UploadRecord>(
                Partition,
                id,
                stored => stored is null ? null : outcome(stored),
                cancel
            ) is
            { Kind: UploadKind.Meters }
        )
        {
            await _table.TryWriteAsync(RowWrite.Delete(PendingMeters, id), cancel);
        }
    }

    public async Task<UploadRecord?> FindAsync(string id, CancellationToken cancel) =>
        RowKeys.IsKey(id) ? (await _table.GetAsync<UploadRecord>(Partition, id, cancel))?.Value : null;

    /// <param name="keyId">Lists only what this key sent; null lists all.</param>
    public IAsyncEnumerable<UploadRecord> ListAsync(
        string? keyId,
        string? after,
        int pageSize,
        CancellationToken cancel
    ) => keyId is null ? NewestFirstAsync(after, pageSize, cancel) : Indexed(SentBy(keyId), after, pageSize, cancel);

    public IAsyncEnumerable<UploadRecord> PendingMetersFilesAsync(CancellationToken cancel) =>
        Indexed(PendingMeters, null, 1000, cancel).Where(upload => upload.State == UploadState.Pending);

    /// <summary>The time up to which every blob in the inbox is known to have a record.</summary>
    public async Task<DateTimeOffset?> InboxCheckedAtAsync(CancellationToken cancel) =>
        (await _table.GetAsync<DateTimeOffset>(InboxPartition, CheckedKey, cancel))?.Value;

    public Task NoteInboxCheckedAsync(DateTimeOffset time, CancellationToken cancel) =>
        _table.TryWriteAsync(RowWrite.Put(InboxPartition, CheckedKey, Document.Encode(time)), cancel);

    private static string SentBy(string keyId) => "key-" + keyId;

    private static long SecondOf(UploadRecord upload) => RowKeys.TimeOf(upload.Id).ToUnixTimeSeconds();

    /// <summary>The id of a file that was put straight into the inbox knows only its second, so each second is read whole and put in order here.</summary>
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
        var second = new List<UploadRecord>();
        await foreach (
            var upload in _table
                .ListAsync(Partition, cancel, after: from, pageSize: pageSize + 1)
                .Select(row => row.As<UploadRecord>().Value)
                .Append(null)
        )
        {
            if (second.Count > 0 && (upload is null || SecondOf(upload) != SecondOf(second[0])))
            {
                var ordered = second.OrderByDescending(each => each.ReceivedAt).ToList();
                foreach (var following in ordered.Skip(ordered.FindIndex(each => each.Id == after) + 1))
                {
                    yield return following;
                }

                second.Clear();
            }

            second.AddRange(upload is null ? [] : [upload]);
        }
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
