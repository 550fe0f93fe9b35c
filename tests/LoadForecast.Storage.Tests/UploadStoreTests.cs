using LoadForecast.Storage.Tables;
using LoadForecast.Storage.Uploads;

namespace LoadForecast.Storage.Tests;

public sealed class UploadStoreTests(AzuriteFixture azurite) : IClassFixture<AzuriteFixture>
{
    [Fact]
    public async Task Uploads_are_listed_newest_first_within_a_second_too_whatever_the_size_of_a_page()
    {
        var uploads = new UploadStore(azurite.Account);
        var names = Enumerable.Range(0, 25).Select(at => $"file-{at}").ToList();
        foreach (var (at, name) in names.Index())
        {
            // Two in three have the id of a file put straight into the inbox, which knows only its second.
            var time = DateTimeOffset.FromUnixTimeMilliseconds(1_700_000_000_000 + (at * 130));
            var id =
                RowKeys.NewestFirst(at % 3 == 0 ? time : time.AddMilliseconds(999 - time.Millisecond))
                + RowKeys.Hash(name, 12);
            await uploads.AddAsync(new UploadRecord(id, name, UploadKind.Readings, name, time, []), default);
        }

        foreach (var size in new[] { 1, 3, 8, 100 })
        {
            var listed = new List<UploadRecord>();
            while (
                listed.Count <= names.Count
                && await uploads.ListAsync(null, listed.LastOrDefault()?.Id, size, default).Take(size).ToListAsync()
                    is [_, ..] page
            )
            {
                listed.AddRange(page);
            }

            Assert.Equal(Enumerable.Reverse(names), listed.Select(upload => upload.Name));
        }
    }
}
