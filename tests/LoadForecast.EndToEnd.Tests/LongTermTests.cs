using System.Text.Json;
using LoadForecast.Core.Series;
using LoadForecast.Storage.Context;

namespace LoadForecast.EndToEnd.Tests;

/// <summary>Each test has groups of its own, whose meters use a steady load for 35 days.</summary>
public class LongTermTests(SharedService shared) : IClassFixture<SharedService>
{
    private const int Days = 35;

    private ApiClient Api => shared.Api;

    [Fact]
    public async Task A_homes_month_follows_new_days_and_corrections_and_is_erased_with_it()
    {
        async Task<JsonElement> MonthAsync() =>
            (await Api.GetAsync("meters/flat/long-term?months=1")).Items("months").Single();
        await SendAsync("block", "flat", kw: 1);
        var first = await MonthAsync();

        await Api.IngestAsync("readings", Files.Header + Files.Rows("flat", Days, Days + 1, _ => 1));
        var later = await MonthAsync();
        await Api.IngestAsync("readings", Files.Header + Files.Rows("flat", Days, Days + 1, _ => 1.5));
        var corrected = await MonthAsync();
        await Api.GetAsync("groups/block/long-term?months=1");
        await Api.OkAsync("DELETE", "meters/flat");
        var kept = shared.Service.Get<OutlookStore>();
        Assert.Null(await kept.FindAsync(OutlookKind.Meter, "flat", Quantity.Import, default));
        Assert.Null(await kept.FindAsync(OutlookKind.Group, "block", Quantity.Import, default));
        await SendAsync("block", "flat", kw: 2);

        var hours = (
            first.GetProperty("end").GetDateTimeOffset() - first.GetProperty("start").GetDateTimeOffset()
        ).TotalHours;
        Assert.Equal(hours, first.Number("meanKwh"), 0.05 * hours);
        Assert.Equal(24, later.Number("readKwh") - first.Number("readKwh"), 0.01);
        Assert.Equal(12, corrected.Number("readKwh") - later.Number("readKwh"), 0.01);
        Assert.Equal(2 * first.Number("readKwh"), (await MonthAsync()).Number("readKwh"), 0.01);
    }

    [Fact]
    public async Task Rated_groups_are_ranked_through_the_queue_and_a_limited_key_sees_its_own()
    {
        await Api.IngestAsync("network", "group,capacity_kw\nroomy,100\ntight,4\nempty,5\n");
        await SendAsync("roomy", "r1", kw: 10);
        await SendAsync("tight", "t1", kw: 10);
        using var limited = await Api.WithNewKeyAsync(["read"], ["roomy"]);

        var ranked = await Eventually.GetAsync(
            () => Api.ListAsync("risks/season"),
            list => list.TrueForAll(group => !group.GetProperty("pending").GetBoolean()),
            "the ranking"
        );

        ranked = ranked.FindAll(group => group.Text("groupId") != "lane");
        Assert.Equal(["tight", "roomy", "empty"], ranked.Select(group => group.Text("groupId")));
        Assert.InRange(ranked[0].Number("season.probability"), 0.8, 1);
        Assert.InRange(ranked[1].Number("season.headroomKw"), 80, 90);
        Assert.Contains(
            "without-weather",
            ranked[0].GetProperty("notes").EnumerateArray().Select(note => note.Text("code"))
        );
        Assert.Equal("roomy", (await limited.ListAsync("risks/season")).Single().Text("groupId"));
        await limited.RefusedAsync(404, "group-not-found", "GET", "groups/tight/long-term");
        await limited.RefusedAsync(
            404,
            "meter-not-found",
            "POST",
            "scenarios",
            new { group = "roomy", patterns = new[] { new { meterId = "t1", count = 1 } } }
        );
    }

    [Fact]
    public async Task A_scenario_stands_beside_the_groups_own_months_and_alters_nothing()
    {
        await Api.IngestAsync("network", "group,capacity_kw\nlane,30\n");
        await SendAsync("lane", "l1", kw: 10);
        var before = await Api.GetAsync("groups/lane/long-term?months=2");

        var answer = await Api.PostAsync(
            "scenarios",
            new
            {
                group = "lane",
                months = 2,
                addKw = 25,
            }
        );

        var (changed, baseline) = (answer.Items("months")[1], answer.Items("baseline.months")[1]);
        Assert.Equal(before.Items("months")[1].ToString(), baseline.ToString());
        Assert.Equal(25, changed.Number("peakKw.p50") - baseline.Number("peakKw.p50"), 0.01);
        Assert.Equal(
            (0, 1, 0),
            (baseline.Number("probability"), changed.Number("probability"), answer.Number("room.cars"))
        );
        Assert.Equal(before.ToString(), (await Api.GetAsync("groups/lane/long-term?months=2")).ToString());
        await Api.RefusedAsync(400, "body-invalid", "POST", "scenarios", new { group = "lane", cars = -1 });
        await Api.RefusedAsync(
            422,
            "scenario-lacks-data",
            "POST",
            "scenarios",
            new
            {
                group = "lane",
                months = 1,
                heatPumps = 1,
            }
        );
    }

    private async Task SendAsync(string group, string id, double kw)
    {
        await Api.UploadAsync("meters", $"meter_id,group\n{id},{group}\n");
        await Api.IngestAsync("readings", Files.Header + Files.Rows(id, 0, Days, _ => kw));
    }
}
