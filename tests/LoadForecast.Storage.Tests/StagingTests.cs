using LoadForecast.Storage.Uploads;

namespace LoadForecast.Storage.Tests;

public sealed class StagingTests(AzuriteFixture azurite) : IClassFixture<AzuriteFixture>
{
    private const int Megabyte = 1_000_000;

    [Fact]
    public async Task A_temporary_stream_keeps_within_its_disk_budget_and_reads_back_from_anywhere()
    {
        var random = new Random(3);
        var content = new byte[11 * Megabyte];
        random.NextBytes(content);
        var budget = new DiskBudget(Megabyte);
        var staging = new Staging(azurite.Account, budget);
        var container = azurite.Account.Container(StorageNames.Staging);

        using (var stream = staging.CreateTemporary("abc", default))
        {
            Array.ForEach([.. content.Chunk(300_000)], chunk => stream.Write(chunk));

            // Three chunks fit the disk, two whole blocks go to the blob, and the rest is in memory.
            Assert.False(budget.TryTake(100_001));
            Assert.Equal(8 << 20, Assert.Single(container.GetBlobs()).Properties.ContentLength);
            foreach (var start in (int[])[10 * Megabyte, 0, 9 * Megabyte, 800_000, 5 * Megabyte])
            {
                var read = new byte[Megabyte];
                stream.Position = start;
                stream.ReadExactly(read);
                Assert.True(read.AsSpan().SequenceEqual(content.AsSpan(start, Megabyte)), $"At {start}");
            }
        }

        await staging.ClearTemporaryAsync("abc", default);
        Assert.True(budget.TryTake(Megabyte));
        Assert.Empty(container.GetBlobs());
    }

    [Fact]
    public async Task The_inbox_is_gone_round_a_page_at_a_time()
    {
        var inbox = new Inbox(azurite.Account, new UploadStore(azurite.Account), TimeProvider.System);
        string[] names = [.. Enumerable.Range(0, 5).Select(at => $"readings/{at}.csv")];
        Array.ForEach(names, name =>
            azurite.Account.Container(StorageNames.Inbox).UploadBlob(name, new BinaryData(""))
        );
        var start = DateTimeOffset.UnixEpoch;
        var scan = new InboxScan(CheckedUntil: null);

        foreach (var (page, expected) in names.Chunk(2).Index())
        {
            Assert.Null(scan.CheckedUntil);
            var (found, next) = await inbox.PageAsync(scan.NextPage, 2, start, default);
            Assert.Equal(expected, found);
            scan = scan.Advance(start.AddMinutes(page), next);
        }

        Assert.Equal(new InboxScan(start), scan);
    }
}
