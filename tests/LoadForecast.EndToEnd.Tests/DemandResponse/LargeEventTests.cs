using System.Net;
using LoadForecast.Storage.Work;
using static LoadForecast.EndToEnd.Tests.DemandResponse.Programme;

namespace LoadForecast.EndToEnd.Tests.DemandResponse;

public class LargeEventTests
{
    [Fact]
    public async Task The_queue_gives_the_answers_that_a_request_gives_and_follows_a_correction()
    {
        await using var service = await TestService.StartAsync();
        await service.Api.EnrolAsync("many", [.. Enumerable.Range(1, 5).Select(n => ($"m{n}", 2.0 * n))]);
        var route = $"events/{(await service.Api.GetAsync("events?limit=1")).Items("items")[0].Text("id")}";
        (string Path, string Type)[] asked =
        [
            ($"{route}/prediction", "application/json"),
            ($"{route}/settlement?baseline=high-4-of-5", "application/json"),
            ($"{route}/settlement", "text/csv"),
        ];
        var direct = await Task.WhenAll(asked.Select(each => service.Api.TextAsync(each.Path, each.Type)));
        await service.StopHostAsync();
        await service.StartHostAsync([("LargeEventMeters", "2")]);

        foreach (var ((path, type), expected) in asked.Zip(direct))
        {
            Assert.Equal(expected, await QueuedAsync(service.Api, path, type));
        }

        Assert.Equal(direct[2], await service.Api.TextAsync(asked[2].Path));
        await service.Api.IngestAsync("readings", Files.Header + Rows("m1", 40, 32, 33, _ => null));
        Assert.NotEqual(direct[2], await QueuedAsync(service.Api, asked[2].Path, asked[2].Type));

        await service.Api.OkAsync("DELETE", "meters/m3");
        Assert.DoesNotContain("m3", await QueuedAsync(service.Api, asked[2].Path, asked[2].Type));
    }

    [Fact]
    public async Task The_events_of_a_file_are_listed_latest_first_across_pages_and_found_and_deleted_singly()
    {
        await using var service = await TestService.StartAsync();
        var rows =
            from day in Enumerable.Range(10, 3)
            from meter in Enumerable.Range(0, 400)
            select $"{Start(day)},{End(day)},s,m{meter}\n";
        await service.Api.IngestAsync("events", "start,end,strategy,meter_id\n" + string.Concat(rows));

        var ids = (await service.Api.ListAsync("events?limit=170")).ConvertAll(each => each.Text("id"));
        await service.Api.OkAsync("DELETE", $"events/{ids[600]}");

        Assert.Equal(1200, ids.Distinct().Count());
        Assert.Equal(ids.OrderDescending(StringComparer.Ordinal), ids);
        Assert.Equal(Start(11), (await service.Api.GetAsync($"events/{ids[601]}")).Text("start"));
        Assert.Equal(399, (await service.Api.ListAsync($"events?from={Start(11)}&to={End(11)}")).Count);
    }

    [Fact]
    public async Task A_retention_deletes_the_kept_predictions_of_old_events_and_of_no_others()
    {
        var daysSince = (int)((DateTimeOffset.UtcNow.ToUnixTimeSeconds() - Files.Day(33)) / 86_400);
        await using var service = await TestService.StartAsync(("PredictionRetentionDays", $"{daysSince}"));
        var work = service.Get<WorkLedger>();
        await service.Api.EnrolAsync("kept", [("m", 5)]);
        string[] routes = [await service.Api.CallAsync(31, ["m"]), await service.Api.CallAsync(36, ["m"])];
        await Task.WhenAll(routes.Select(route => service.Api.GetAsync($"{route}/prediction")));

        await work.EnqueueAsync(WorkKey.Retention, default);
        await Eventually.GetAsync(() => work.FindAsync(WorkKey.Retention, default), item => item is null, "retention");

        var store = service.Get<Storage.Context.PredictionStore>();
        var kept = await Task.WhenAll(
            routes.Select(route => store.LoadAsync(route.Split('/')[1], "auto adaptive", ["m"], default))
        );
        Assert.Equal([0, 1], kept.Select(rows => rows.Count));
    }

    private static async Task<string> QueuedAsync(ApiClient api, string path, string type)
    {
        Task<HttpResponseMessage> AskAsync() => api.SendAsync("GET", path, null, ("Accept", type));
        using var first = await AskAsync();
        Assert.Equal(HttpStatusCode.Accepted, first.StatusCode);
        await OpenApi.ApiDescription.AssertDescribesAsync(first);

        using var last = await Eventually.GetAsync(
            AskAsync,
            answer => answer.StatusCode != HttpStatusCode.Accepted,
            "the report"
        );
        return await last.EnsureSuccessStatusCode().Content.ReadAsStringAsync();
    }
}
