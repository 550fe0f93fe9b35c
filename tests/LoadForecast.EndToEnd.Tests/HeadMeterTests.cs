using System.Text.Json;
using LoadForecast.Core.Series;
using LoadForecast.EndToEnd.Tests.DemandResponse;

namespace LoadForecast.EndToEnd.Tests;

/// <summary>A feeder whose head meter reads 50 kW and whose two customers draw 20, beside a group that draws 5.</summary>
public sealed class HeadMeterService : SharedService
{
    private static int Month => DateTimeOffset.FromUnixTimeSeconds(Files.Day(35)).Month;

    public override async ValueTask InitializeAsync()
    {
        await base.InitializeAsync();
        await Api.UploadAsync(
            "network",
            "group,parent,capacity_kva,power_factor,months\nsub,,,,\nside,sub,,,\nempty,,10,1,\n"
                + $"feeder,sub,100,0.9,\nfeeder,sub,50,0.9,{Month}-{(Month % 12) + 1}\n"
        );
        await Api.UploadAsync("meters", "meter_id,group,role\nhead,feeder,head\n");
        await Api.UploadAsync("readings", Files.Header + Programme.Rows("head", 50, 0, 35, _ => null));
        await Api.EnrolAsync("feeder", [("c1", 12), ("c2", 8)]);
        await Api.EnrolAsync("side", [("s1", 5)], isCalled: false);
    }
}

public class HeadMeterTests(HeadMeterService shared) : IClassFixture<HeadMeterService>
{
    private readonly ApiClient _api = shared.Api;

    [Fact]
    public async Task A_head_meter_is_its_groups_forecast_and_history_and_is_counted_once()
    {
        var feeder = await _api.GetAsync("groups/feeder/forecast");
        var head = await MeanAsync("meters/head");

        Assert.Equal(head, await MeanAsync("groups/feeder"), 1e-3);
        Assert.Equal(head + await MeanAsync("groups/side"), await MeanAsync("groups/sub"), 1e-3);
        Assert.Equal(
            head - await MeanAsync("meters/c1") - await MeanAsync("meters/c2"),
            feeder.Items("remainder")[168].Number("kwh"),
            1e-3
        );
        Assert.Equal((2, 1), (feeder.Number("members.total"), feeder.Number("members.heads")));
        Assert.Equal(
            55,
            (await _api.GetAsync("groups/sub/readings")).Items("points").Average(hour => hour.Number("kwh")),
            0.5
        );
    }

    [Fact]
    public async Task A_head_meter_is_neither_planned_nor_settled()
    {
        var day = UnixTime.Format(Files.Day(36))[..10];
        var route = await _api.CallAsync(33, group: "feeder");

        var plan = await _api.PostAsync("dispatch-plans", new { group = "feeder", underCapacityOn = day });

        Assert.Equal((45, true), (plan.Number("risk.capacityKw"), plan.At("risk.over").GetBoolean()));
        Assert.DoesNotContain("\"head\"", plan.ToString());
        Assert.Equal(
            ["c1", "c2"],
            (await _api.GetAsync($"{route}/settlement")).Items("meters").Select(meter => meter.Text("meterId"))
        );
        await _api.SettleAsync();
    }

    [Fact]
    public async Task Days_that_are_over_are_marked_and_left_out_from_now_where_the_risk_is_unknown()
    {
        var first = (await _api.ListAsync("risks"))[0];
        var evening = await _api.GetAsync($"groups/feeder/risk?from={UnixTime.Format(Files.Day(36.75))}");
        var limited = await _api.WithNewKeyAsync(["read"], ["feeder"]);

        Assert.Equal(
            (45, true, true),
            (first.Number("capacityKw"), first.At("over").GetBoolean(), first.At("stale").GetBoolean())
        );
        Assert.Equal(24 * 5, first.Number("kwhAbove"), 20.0);
        Assert.Equal(6, evening.Items("days")[0].Number("hoursAbove"), 0.1);
        Assert.Equal(60, (await _api.ListAsync("risks?resolution=15min"))[0].Number("intervalMinutes"));
        await _api.RefusedAsync(400, "parameter-invalid", "GET", "groups/feeder/risk?resolution=day");
        Assert.Empty(await _api.ListAsync("risks?from=now"));
        Assert.Equal(["empty"], GroupsOf(await _api.ListAsync("risks/unknown")));
        Assert.Equal(["empty", "feeder"], GroupsOf(await _api.ListAsync("risks/unknown?from=now&limit=1")));
        Assert.Equal(["feeder"], GroupsOf(await limited.ListAsync("risks/unknown?from=now")));
    }

    [Fact]
    public async Task An_unmarked_head_meter_is_warned_of_until_it_is_marked_and_leaves_its_group_when_erased()
    {
        static double Both(int hour) => Files.Home(1)(hour) + Files.Home(2)(hour);
        await _api.UploadAsync("meters", "meter_id,group\nh1,street\nh2,street\nboth,street\n");
        await _api.IngestAsync(
            "readings",
            Files.Header
                + Files.Rows("h1", 28, 35, Files.Home(1))
                + Files.Rows("h2", 28, 35, Files.Home(2))
                + Files.Rows("both", 28, 35, Both)
        );
        Assert.Contains("role=head", (await _api.GetAsync("meters/both")).ToString());
        Assert.Contains("role=head", (await _api.GetAsync("groups/street/forecast")).ToString());

        await _api.RefusedAsync(400, "body-invalid", "PUT", "meters/both", new { role = "boss" });
        await _api.OkAsync("PUT", "meters/both", new { role = "head" });
        await _api.SettleAsync();
        Assert.DoesNotContain("role=head", (await _api.GetAsync("meters/both")).ToString());
        Assert.Equal(await MeanAsync("meters/both"), await MeanAsync("groups/street"), 1e-3);

        await _api.OkAsync("DELETE", "meters/both");
        await _api.SettleAsync();
        Assert.Equal(
            await MeanAsync("meters/h1") + await MeanAsync("meters/h2"),
            await MeanAsync("groups/street"),
            1e-3
        );
    }

    [Fact]
    public async Task A_transfer_moves_load_between_two_groups_for_its_hours_in_the_past_and_ahead()
    {
        static string Row(double from, double to) =>
            $"spur,right,{UnixTime.Format(Files.Day(from))},{UnixTime.Format(Files.Day(to))}\n";
        await _api.UploadAsync("network", "group,parent\nleft,\nright,\nspur,left\n");
        await _api.UploadAsync("meters", "meter_id,group\nl1,left\nr1,right\np1,spur\n");
        await _api.IngestAsync(
            "readings",
            Files.Header
                + Files.Rows("l1", 28, 35, _ => 1)
                + Files.Rows("r1", 28, 35, _ => 2)
                + Files.Rows("p1", 28, 35, _ => 4)
        );

        await _api.IngestAsync("network", "group,parent,valid_from,valid_to\n" + Row(28, 29) + Row(35.25, 35.5));

        Assert.Equal([5.0, 1, 1, 5], await HoursAsync("left/forecast", "meanKwh", 5, 6, 11, 12));
        Assert.Equal([2.0, 6, 6, 2], await HoursAsync("right/forecast", "meanKwh", 5, 6, 11, 12));
        Assert.Equal([6.0, 2], await HoursAsync("right/readings", "kwh", 23, 24));
        Assert.Equal([1.0, 5], await HoursAsync("left/readings", "kwh", 23, 24));
    }

    [Fact]
    public async Task A_meter_with_a_dated_move_counts_in_each_group_for_its_time_there()
    {
        await _api.UploadAsync("meters", "meter_id,group\nw1,west\ne1,east\nmover,west\n");
        await _api.IngestAsync(
            "readings",
            Files.Header
                + Files.Rows("w1", 28, 35, _ => 1)
                + Files.Rows("e1", 28, 35, _ => 2)
                + Files.Rows("mover", 28, 35, _ => 4)
        );
        var limited = await _api.WithNewKeyAsync(["read", "upload", "operate"], ["west", "east"]);
        var move = $"meter_id,group,valid_from\nmover,east,{UnixTime.Format(Files.Day(35.25))}\n";
        Assert.Equal("rejected", (await limited.IngestAsync("meters", move)).Text("state"));

        await _api.IngestAsync("meters", move);

        Assert.Equal([5.0, 1], await HoursAsync("west/forecast", "meanKwh", 5, 6));
        Assert.Equal([2.0, 6], await HoursAsync("east/forecast", "meanKwh", 5, 6));
        Assert.Equal([5.0], await HoursAsync("west/readings", "kwh", 0));

        await _api.OkAsync("PUT", "meters/mover", new { group = "east", validFrom = UnixTime.Format(Files.Day(29)) });
        await _api.SettleAsync();

        Assert.Equal([6.0], await HoursAsync("east/forecast", "meanKwh", 0));
        Assert.Equal([2.0, 6], await HoursAsync("east/readings", "kwh", 23, 24));
        Assert.Equal((await _api.ListAsync("meters")).Count, (await _api.GetAsync("status")).Number("meters"));
    }

    private static IEnumerable<string> GroupsOf(IEnumerable<JsonElement> items) =>
        items.Select(item => item.Text("groupId"));

    private async Task<List<double>> HoursAsync(string path, string name, params int[] hours)
    {
        var points = (await _api.GetAsync($"groups/{path}")).Items("points");
        return [.. hours.Select(hour => Math.Round(points[hour].Number(name), 2))];
    }

    private async Task<double> MeanAsync(string path) =>
        (await _api.GetAsync($"{path}/forecast")).Items("points")[0].Number("meanKwh");
}
