using LoadForecast.EndToEnd.Tests.DemandResponse;
using LoadForecast.Storage.Uploads;

namespace LoadForecast.EndToEnd.Tests.Uploads;

/// <summary>Files that are sent back to back take effect in the order in which they came.</summary>
public class ArrivalOrderTests(SharedService shared) : IClassFixture<SharedService>
{
    private readonly ApiClient _api = shared.Api;

    [Fact]
    public async Task Each_network_file_finds_the_parent_that_the_one_before_it_made()
    {
        var ids = new List<string> { await _api.UploadAsync("network", Padded("group,parent\nlevel-0,\n")) };
        foreach (var level in Enumerable.Range(1, 12))
        {
            ids.Add(await _api.UploadAsync("network", $"group,parent\nlevel-{level},level-{level - 1}\n"));
        }

        Assert.All(await StatesAsync(ids), state => Assert.Equal("ingested", state));
    }

    [Fact]
    public async Task A_meters_file_does_not_overtake_earlier_readings_and_change_their_zone()
    {
        var rows = Enumerable
            .Range(0, 40_000)
            .Select(at => $"early-{at / 200},{new DateTime(2024, 1, 1).AddHours(at % 200):yyyy-MM-dd HH:mm},1\n");
        await _api.UploadAsync("readings", Files.Header + string.Concat(rows));
        await _api.UploadAsync("meters", "meter_id,time_zone\nearly-199,Asia/Tokyo\n");
        await _api.SettleAsync();

        Assert.Equal(Files.Start, (await _api.GetAsync("meters/early-199")).Time("firstStart"));
    }

    [Fact]
    public async Task A_limited_key_may_write_to_a_group_that_an_earlier_network_file_has_put_under_its_own()
    {
        await _api.IngestAsync("network", "group,parent\nregion,\n");
        var regional = await _api.WithNewKeyAsync(["upload"], ["region"]);

        await _api.UploadAsync("network", Padded("group,parent\nvillage,region\n"));
        var id = await regional.UploadAsync(
            "weather",
            "timestamp,temperature_c,group\n2024-01-01T00:00:00Z,3,village\n"
        );

        Assert.Equal(["ingested"], await StatesAsync([id]));
    }

    [Fact]
    public async Task A_network_file_that_is_read_late_still_decides_whom_a_past_event_called()
    {
        await _api.IngestAsync("network", "group,parent\nold,\nnew,\n");
        await _api.EnrolAsync("moved", [("mover", 2)], isCalled: false);
        var sentAt = DateTimeOffset.UtcNow;
        await _api.IngestAsync("network", "group,parent\nmoved,new\n");

        await shared.Service.IngestLateAsync(sentAt, UploadKind.Network, "group,parent\nmoved,old\n");

        var settlement = await _api.GetAsync($"{await _api.CallAsync(30, group: "old")}/settlement");
        Assert.Equal("mover", Assert.Single(settlement.Items("meters")).Text("meterId"));
        Assert.Equal(
            "new",
            (await _api.ListAsync("groups")).Single(group => group.Text("id") == "moved").Text("parent")
        );
    }

    [Fact]
    public async Task An_upload_by_a_key_with_very_many_groups_stays_within_the_metadata_that_Azure_takes()
    {
        static string Name(int number) =>
            LoadForecast.Storage.Tables.RowKeys.Hash($"{number}", 64)
            + LoadForecast.Storage.Tables.RowKeys.Hash($"-{number}", 64);
        var own = Enumerable.Range(0, 100).Select(Name).ToArray();
        var below = Enumerable.Range(100, 400).Select(number => $"{Name(number)},{own[0]}\n");
        await _api.IngestAsync("network", $"group,parent\n{own[0]},\n" + string.Concat(below));
        var wide = await _api.WithNewKeyAsync(["upload"], own);

        var allowed = await wide.IngestAsync(
            "weather",
            $"timestamp,temperature_c,group\n2024-01-01T00:00:00Z,3,{Name(499)}\n"
        );
        var foreign = await wide.IngestAsync(
            "weather",
            "timestamp,temperature_c,group\n2024-01-01T00:00:00Z,3,other\n"
        );

        var blob = shared.Service.Account.Container("inbox").GetBlobClient($"weather/{allowed.Text("id")}");
        Assert.InRange(BlobLimits.SizeOf((await blob.GetPropertiesAsync()).Value.Metadata), 1, 8192);
        Assert.Equal(("ingested", "group-not-allowed"), (allowed.Text("state"), foreign.Text("reason.code")));
    }

    [Fact]
    public void Metadata_that_Azure_would_refuse_is_refused_here() =>
        Assert.Throws<LoadForecast.Storage.Tables.StorageLimitException>(() =>
            BlobLimits.Check(new Dictionary<string, string> { ["a"] = new('x', 8192) })
        );

    /// <summary>A network file that takes longer to read than those that follow it.</summary>
    private static string Padded(string network) =>
        network + string.Concat(Enumerable.Range(0, 3000).Select(number => $"padding-{number},\n"));

    private async Task<IEnumerable<string>> StatesAsync(List<string> ids)
    {
        await _api.SettleAsync();
        return (await Task.WhenAll(ids.Select(id => _api.GetAsync($"uploads/{id}")))).Select(upload =>
            upload.Text("state")
        );
    }
}
