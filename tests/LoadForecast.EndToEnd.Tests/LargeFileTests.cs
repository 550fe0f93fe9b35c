using System.IO.Compression;
using System.Text;
using LoadForecast.Core.Series;
using LoadForecast.Storage;

namespace LoadForecast.EndToEnd.Tests;

public class LargeFileTests
{
    private const int Meters = 260;
    private const int Rows = 4200;

    [Fact]
    public async Task A_large_file_is_stored_in_parts_with_almost_no_disk_and_not_at_all_if_its_last_row_is_bad()
    {
        await using var service = await TestService.StartAsync(("TemporaryDiskMegabytes", "1"), ("Model", "average"));
        var api = service.Api;
        var staging = service.Account.Container(StorageNames.Staging);

        var bad = await api.UploadAsync("readings", Packed(lastRow: "2024-03-01T00:00:00Z,lots"));
        await api.SettleAsync();
        Assert.Equal("rejected", (await api.GetAsync($"uploads/{bad}")).Text("state"));
        Assert.Empty(await api.ListAsync("meters"));
        Assert.Empty(staging.GetBlobs());

        var good = await api.UploadAsync("readings", Packed(lastRow: ""));
        Assert.Equal(Meters, (await api.SettleAsync()).Number("forecasts"));
        var upload = await api.GetAsync($"uploads/{good}");
        Assert.Equal(("ingested", Meters * Rows), (upload.Text("state"), upload.Number("readings")));
        Assert.Equal(2, (await service.Get<Storage.Uploads.UploadStore>().FindAsync(good, default)).Parts);
        Assert.Empty(staging.GetBlobs());
        foreach (var meter in (int[])[0, 255, Meters - 1])
        {
            var points = (await api.GetAsync($"meters/m{meter:D3}/readings")).Items("points");
            Assert.Equal(
                Enumerable.Range(0, Rows).Select(row => Kwh(meter, row)),
                points.Select(point => point.Number("kwh"))
            );
        }
    }

    private static double Kwh(int meter, int row) => (1 + (((meter * 31) + (row * row)) % 997)) / 1e6;

    /// <summary>Over a million values, which is more than a reader holds in memory.</summary>
    private static byte[] Packed(string lastRow)
    {
        var packed = new MemoryStream();
        using (var text = new StreamWriter(new GZipStream(packed, CompressionLevel.Fastest), Encoding.UTF8))
        {
            text.WriteLine(
                $"timestamp,{string.Join(',', Enumerable.Range(0, Meters).Select(meter => $"m{meter:D3}"))}"
            );
            for (var row = 0; row < Rows; row++)
            {
                var values = Enumerable.Range(0, Meters).Select(meter => Kwh(meter, row));
                text.WriteLine($"{UnixTime.Format(Files.Start + (row * 300L))},{string.Join(',', values)}");
            }

            text.WriteLine(lastRow);
        }

        return packed.ToArray();
    }
}
