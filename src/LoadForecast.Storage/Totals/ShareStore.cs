using System.Globalization;
using Azure;
using LoadForecast.Storage.Tables;

namespace LoadForecast.Storage.Totals;

/// <summary>A cohort's word that its shares have changed.</summary>
internal sealed record ShareNotice(int Cohort, ETag Version);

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

    /// <summary>Tells a cohort where a group's newest readings end, in UTC hours.</summary>
    public async Task<ShareReceipt> NoteNewestHourAsync(int cohort, string group, long hour, CancellationToken cancel)
    {
        ShareReceipt Noted(ShareReceipt? stored)
        {
            var receipt = stored ?? ShareReceipt.None;
            return receipt with { NewestHours = new(receipt.NewestHours) { [group] = hour } };
        }

        return (await _table.UpdateAsync<ShareReceipt>(Partition, KeyOf(ReceiptPrefix, cohort), Noted, cancel))!;
    }

    /// <summary>Stores receipts, and then takes down those of the notices that have not been posted again.</summary>
    public async Task AcknowledgeAsync(
        IReadOnlyDictionary<int, ShareReceipt> receipts,
        IEnumerable<ShareNotice> notices,
        CancellationToken cancel
    )
    {
        var writes = receipts
            .Select(each => RowWrite.Put(Partition, KeyOf(ReceiptPrefix, each.Key), Document.Encode(each.Value)))
            .Concat(
                notices.Select(notice => RowWrite.Delete(Partition, KeyOf(NoticePrefix, notice.Cohort), notice.Version))
            );
        await _table.WriteEachAsync(writes, write => [write], cancel);
    }

    private static string KeyOf(string prefix, int cohort) => $"{prefix}{cohort:D7}";
}
