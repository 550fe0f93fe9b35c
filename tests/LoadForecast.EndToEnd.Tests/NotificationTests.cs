using System.Collections.Concurrent;
using System.Net;
using System.Text.Json;
using LoadForecast.EndToEnd.Tests.DemandResponse;
using LoadForecast.Storage.Work;
using Microsoft.AspNetCore.Http;

namespace LoadForecast.EndToEnd.Tests;

public class NotificationTests
{
    [Fact]
    public async Task Each_happening_is_told_once_in_order_and_only_to_keys_that_may_see_it()
    {
        await using var service = await TestService.StartAsync(("GroupsPerMessage", "1"));
        var api = service.Api;
        await api.EnrolAsync("north", [("secret-n", 10)]);
        await api.EnrolAsync("south", [("secret-s", 10)], isCalled: false);
        var south = await api.WithNewKeyAsync(["read"], ["south"]);
        var rejected = await api.IngestAsync("readings", Files.Header + "a,soon,1\n", "name=secret.csv");
        foreach (var capacity in (int[])[9, 8, 20])
        {
            await api.IngestAsync("network", $"group,capacity_kw\nnorth,{capacity}\n");
        }

        var work = service.Get<WorkLedger>();
        foreach (
            var repeat in (WorkKey[])
                [
                    WorkKey.WatchReadings,
                    WorkKey.WatchReadings,
                    WorkKey.WatchSettlements,
                    WorkKey.Ingest(rejected.Text("id")),
                ]
        )
        {
            await work.EnqueueAsync(repeat, default);
            await Eventually.GetAsync(() => work.FindAsync(repeat, default), item => item is null, "the work");
        }

        var all = await api.ListAsync("notifications?limit=4");
        JsonElement Only(string type) => Assert.Single(all, each => each.Text("type") == $"loadforecast.{type}");
        Assert.Equal(Enumerable.Range(1, all.Count), all.Select(each => int.Parse(each.Text("sequence"), null)));
        Assert.Equal(rejected.Text("id"), Only("upload.rejected").Text("data.uploadId"));
        Assert.Equal(
            (7, 7),
            (Only("risk.raised").Items("data.items").Count, Only("risk.cleared").Items("data.items").Count)
        );
        Assert.Equal(5, Only("settlement.final").Items("data.items").Count);
        Assert.Contains("south", all.Last(each => each.Text("type") == "loadforecast.readings.stopped").ToString());
        Assert.DoesNotContain("secret", string.Concat(all));

        var own = await south.ListAsync("notifications");
        Assert.Equal(
            ["loadforecast.forecast.renewed", "loadforecast.readings.stopped"],
            own.Select(each => each.Text("type")).Distinct().Order()
        );
        Assert.DoesNotMatch("north|\"all\"", string.Concat(own));
    }

    [Fact]
    public async Task A_fleet_in_many_groups_makes_a_handful_and_all_reach_a_topic_that_was_down()
    {
        var received = new ConcurrentQueue<JsonElement>();
        var refusals = 4;
        await using var topic = await LoopbackServer.StartAsync(async context =>
        {
            if (context.Request.Headers["aeg-sas-key"] != "topic-key" || Interlocked.Decrement(ref refusals) >= 0)
            {
                context.Response.StatusCode = (int)HttpStatusCode.ServiceUnavailable;
                return;
            }

            Array.ForEach(await context.Request.ReadFromJsonAsync<JsonElement[]>(), received.Enqueue);
        });
        await using var service = await TestService.StartAsync(
            ("NotificationTopic", $"{topic.Url}/api/events"),
            ("NotificationTopicKey", "topic-key")
        );
        var meters = Enumerable.Range(0, 120).ToList();

        await service.Api.IngestAsync("meters", "meter_id,group\n" + string.Concat(meters.Select(n => $"m{n},g{n}\n")));
        await service.Api.IngestAsync(
            "readings",
            Files.Header + string.Concat(meters.Select(n => Files.Rows($"m{n}", 0, 2, _ => 1)))
        );

        var listed = await service.Api.ListAsync("notifications");
        await Eventually.TrueAsync(() => received.Count >= listed.Count, "the topic to get them all");
        static string Essence(JsonElement each) =>
            $"{each.Text("specversion")} {each.Text("id")} {each.Text("type")} {each.At("data")}";
        Assert.InRange(listed.Count, 3, 5);
        Assert.Equal(listed.Select(Essence), received.Take(listed.Count).Select(Essence));
        Assert.DoesNotContain("topic-key", service.Log.ToString());
    }
}
