using System.Text.Json;
using LoadForecast.Core.Series;
using LoadForecast.EndToEnd.Tests.DemandResponse;
using static LoadForecast.EndToEnd.Tests.DemandResponse.Programme;

namespace LoadForecast.EndToEnd.Tests.Programs;

public class EventLifeTests(ProgramService shared) : IClassFixture<ProgramService>
{
    private readonly ApiClient _api = shared.Api;

    [Fact]
    public async Task Identical_requests_at_once_make_one_event()
    {
        var routes = await Task.WhenAll(Enumerable.Range(0, 10).Select(_ => _api.CallAsync(50, ["n1", "n2"])));

        Assert.Single(routes.Distinct());
        Assert.Single(await _api.ListAsync($"events?from={Start(50)}&to={End(50)}"));
    }

    [Fact]
    public async Task An_event_that_is_moved_keeps_its_id_and_is_listed_at_its_new_time_and_its_old_time_is_free()
    {
        var route = await _api.CallAsync(51, ["n1"]);

        var moved = await _api.OkAsync(
            "PATCH",
            route,
            new
            {
                start = Start(54),
                end = End(54),
                strategy = "mild",
            }
        );

        Assert.Equal([moved.Text("id")], (await _api.ListAsync($"events?from={Start(54)}&to={End(54)}")).Texts("id"));
        Assert.Empty(await _api.ListAsync($"events?from={Start(51)}&to={End(51)}"));
        Assert.NotEqual(route, await _api.CallAsync(51, ["n1"]));
        Assert.Equal(
            (Start(54), "mild"),
            ((await _api.GetAsync(route)).Text("start"), moved.Items("targets")[0].Text("strategy"))
        );
    }

    [Fact]
    public async Task An_event_that_was_ended_early_settles_its_own_hours_and_a_file_does_not_undo_that()
    {
        var route = await _api.CallAsync(14, group: "south");
        await _api.OkAsync("PATCH", route, new { end = UnixTime.Format(Files.Day(14.75)) });

        await _api.IngestAsync("events", $"start,end,strategy,group\n{Start(14)},{End(14)},deep,south\n");

        Assert.Equal(9, (await _api.GetAsync($"{route}/settlement")).Number("total.reductionKwh"), 0.7);
    }

    [Fact]
    public async Task A_cancelled_event_stays_on_record_and_frees_its_meters_and_each_change_is_told()
    {
        var route = await _api.CallAsync(55, group: "north");
        await _api.OkAsync("PATCH", route, new { strategy = "mild" });
        await _api.OptOutAsync(route, "n2");

        var cancelled = await _api.OkAsync("PATCH", route, new { cancelled = true });

        var told = (await _api.ListAsync("notifications")).Where(each =>
            each.ToString().Contains(cancelled.Text("id"), StringComparison.Ordinal)
        );
        Assert.Equal(
            ["created", "amended", "optout", "cancelled"],
            told.Texts("type").Select(type => type.Split('.')[^1])
        );
        Assert.Equal("cancelled", cancelled.Text("state"));
        Assert.Empty(await _api.CalledAsync(route));
        Assert.Equal(3, (await PlanAsync(55)).Items("meters").Count);
    }

    [Fact]
    public async Task A_household_sees_only_its_own_part_and_can_opt_out_until_the_event_ends()
    {
        var coming = await _api.CallAsync(56, group: "north");
        var past = await _api.CallAsync(18, group: "north");
        var home = await _api.WithKeyForAsync(["read"], meters: ["n3"]);

        await home.OptOutAsync(coming, "n3");

        Assert.Equal(["n1", "n2"], await _api.CalledAsync(coming));
        Assert.Equal(
            ["n3"],
            (await home.ListAsync("events")).SelectMany(called => called.Items("targets")).Texts("meterId").Distinct()
        );
        Assert.Equal(8, (await home.GetAsync($"{past}/settlement")).Number("total.reductionKwh"), 0.7);
        await home.RefusedAsync(
            404,
            "meter-not-found",
            "POST",
            $"{coming}/opt-outs",
            new { meterIds = new[] { "n1" } }
        );
        await home.RefusedAsync(409, "event-ended", "POST", $"{past}/opt-outs", new { meterIds = new[] { "n3" } });
        await home.RefusedAsync(403, "scope-missing", "PATCH", coming, new { cancelled = true });
        await (await _api.WithNewKeyAsync(["read"])).RefusedAsync(
            403,
            "scope-missing",
            "POST",
            $"{coming}/opt-outs",
            new { meterIds = new[] { "n1" } }
        );
    }

    [Fact]
    public async Task Events_are_listed_by_meter_and_by_group()
    {
        string[] routes =
        [
            await _api.CallAsync(72, group: "all"),
            await _api.CallAsync(71, ["s2"]),
            await _api.CallAsync(70, group: "north"),
        ];
        async Task<IEnumerable<string>> ListedAsync(string filter) =>
            (await _api.ListAsync($"events?from={Start(70)}&to={End(72)}&limit=1&{filter}"))
                .Texts("id")
                .Select(id => $"events/{id}");

        Assert.Equal([routes[0], routes[2]], await ListedAsync("meterId=n1"));
        Assert.Equal([routes[0], routes[1]], await ListedAsync("group=south"));
    }

    [Fact]
    public async Task A_key_for_one_group_cannot_amend_an_event_that_calls_another_too()
    {
        var route = await _api.CallAsync(73, ["n1", "s1"]);

        await (await _api.WithNewKeyAsync(["operate"], ["south"])).RefusedAsync(
            403,
            "key-limited",
            "PATCH",
            route,
            new { cancelled = true }
        );
    }

    [Fact]
    public async Task A_plan_is_refused_once_its_meters_have_been_called_or_its_time_has_passed()
    {
        var plan = await PlanAsync(57);
        await _api.CallAsync(57, ["n1"]);
        var overnight = new
        {
            start = Start(34),
            end = End(34),
            meterId = "n1",
            plannedAt = Start(33),
        };

        await _api.RefusedAsync(409, "plan-outdated", "POST", "events", plan.At("event"));
        await _api.RefusedAsync(409, "plan-expired", "POST", "events", overnight);
        Assert.Contains("window-over", (await PlanAsync(34)).Items("notes").Texts("code"));
    }

    [Fact]
    public async Task A_kept_prediction_and_a_final_settlement_stay_when_homes_and_history_come_and_the_strategy_is_restated()
    {
        await _api.EnrolAsync("west", [("w1", 4)]);
        await _api.IngestAsync("meters", "meter_id,group\nw2,west\nw3,west\n");
        await _api.IngestAsync(
            "readings",
            Files.Header + Rows("w2", 4, 33, 35, _ => null) + Rows("w3", 4, 34, 35, _ => null)
        );
        var route = await _api.CallAsync(30, group: "west");
        var kept = await _api.GetAsync($"{route}/prediction");

        await _api.IngestAsync("readings", Files.Header + Rows("w2", 4, 0, 33, TrialOn));
        await _api.CallAsync(30, group: "west", strategy: "mild");

        var settled = await _api.GetAsync($"{route}/settlement");
        Assert.Equal(kept.ToString(), (await _api.GetAsync($"{route}/prediction")).ToString());
        Assert.Equal(["w1", "w2"], settled.Items("meters").Texts("meterId"));
        Assert.False(settled.At("provisional").GetBoolean());
    }

    [Fact]
    public async Task An_estimate_settles_provisionally_until_the_same_value_is_read()
    {
        await _api.EnrolAsync("east", [("e1", 4)], isCalled: false);
        var route = await _api.CallAsync(29, ["e1"]);
        async Task<bool> IsProvisionalAfterAsync(string status)
        {
            await _api.IngestAsync(
                "readings",
                $"meter_id,timestamp,kwh,status\ne1,{Start(29)},2,{status}\n",
                "interval=60"
            );
            return (await _api.GetAsync($"{route}/settlement")).At("provisional").GetBoolean();
        }

        Assert.True(await IsProvisionalAfterAsync("Estimated"));
        Assert.False(await IsProvisionalAfterAsync("Actual"));
    }

    private Task<JsonElement> PlanAsync(int day) =>
        _api.PostAsync(
            "dispatch-plans",
            new
            {
                start = Start(day),
                end = End(day),
                targetKw = 99,
                group = "north",
            }
        );
}
