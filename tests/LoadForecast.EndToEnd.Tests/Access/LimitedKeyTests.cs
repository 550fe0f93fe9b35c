using System.Text.Json;
using LoadForecast.Cli.Demo;

namespace LoadForecast.EndToEnd.Tests.Access;

/// <summary>
/// Nine generated homes in three groups, and a key with every scope but admin for the group <c>south</c>: homes 2, 5
/// and 8.
/// </summary>
public sealed class SouthService : SharedService
{
    internal ApiClient South { get; private set; }

    public override async ValueTask InitializeAsync()
    {
        await base.InitializeAsync();
        await Api.UploadAsync(Files.Of(new GeneratedFleet(9, 3600), 60));
        await Api.SettleAsync();
        South = await Api.WithNewKeyAsync(["read", "upload", "operate"], ["south"]);
    }
}

public class LimitedKeyTests(SouthService shared) : IClassFixture<SouthService>
{
    private static readonly string[] Own = ["home-002", "home-005", "home-008"];

    private readonly ApiClient _all = shared.Api;
    private readonly ApiClient _south = shared.South;

    [Fact]
    public async Task Lists_totals_and_exports_hold_its_own_meters_alone()
    {
        Assert.Equal(Own, (await _south.ListAsync("meters?limit=2")).Select(meter => meter.Text("id")));
        Assert.Equal(Own, (await _south.ListAsync("meters?group=all&prefix=home")).Select(meter => meter.Text("id")));
        Assert.Empty(await _south.ListAsync("meters?group=north"));
        Assert.Equal(["south"], (await _south.ListAsync("groups")).Select(group => group.Text("id")));
        Assert.Equal(
            Own,
            (await _south.TextAsync("forecasts?hours=1")).Trim().Split('\n').Skip(1).Select(line => line.Split(',')[0])
        );
        Assert.Single((await _south.TextAsync("forecasts?group=north")).Trim().Split('\n'));

        var status = await _south.GetAsync("status");
        Assert.Equal(
            (3, 3, JsonValueKind.Null),
            (status.Number("meters"), status.Number("forecasts"), status.At("training").ValueKind)
        );
    }

    [Fact]
    public async Task On_every_route_what_belongs_to_others_answers_just_as_what_does_not_exist()
    {
        var upload = (await _all.ListAsync("uploads"))[^1].Text("id");
        Dictionary<string, (string[] Others, string Absent)> ids = new()
        {
            ["meters"] = (["home-001"], "home-999"),
            ["groups"] = (["north", "all"], "nowhere"),
            ["uploads"] = ([upload], new string('0', upload.Length)),
        };
        var routes = FunctionAppTests
            .Routes.Where(route => route.Route.Contains("{id}") && ids.ContainsKey(route.Route.Split('/')[0]))
            .ToList();

        Assert.True(routes.Count >= 8);
        foreach (var (method, route) in routes)
        {
            async Task<string> AnswerAsync(string id)
            {
                var path = $"{route.Replace("{id}", id)}?start=2024-03-02T17:00:00Z&end=2024-03-02T19:00:00Z";
                using var response = await _south.SendAsync(
                    method,
                    path,
                    method == "PUT" ? new { group = "south" } : null
                );
                Assert.False(response.IsSuccessStatusCode, $"{method} {path}");
                return $"{response.Headers.RetryAfter} {await response.Content.ReadAsStringAsync()}";
            }

            var (others, absent) = ids[route.Split('/')[0]];
            foreach (var id in others)
            {
                Assert.Equal(await AnswerAsync(absent), await AnswerAsync(id));
            }
        }

        Assert.Equal("north", (await _all.GetAsync("meters/home-001")).Text("group"));
    }

    [Fact]
    public async Task A_partner_in_another_group_is_not_named()
    {
        Assert.Contains("home-001", await _all.TextAsync("meters/home-002/model", "application/json"));

        foreach (var route in (string[])["", "/model", "/forecast"])
        {
            Assert.DoesNotContain("home-001", await _south.TextAsync($"meters/home-002{route}", "application/json"));
        }
    }

    [Theory]
    [InlineData(
        "readings",
        "meter_id,timestamp,kwh\nhome-002,2024-03-01T00:00:00Z,9\n{0},2024-03-01T00:00:00Z,9\nhome-002,2024-03-01T01:00:00Z,9\n{0},2024-03-01T01:00:00Z,9\n"
    )]
    [InlineData("meters", "meter_id,group\n{0},south\n")]
    [InlineData("events", "start,end,strategy,meter_id\n2024-02-20T03:00:00Z,2024-02-20T04:00:00Z,test,{0}\n")]
    public async Task A_file_that_names_another_meter_is_rejected_whole_in_the_same_words_whether_that_meter_exists_or_not(
        string kind,
        string file
    )
    {
        var before = await Outcome.OfAsync(_all);

        var others = await _south.IngestAsync(kind, file.Replace("{0}", "home-001"));
        var absent = await _south.IngestAsync(kind, file.Replace("{0}", "home-999"));

        Assert.Equal(("rejected", "meter-not-allowed"), (others.Text("state"), others.Text("reason.code")));
        Assert.Equal(absent.At("reason").ToString().Replace("home-999", "home-001"), others.At("reason").ToString());
        Assert.Equal(before, await Outcome.OfAsync(_all));
    }

    [Theory]
    [InlineData("weather", "timestamp,temperature_c\n2024-02-20T03:00:00Z,40\n")]
    [InlineData("weather", "timestamp,temperature_c,group\n2024-02-20T03:00:00Z,40,north\n")]
    [InlineData("events", "start,end,strategy,group\n2024-02-20T03:00:00Z,2024-02-20T04:00:00Z,test,all\n")]
    [InlineData("meters", "meter_id,group\nhome-002,north\n")]
    public async Task A_file_that_reaches_another_group_is_rejected(string kind, string file) =>
        Assert.Equal("group-not-allowed", (await _south.IngestAsync(kind, file)).Text("reason.code"));

    [Fact]
    public async Task It_changes_its_own_meters_sees_its_own_uploads_alone_and_moves_nothing_out()
    {
        var own = await _all.WithNewKeyAsync(["read", "upload", "operate"], ["south"]);

        var upload = await own.IngestAsync("readings", Files.Header + Files.Rows("home-005", 60, 61, _ => 1));

        Assert.Equal(
            ("ingested", Files.Day(61)),
            (upload.Text("state"), (await own.GetAsync("meters/home-005/forecast")).Time("origin"))
        );
        Assert.Equal([upload.Text("id")], (await own.ListAsync("uploads")).Select(each => each.Text("id")));
        Assert.Equal("flat", (await own.OkAsync("PUT", "meters/home-005", new { segment = "flat" })).Text("segment"));
        await own.RefusedAsync(403, "group-not-allowed", "PUT", "meters/home-005", new { group = "north" });
        await own.RefusedAsync(403, "group-not-allowed", "PUT", "meters/home-005", new { group = (string?)null });
        await own.RefusedAsync(403, "key-limited", "POST", "retries");
        await own.SettleAsync();
    }

    [Fact]
    public async Task A_meter_that_is_moved_away_is_gone_at_once()
    {
        var riverside = await _all.WithNewKeyAsync(["read"], ["riverside"]);
        await riverside.GetAsync("meters/home-003/forecast");

        await _all.OkAsync("PUT", "meters/home-003", new { group = "north" });

        await riverside.RefusedAsync(404, "meter-not-found", "GET", "meters/home-003/forecast");
        Assert.DoesNotContain("home-003", await riverside.TextAsync("forecasts"));
        await _all.SettleAsync();
    }
}
