using LoadForecast.Core.Series;

namespace LoadForecast.EndToEnd.Tests;

/// <summary>Finding the meters and events that need attention, in a small fleet that was read until a few hours ago.</summary>
public class AttentionTests(AttentionTests.Fleet fleet) : IClassFixture<AttentionTests.Fleet>
{
    private static readonly int Today = (int)((DateTimeOffset.UtcNow.ToUnixTimeSeconds() - Files.Start) / UnixTime.Day);

    private readonly ApiClient _api = fleet.Api;

    [Theory]
    [InlineData("condition=silent", "quiet-10", "quiet-3")]
    [InlineData("condition=silent&sort=silence&group=south", "quiet-10")]
    [InlineData("condition=unusual", "Burst", "empty")]
    [InlineData("contains=URS", "Burst")]
    [InlineData("contains=T-&prefix=q&sort=silence", "quiet-10", "quiet-3")]
    [InlineData("contains=nobody")]
    public async Task The_list_is_searched_and_filtered(string query, params string[] ids) =>
        Assert.Equal(ids, await IdsAsync(_api, $"meters?{query}"));

    [Fact]
    public async Task A_sorted_list_is_paged_with_what_needs_attention_first()
    {
        Assert.Equal(
            ["retired", "quiet-10", "quiet-3", "Burst", "empty", "steady"],
            await IdsAsync(_api, "meters?sort=silence&limit=2")
        );
        Assert.Equal(["empty", "Burst", "steady"], (await IdsAsync(_api, "meters?sort=use")).Take(3));
    }

    [Fact]
    public async Task Each_count_is_the_length_of_its_list()
    {
        var counts = await _api.GetAsync("meter-conditions");

        Assert.Equal(6, counts.Number("meters"));
        foreach (var condition in (string[])["silent", "flagged", "unusual"])
        {
            Assert.Equal(counts.Number(condition), (await IdsAsync(_api, $"meters?condition={condition}")).Count);
        }
    }

    [Fact]
    public async Task A_limited_key_finds_and_counts_only_its_own_meters()
    {
        var south = await _api.WithNewKeyAsync(["read"], ["south"]);

        Assert.Equal(["empty", "quiet-10"], await IdsAsync(south, "meters?contains=t"));
        Assert.Empty(await IdsAsync(south, "meters?contains=t&group=north"));
        Assert.Equal(1, (await south.GetAsync("meter-conditions")).Number("silent"));
    }

    [Fact]
    public async Task Unusual_use_is_told_by_group_and_names_no_meter()
    {
        var told = Assert.Single(await _api.ListAsync("notifications?type=loadforecast.use.unusual"));

        Assert.Equal(
            [("north", 1, 0), ("south", 0, 1)],
            told.Items("data.items")
                .Select(item => (item.Text("groupId"), (int)item.Number("above"), (int)item.Number("below")))
                .Order()
        );
        Assert.InRange((await _api.GetAsync("meters/Burst")).Number("useRatio"), 3, 5);
    }

    [Fact]
    public async Task An_event_is_unsettled_from_its_end_until_its_readings_have_come()
    {
        async Task<string> CallAsync(string meterId, int day) =>
            (
                await _api.PostAsync(
                    "events",
                    new
                    {
                        meterId,
                        start = UnixTime.Format(Files.Day(day + 0.5)),
                        end = UnixTime.Format(Files.Day(day + 0.625)),
                    }
                )
            ).Text("id");
        var unread = await CallAsync("quiet-3", Today - 2);
        await CallAsync("steady", Today - 3);
        await CallAsync("steady", Today + 2);

        await Eventually.GetAsync(
            () => IdsAsync(_api, "events?unsettled=true"),
            ids => ids.Count == 1,
            "the read event to become final"
        );

        Assert.Equal([unread], await IdsAsync(_api, "events?unsettled=true"));
    }

    [Fact]
    public async Task A_caller_is_told_the_operations_that_admit_it()
    {
        var caller = await (await _api.WithNewKeyAsync(["read", "operate"], ["south"])).GetAsync("caller");
        var operations = caller.Items("operations").Select(name => name.GetString()).ToHashSet();

        Assert.Equal("groups", caller.Text("limit"));
        Assert.Superset(new HashSet<string?> { "ListMeters", "CreateEvent", "GetHealth" }, operations);
        Assert.Empty(operations.Intersect(["CreateUpload", "DeleteMeter", "PutProgram", "RetryFailed"]));
    }

    [Fact]
    public async Task A_planned_move_shows_on_its_meter_but_not_to_a_limited_key()
    {
        var at = Files.Day(Today + 30);
        await _api.OkAsync("PUT", "meters/retired", new { group = "east", validFrom = UnixTime.Format(at) });
        await _api.SettleAsync();

        var move = Assert.Single((await _api.GetAsync("meters/retired")).Items("moves"));

        Assert.Equal((at, "north", "east"), (move.Time("at"), move.Text("fromGroup"), move.Text("toGroup")));
        var east = await _api.WithNewKeyAsync(["read"], ["east"]);
        Assert.DoesNotContain("north", await east.TextAsync("meters/retired", "application/json"));
    }

    private static async Task<List<string>> IdsAsync(ApiClient api, string path) =>
        (await api.ListAsync(path)).ConvertAll(item => item.Text("id"));

    public sealed class Fleet : SharedService
    {
        public override async ValueTask InitializeAsync()
        {
            await base.InitializeAsync();
            var home = Files.Home(0);
            string Until(string id, int daysAgo) => Files.Rows(id, Today - 45, Today - daysAgo, home);
            string LastDay(string id, double factor) => Files.Rows(id, Today - 1, Today, hour => factor * home(hour));

            await Api.UploadAsync(
                "meters",
                "meter_id,group,active_to\nBurst,north,\nsteady,north,\nquiet-3,north,\nempty,south,\nquiet-10,south,\n"
                    + $"retired,north,{UnixTime.Format(Files.Day(Today - 20))}\n"
            );
            await Api.IngestAsync(
                "readings",
                Files.Header
                    + Until("Burst", 1)
                    + Until("steady", 1)
                    + Until("empty", 1)
                    + Until("quiet-3", 3)
                    + Until("quiet-10", 10)
                    + Until("retired", 20)
            );
            await Api.IngestAsync(
                "readings",
                Files.Header + LastDay("Burst", 4) + LastDay("steady", 1) + LastDay("empty", 0.1)
            );
        }
    }
}
