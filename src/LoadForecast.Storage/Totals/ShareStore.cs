using System.Globalization;
using Azure;
using LoadForecast.Storage.Tables;

namespace LoadForecast.Storage.Totals;

/// <summary>A cohort's word that its shares have changed.</summary>
internal sealed record ShareNotice(int Cohort, ETag Version)
{
    /// <summary>That of the cohort's <see cref="ShareIndex"/> as the totals have read it; 0 until they have.</summary>
    public long Sequence { get; init; }
}

/// <summary>
/// Hands shares from the cohorts to the totals. A cohort writes its file and posts a notice; the totals add what is
/// newer than their receipt, renew the receipt and take the notice down.
/// </summary>
internal sealed class ShareStore(StorageAccount account, ModelsContainer blobs)
{
    private const string Partition = "shares";
    private const string NoticePrefix = "notice-";
    private const string ReceiptPrefix = "receipt-";

    private readonly RowTable _table = account.Table(StorageNames.FleetTable);

    public Task<ShareFile> OpenAsync(int cohort, CancellationToken cancel) =>
        new ShareFile(blobs, cohort).OpenAsync(cancel);

    public Task PostNoticeAsync(int cohort, CancellationToken cancel) =>
        _table.TryWriteAsync(RowWrite.Put(Partition, KeyOf(NoticePrefix, cohort), []), cancel);

    public async Task<List<ShareNotice>> NoticesAsync(CancellationToken cancel) =>
        await _table
            .ListAsync(Partition, cancel, NoticePrefix)
            .Select(row => new ShareNotice(
                int.Parse(row.Key[NoticePrefix.Length..], CultureInfo.InvariantCulture),
                row.ETag
            ))
            .ToListAsync(cancel);

    public async Task<ShareReceipt> ReceiptAsync(int cohort, CancellationToken cancel) =>
        await _table.FindAsync<ShareReceipt>(Partition, KeyOf(ReceiptPrefix, cohort), cancel) ?? ShareReceipt.None;

    public async Task<Dictionary<int, ShareReceipt>> ReceiptsAsync(List<int> cohorts, CancellationToken cancel)
    {
        var rows = await _table.GetManyAsync(Partition, cohorts.Select(cohort => KeyOf(ReceiptPrefix, cohort)), cancel);
        return cohorts.ToDictionary(
            cohort => cohort,
            cohort =>
                rows.GetValueOrDefault(KeyOf(ReceiptPrefix, cohort))?.As<ShareReceipt>().Value ?? ShareReceipt.None
        );
    }

    /// <summary>Tells a cohort where a group's newest readings end, in UTC hours.</summary>
    public Task NoteNewestHourAsync(int cohort, string group, long hour, CancellationToken cancel)
    {
        ShareReceipt Noted(ShareReceipt? stored)
        {
            var receipt = stored ?? ShareReceipt.None;
            return receipt with { NewestHours = new(receipt.NewestHours) { [group] = hour } };
        }

        return _table.UpdateAsync<ShareReceipt>(Partition, KeyOf(ReceiptPrefix, cohort), Noted, cancel);
    }

    /// <summary>Stores receipts, and then takes down those of the notices that have not been posted again.</summary>
    public async Task AcknowledgeAsync(ShareNotice[] notices, CancellationToken cancel)
    {
        var receipts = await ReceiptsAsync([.. notices.Select(notice => notice.Cohort)], cancel);
        RowWrite ReceiptFor(ShareNotice notice)
        {
            var receipt = receipts[notice.Cohort] with { Sequence = notice.Sequence };
            return RowWrite.Put(Partition, KeyOf(ReceiptPrefix, notice.Cohort), Document.Encode(receipt));
        }

        var takenDown = notices.Select(notice =>
            RowWrite.Delete(Partition, KeyOf(NoticePrefix, notice.Cohort), notice.Version)
        );
        var writes = notices.Select(ReceiptFor).Concat(takenDown);
        await _table.WriteEachAsync(writes, write => [write], cancel);
    }

    private static string KeyOf(string prefix, int cohort) => $"{prefix}{cohort:D7}";
}
