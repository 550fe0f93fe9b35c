using LoadForecast.Cli.Demo;
using LoadForecast.Storage;
using LoadForecast.Storage.Tables;
using LoadForecast.Storage.Work;

namespace LoadForecast.EndToEnd.Tests.Faults;

public class BatchFaultTests
{
    private static readonly (string Kind, string Text)[] Fleet = Files.Of(new GeneratedFleet(6, 3600), 60);

    [Fact]
    public async Task Work_that_always_fails_is_poisoned_and_explained_spares_its_batch_and_is_retried_by_one_call()
    {
        await using var service = await TestService.StartAsync();
        await service.Api.UploadAsync(Fleet);
        await service.Api.SettleAsync();
        var clean = await Outcome.OfAsync(service.Api);
        var cohorts = service.Account.Table(StorageNames.CohortsTable);
        var sound = await cohorts.GetAsync("0000000", $"r-202402-{RowKeys.Of("home-004")}", default);
        await cohorts.TryWriteAsync(RowWrite.Put(sound.Partition, sound.Key, sound.Data[..40]), default);

        await service.Api.UploadAsync("meters", "meter_id,model\nhome-003,lasso\nhome-004,lasso\n");
        var status = await service.Api.SettleAsync(failed: 1);

        Assert.Equal(["fit"], status.Items("failures").Select(failure => failure.Text("stage")));
        Assert.All(status.Items("failures"), failure =>
            Assert.Contains("Meter home-004: A stored month of readings is damaged", failure.Text("reason"))
        );
        var poison = service.Account.Queue(StorageNames.PoisonOf(StorageNames.ForecastQueue));
        Assert.Equal(
            WorkKey.Forecast(0),
            WorkMessage.Decode(Assert.Single((await poison.PeekMessagesAsync(32)).Value).MessageText)
        );
        Assert.Equal("lasso", (await service.Api.GetAsync("meters/home-003/forecast")).Text("model"));
        Assert.Contains("failed on attempt 5", service.Log.ToString());
        Assert.DoesNotContain("home-004", service.Log.ToString());

        await cohorts.TryWriteAsync(RowWrite.Put(sound.Partition, sound.Key, sound.Data), default);
        Assert.Equal(1, (await service.Api.PostAsync("retries")).Number("retried"));
        await service.Api.SettleAsync();

        Assert.Equal("lasso", (await service.Api.GetAsync("meters/home-004/forecast")).Text("model"));
        Assert.Empty((await poison.PeekMessagesAsync(32)).Value);
        await service.Api.IngestAsync("meters", "meter_id,model\nhome-003,\nhome-004,\n");
        Assert.Equal(clean, await Outcome.OfAsync(service.Api));
    }

    [Fact]
    public async Task A_meter_deleted_while_it_is_being_fitted_stays_deleted_and_its_partner_carries_on()
    {
        await using var service = await TestService.StartStorageAsync();
        await using var proxy = await StorageProxy.StartAsync(service.ConnectionString);
        await service.StartHostAsync([], connectionString: proxy.ConnectionString);
        await service.Api.UploadAsync(Fleet);
        await service.Api.SettleAsync();
        Assert.All((await service.Api.GetAsync("meters/home-002/model")).Items("pairings"), pairing =>
            Assert.Equal("home-001", pairing.Text("partnerId"))
        );

        // An earlier event calls for a refit, whose batch of writes is held back until the meter is gone.
        var (writing, deleted) = (new TaskCompletionSource(), new TaskCompletionSource());
        proxy.Handle = async (context, forward) =>
        {
            await (
                context.Request.Path.Value.EndsWith("$batch", StringComparison.Ordinal) && writing.TrySetResult()
                    ? deleted.Task
                    : Task.CompletedTask
            );
            await StorageProxy.PassAsync(context, forward);
        };
        var earlier = ("events", "start,end,strategy,group\n2024-02-20T03:00:00Z,2024-02-20T04:00:00Z,test,all\n");
        await service.Api.UploadAsync([earlier]);
        await writing.Task.WaitAsync(TimeSpan.FromMinutes(2));
        await service.Api.OkAsync("DELETE", "meters/home-001");
        deleted.SetResult();

        var status = await service.Api.SettleAsync();
        Assert.Equal((5, 5), (status.Number("meters"), status.Number("forecasts")));
        foreach (var route in (string[])["", "/readings", "/forecast", "/model"])
        {
            await service.Api.RefusedAsync(404, "meter-not-found", "GET", $"meters/home-001{route}");
        }

        await using var without = await TestService.StartAsync();
        static string Without(string csv) =>
            string.Join(
                '\n',
                csv.Split('\n').Select(line => string.Join(',', line.Split(',').Where((_, at) => at != 1)))
            );
        await without.Api.UploadAsync([
            ("meters", string.Join('\n', Fleet[0].Text.Split('\n').Where((_, at) => at != 1))),
            Fleet[1],
            Fleet[2],
            earlier,
            ("readings", Without(Fleet[3].Text)),
        ]);
        await without.Api.SettleAsync();
        Assert.Equal(await Outcome.OfAsync(without.Api), await Outcome.OfAsync(service.Api));
        await service.StopHostAsync();
    }
}
