using LoadForecast.EndToEnd.Tests.DemandResponse;
using LoadForecast.Storage.Work;
using static LoadForecast.EndToEnd.Tests.DemandResponse.Programme;

namespace LoadForecast.EndToEnd.Tests.Access;

/// <summary>A limited caller learns and changes nothing of a neighbour, or of a meter that has left its groups.</summary>
public class NeighbourTests(SharedService shared) : IClassFixture<SharedService>
{
    private readonly ApiClient _api = shared.Api;

    [Fact]
    public async Task A_past_event_that_called_a_meter_which_has_since_left_cannot_be_deleted_or_restated()
    {
        await _api.EnrolAsync("street", [("stays", 2), ("leaves", 2)], isCalled: false);
        var street = await _api.WithNewKeyAsync(["read", "operate", "upload"], ["street"]);
        var route = await street.CallAsync(20, group: "street");
        await _api.OkAsync("PUT", "meters/leaves", new { group = "elsewhere" });

        await street.RefusedAsync(403, "key-limited", "DELETE", route);
        await street.RefusedAsync(
            403,
            "key-limited",
            "POST",
            "events",
            new
            {
                start = Start(20),
                end = End(20),
                group = "street",
                strategy = "mild",
            }
        );
        var file = await street.IngestAsync("events", $"start,end,strategy,group\n{Start(20)},{End(20)},mild,street\n");

        Assert.Equal("group-not-allowed", file.Text("reason.code"));
        Assert.Equal(
            ["deep", "deep"],
            (await _api.GetAsync($"{route}/settlement")).Items("meters").Select(meter => meter.Text("strategy"))
        );
    }

    [Fact]
    public async Task An_event_that_starts_after_a_meter_has_left_is_the_keys_own()
    {
        await _api.IngestAsync("meters", "meter_id,group\nkept,lane\nlost,lane\n");
        await _api.OkAsync("PUT", "meters/lost", new { group = "elsewhere" });
        var lane = await _api.WithNewKeyAsync(["read", "operate"], ["lane"]);
        var tomorrow = (int)((DateTimeOffset.UtcNow.ToUnixTimeSeconds() - Files.Start) / 86_400) + 1;

        var route = await lane.CallAsync(tomorrow, group: "lane");
        await lane.OkAsync("DELETE", route);

        await _api.RefusedAsync(404, "event-not-found", "GET", route);
    }

    [Theory]
    [InlineData(1, false)]
    [InlineData(4, false)]
    [InlineData(5, true)]
    public async Task A_limited_caller_borrows_a_response_only_from_five_meters_or_more(int neighbours, bool borrows)
    {
        var group = $"close-{neighbours}";
        var ids = Enumerable.Range(0, neighbours).Select(number => $"{group}-{number}").ToArray();
        var trials = ids.SelectMany(id => TrialDays.Select(day => $"{Start(day)},{End(day)},{TrialOn(day)},{id}\n"));
        await _api.EnrolAsync(group, [($"{group}-new", 3)], isCalled: false);
        await _api.UploadAsync("meters", "meter_id,group\n" + string.Concat(ids.Select(id => $"{id},{group}\n")));
        await _api.UploadAsync("events", "start,end,strategy,meter_id\n" + string.Concat(trials));
        await _api.IngestAsync("readings", Files.Header + string.Concat(ids.Select(id => Rows(id, 2, 0, 35, TrialOn))));
        var key = await _api.PostAsync(
            "keys",
            new
            {
                name = "home",
                scopes = (string[])["read"],
                meters = (string[])[$"{group}-new"],
            }
        );
        var reduction = $"meters/{group}-new/reduction?start={Start(36)}&end={End(36)}&strategy=deep";
        var prediction = $"{await _api.CallAsync(37, [$"{group}-new"])}/prediction";

        using var byHousehold = await _api.WithKey(key.Text("key")).SendAsync("GET", reduction);
        var byGroup = await (await _api.WithNewKeyAsync(["read"], [group])).GetAsync(prediction);

        Assert.Equal(borrows, byHousehold.IsSuccessStatusCode);
        Assert.Equal(borrows ? 1 : 0, byGroup.Items("meters").Count);
        Assert.Contains("\"borrowed\"", (await _api.GetAsync(reduction)).ToString());
        Assert.Contains("\"borrowed\"", (await _api.GetAsync(prediction)).ToString());
    }

    [Fact]
    public async Task A_key_is_not_told_of_the_settlement_of_an_event_that_it_may_not_see()
    {
        await using var service = await TestService.StartAsync();
        await service.Api.IngestAsync("meters", "meter_id,group\nmover,first\n");
        await service.Api.OkAsync("PUT", "meters/mover", new { group = "second" });
        await service.Api.CallAsync(30, group: "first");
        await service.Api.IngestAsync("readings", Files.Header + Rows("mover", 2, 0, 35, _ => null));
        await Eventually.GetAsync(
            () => service.Get<WorkLedger>().FindAsync(WorkKey.WatchSettlements, default),
            work => work is null,
            "the watch"
        );
        const string Finals = "notifications?type=loadforecast.settlement.final";

        Assert.Single(await service.Api.ListAsync(Finals));
        Assert.Single(await (await service.Api.WithNewKeyAsync(["read"], ["first"])).ListAsync(Finals));
        Assert.Empty(await (await service.Api.WithNewKeyAsync(["read"], ["second"])).ListAsync(Finals));
    }
}
