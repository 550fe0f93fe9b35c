using System.Text.Json;

namespace LoadForecast.EndToEnd.Tests;

/// <summary>Two feeders of five homes each under one substation, all with a capacity that they may pass.</summary>
public sealed class RatedService : SharedService
{
    public override async ValueTask InitializeAsync()
    {
        await base.InitializeAsync();
        var homes = Enumerable.Range(0, 10).ToList();
        await Api.UploadAsync("network", "group,parent,capacity_kw\nsub,,12\neast,sub,6\nwest,sub,6\n");
        await Api.UploadAsync(
            "meters",
            "meter_id,group\n" + string.Concat(homes.Select(home => $"h{home},{(home < 5 ? "east" : "west")}\n"))
        );
        await Api.IngestAsync(
            "readings",
            Files.Header + string.Concat(homes.Select(home => Files.Rows($"h{home}", 0, 21, Files.Home(home))))
        );
    }
}

/// <summary>The list of risks keeps what it has worked out, and must still follow every change.</summary>
public class RiskListTests(RatedService shared) : IClassFixture<RatedService>
{
    private readonly ApiClient _api = shared.Api;

    [Fact]
    public async Task A_change_in_one_feeder_shows_in_its_neighbour_which_the_substation_scales()
    {
        var before = await ListedAsync("west");

        await _api.IngestAsync("readings", Files.Header + Files.Rows("h0", 18, 21, hour => 2 * Files.Home(0)(hour)));

        Assert.NotEqual(before, await ListedAsync("west"));
        Assert.Equal(await OwnAsync("west"), await ListedAsync("west"));
        Assert.Equal(await OwnAsync("east"), await ListedAsync("east"));
    }

    [Fact]
    public async Task A_new_capacity_shows_at_once()
    {
        await ListedAsync("east");

        await _api.IngestAsync("network", "group,parent,capacity_kw\neast,sub,0.5\n");

        Assert.All(await ListedAsync("east"), day => Assert.Equal(1, day.Probability));
        Assert.Equal(await OwnAsync("east"), await ListedAsync("east"));
    }

    [Fact]
    public async Task The_rest_of_a_day_is_listed_as_the_group_gives_it()
    {
        const string Evening = "?from=2024-01-23T20:00:00Z";
        await ListedAsync("sub");

        var listed = await ListedAsync("sub", Evening);

        Assert.Equal(Files.Day(22) + (20 * 3600), listed[0].Start);
        Assert.Equal(await OwnAsync("sub", Evening), listed);
    }

    [Fact]
    public async Task A_group_that_loses_its_last_meter_goes_from_the_list_to_the_unknown()
    {
        await _api.UploadAsync("network", "group,parent,capacity_kw\nlone,,1\n");
        await _api.UploadAsync("meters", "meter_id,group\nalone,lone\n");
        await _api.IngestAsync("readings", Files.Header + Files.Rows("alone", 0, 21, Files.Home(11)));
        Assert.NotEmpty(await ListedAsync("lone"));

        await _api.IngestAsync("meters", "meter_id,group\nalone,elsewhere\n");

        Assert.Empty(await ListedAsync("lone"));
        Assert.Equal("lone", Assert.Single(await _api.ListAsync("risks/unknown")).Text("groupId"));
    }

    private static List<Day> InOrder(IEnumerable<JsonElement> days) =>
        [
            .. days.Select(day => new Day(day.Time("start"), day.Number("probability"), day.Number("peakKw")))
                .OrderBy(day => day.Start),
        ];

    private async Task<List<Day>> ListedAsync(string group, string query = "") =>
        InOrder((await _api.ListAsync($"risks{query}")).Where(day => day.Text("groupId") == group));

    private async Task<List<Day>> OwnAsync(string group, string query = "") =>
        InOrder((await _api.GetAsync($"groups/{group}/risk{query}")).Items("days"));

    private sealed record Day(long Start, double Probability, double PeakKw);
}
