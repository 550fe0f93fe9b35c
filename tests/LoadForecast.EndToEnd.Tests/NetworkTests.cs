using System.Text.Json;
using LoadForecast.Core.Series;
using LoadForecast.EndToEnd.Tests.DemandResponse;

namespace LoadForecast.EndToEnd.Tests;

/// <summary>
/// A substation with two feeders, one of which has a transformer. The meters draw 30, 20, 10 and 5 kW.
/// </summary>
public sealed class NetworkService : SharedService
{
    public override async ValueTask InitializeAsync()
    {
        await base.InitializeAsync();
        await Api.UploadAsync(
            "network",
            "group,parent,capacity_kw\nsub,,100\nfeeder-a,sub,47\nfeeder-b,sub,\ntx,feeder-a,\n"
        );
        await Api.EnrolAsync("tx", [("t1", 30), ("t2", 10)]);
        await Api.EnrolAsync("feeder-a", [("a1", 10)]);
        await Api.EnrolAsync("feeder-b", [("b1", 5)]);
    }
}

public class NetworkTests(NetworkService shared) : IClassFixture<NetworkService>
{
    private readonly ApiClient _api = shared.Api;

    [Fact]
    public async Task Totals_add_up_at_every_level()
    {
        (string Group, string[] Parts)[] sums =
        [
            ("tx", ["meters/t1", "meters/t2"]),
            ("feeder-a", ["groups/tx", "meters/a1"]),
            ("sub", ["groups/feeder-a", "groups/feeder-b"]),
        ];
        foreach (var (group, parts) in sums)
        {
            Assert.Equal(
                (await Task.WhenAll(parts.Select(FirstMeanAsync))).Sum(),
                await FirstMeanAsync($"groups/{group}"),
                1e-3
            );
        }

        Assert.Equal(55, await FirstMeanAsync("groups/sub"), 2.0);
        Assert.Equal(["a1", "t1", "t2"], IdsOf(await _api.ListAsync("meters?group=feeder-a&limit=2"), "id"));
    }

    [Theory]
    [InlineData("group,parent\nnew,sub\nsub,tx\n", 3, "cycle")]
    [InlineData("group,parent\nself,self\n", 2, "cycle")]
    [InlineData("group,parent\nnew,sub\nlost,nowhere\n", 3, "nowhere")]
    [InlineData("group,capacity_kw\nnew,-4\n", 2, "above 0")]
    [InlineData("group,capacity_kw\nnew,\"1,200\"\n", 2, "thousands")]
    [InlineData("group,parent\nnew,sub\nnew,tx\n", 3, "line 2")]
    public async Task A_bad_tree_is_refused_with_its_line_and_changes_nothing(string file, int line, string words)
    {
        var before = await _api.TextAsync("groups", "application/json");

        var upload = await _api.IngestAsync("network", file);

        Assert.Equal(("rejected", line), (upload.Text("state"), upload.Number("reason.line")));
        Assert.Contains(words, upload.Text("reason.message"));
        Assert.Equal(before, await _api.TextAsync("groups", "application/json"));
    }

    [Fact]
    public async Task A_limited_key_covers_the_groups_below_its_own_and_cannot_change_the_tree()
    {
        var feeder = await _api.WithNewKeyAsync(["read", "upload", "operate"], ["feeder-a", "tx"]);
        var headEnd = await _api.WithNewKeyAsync(["ingest"]);
        var route = await _api.CallAsync(50, group: "sub");

        Assert.Equal(["a1", "t1", "t2"], IdsOf(await feeder.ListAsync("meters"), "id"));
        Assert.Equal(3, (await feeder.GetAsync("status")).Number("meters"));
        Assert.DoesNotMatch(
            "sub|feeder-b",
            $"{await feeder.GetAsync("groups")}{await feeder.GetAsync("risks")}{await feeder.GetAsync(route)}"
        );
        Assert.Equal(["a1", "t1", "t2"], IdsOf((await feeder.GetAsync($"{route}/prediction")).Items("meters")));
        await feeder.RefusedAsync(403, "key-limited", "DELETE", route);
        await feeder.RefusedAsync(403, "key-limited", "POST", "uploads?kind=network", new StringContent("group\ntx\n"));
        await headEnd.RefusedAsync(
            403,
            "scope-missing",
            "POST",
            "uploads?kind=network",
            new StringContent("group\ntx\n")
        );
        await _api.SettleAsync();
    }

    [Fact]
    public async Task A_group_that_is_moved_takes_its_load_along_and_leaves_past_events_as_they_were()
    {
        await _api.EnrolAsync("mover", [("m1", 7)], isCalled: false);
        await _api.IngestAsync("network", "group,parent\nold,\nfresh,\nmover,old\n");
        var route = await _api.CallAsync(33, group: "old");
        Assert.Equal(7, await FirstMeanAsync("groups/old"), 0.5);

        await _api.IngestAsync("network", "group,parent\nmover,fresh\n");

        Assert.Equal(7, await FirstMeanAsync("groups/fresh"), 0.5);
        Assert.Equal(62, await FirstMeanAsync("groups/all"), 2.0);
        await _api.RefusedAsync(404, "group-not-found", "GET", "groups/old/forecast");
        Assert.Equal(["m1"], IdsOf((await _api.GetAsync($"{route}/settlement")).Items("meters")));
    }

    [Fact]
    public async Task Risks_are_listed_likeliest_first_and_agree_with_each_groups_own()
    {
        var listed = await _api.ListAsync("risks?limit=5");
        var overloaded = await _api.GetAsync("groups/feeder-a/risk");
        var unrated = (await _api.GetAsync("groups/feeder-b/risk")).Items("days")[0];

        Assert.Equal([.. Enumerable.Repeat("feeder-a", 7), .. Enumerable.Repeat("sub", 7)], IdsOf(listed, "groupId"));
        Assert.Equal(7, (await _api.ListAsync("risks?minProbability=0.5")).Count);
        Assert.Equal((47, Files.Day(35)), (overloaded.Number("capacityKw"), overloaded.Items("days")[0].Time("start")));
        Assert.Equal(overloaded.Items("days")[0].Number("peakKw"), listed[0].Number("peakKw"));
        Assert.InRange(listed[0].Number("peakKw"), 50.5, 55);
        Assert.Equal(JsonValueKind.Null, unrated.At("probability").ValueKind);
    }

    [Fact]
    public async Task By_default_a_plan_calls_homes_for_six_hours_at_most_and_says_what_it_leaves()
    {
        var plan = await _api.PostAsync(
            "dispatch-plans",
            new { group = "feeder-a", underCapacityOn = UnixTime.Format(Files.Day(36))[..10] }
        );

        Assert.Equal(6 * UnixTime.Hour, plan.Time("end") - plan.Time("start"));
        Assert.Contains(plan.Items("notes"), note => note.Text("code") == "risk-outside-event");
    }

    [Fact]
    public async Task A_plan_keeps_a_group_under_its_capacity_and_says_what_risk_remains()
    {
        var day = UnixTime.Format(Files.Day(36))[..10];

        var plan = await _api.PostAsync(
            "dispatch-plans",
            new
            {
                group = "feeder-a",
                underCapacityOn = day,
                maxHours = 24,
            }
        );
        var needless = await _api.PostAsync("dispatch-plans", new { group = "sub", underCapacityOn = day });

        Assert.Equal((Files.Day(36), Files.Day(37)), (plan.Time("start"), plan.Time("end")));
        Assert.InRange(plan.Number("targetKw"), 3, 9);
        Assert.True(
            plan.Number("risk.before") > 0.99 && plan.Number("risk.remaining") <= 0.1,
            plan.At("risk").ToString()
        );
        Assert.Subset(new HashSet<string> { "a1", "t1", "t2" }, IdsOf(plan.Items("meters")).ToHashSet());
        Assert.Equal((0, 0), (needless.Number("targetKw"), needless.Items("meters").Count));
        await _api.RefusedAsync(
            422,
            "no-capacity",
            "POST",
            "dispatch-plans",
            new { group = "tx", underCapacityOn = day }
        );
        await _api.RefusedAsync(
            400,
            "forecast-out-of-range",
            "POST",
            "dispatch-plans",
            new { group = "sub", underCapacityOn = "2030-01-01" }
        );
    }

    private static List<string> IdsOf(IEnumerable<JsonElement> items, string name = "meterId") =>
        [.. items.Select(item => item.Text(name))];

    private async Task<double> FirstMeanAsync(string path) =>
        (await _api.GetAsync($"{path}/forecast")).Items("points")[0].Number("meanKwh");
}
