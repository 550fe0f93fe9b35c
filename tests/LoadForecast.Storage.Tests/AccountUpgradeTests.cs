using Azure;
using LoadForecast.Storage.Tables;
using LoadForecast.Storage.Upgrades;
using LoadForecast.Storage.Uploads;

namespace LoadForecast.Storage.Tests;

/// <summary>What the snapshots' answers do not show.</summary>
public class AccountUpgradeTests(AzuriteFixture azurite) : IClassFixture<AzuriteFixture>
{
    [Fact]
    public async Task The_inbox_is_taken_up_where_format_version_1_left_it_and_only_its_shares_go()
    {
        var listed = new DateTimeOffset(2025, 3, 1, 0, 0, 0, TimeSpan.Zero);
        var account = azurite.Account;
        var blobs = new ModelsContainer(account);
        await account
            .Table("uploads")
            .TryWriteAsync(RowWrite.Put("inbox", "checked", Document.Encode(listed)), default);
        await blobs.TryWriteAsync("shares/0000000", new byte[] { 1 }, ETag.All, default);
        await blobs.TryWriteAsync("cohort-shares/0000000", new byte[] { 2 }, ETag.All, default);

        await new AccountUpgrade(account, default).RunAsync();

        Assert.Equal(new InboxScan(listed), await new UploadStore(account).InboxScanAsync(default));
        Assert.Null(await blobs.ReadAsync("shares/0000000", default));
        Assert.Equal([2], await blobs.ReadAsync("cohort-shares/0000000", default));
    }
}
