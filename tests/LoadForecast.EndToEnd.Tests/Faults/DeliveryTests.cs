using System.Text;
using LoadForecast.Functions.Operations;
using LoadForecast.Storage;
using LoadForecast.Storage.Uploads;
using LoadForecast.Storage.Work;
using Microsoft.Extensions.DependencyInjection;

namespace LoadForecast.EndToEnd.Tests.Faults;

public class DeliveryTests
{
    [Fact]
    public async Task Two_hosts_share_each_stage_and_give_the_results_of_one_though_messages_are_doubled_reordered_or_plain()
    {
        WorkKind[] stages = [WorkKind.Ingest, WorkKind.Forecast, WorkKind.Totals];
        var hosts = new TwoHosts(stages);
        await using var service = await TestService.StartStorageAsync();
        await service.StartHostAsync([CleanRun.InBranches], services => hosts.Watch(services, 1));
        await service.StartHostAsync([CleanRun.InBranches], services => hosts.Watch(services, 2));
        var functions = ActivatorUtilities.CreateInstance<PipelineFunctions>(service.Get<IServiceProvider>());
        await service.Api.UploadAsync(CleanRun.Uploads[..^1]);
        await service.DropAsync("readings/fleet.csv", new BinaryData(CleanRun.Uploads[^1].Text));
        var blob = service.Account.Container(StorageNames.Inbox).GetBlobClient("readings/fleet.csv");

        var events = Task.WhenAll(functions.IngestBlob(blob, default), functions.IngestBlob(blob, default));
        for (var round = 0; round < 6; round++, await Task.Delay(500))
        {
            foreach (
                var key in new[]
                {
                    WorkKey.Totals,
                    WorkKey.TotalsBranch(1),
                    new WorkKey(WorkKind.Pair, "1"),
                    WorkKey.Forecast(1),
                    WorkKey.Forecast(0),
                    WorkKey.Forecast(0),
                }
            )
            {
                var message = WorkMessage.Encode(key);
                await service
                    .Account.Queue(key.Queue())
                    .SendMessageAsync(
                        round % 2 == 0 ? message : Encoding.UTF8.GetString(Convert.FromBase64String(message))
                    );
            }
        }

        await events;
        await service.Api.SettleAsync();
        await functions.IngestBlob(blob, default);

        await CleanRun.AssertSameAsync(service.Api);
        Assert.Equal(4, (await service.Api.ListAsync("uploads")).Count);
        Assert.All(stages, stage => Assert.Equal([1, 2], hosts.Of(stage)));
        Assert.DoesNotContain("Error", service.Log.ToString());
    }

    [Fact]
    public async Task An_old_file_that_is_read_after_its_correction_does_not_undo_it()
    {
        // No host yet: the old file is written first, and its correction is ingested first.
        await using var service = await TestService.StartStorageAsync();
        await service.Account.OpenAsync();
        await service.DropAsync("readings/old.csv", new BinaryData(Files.Header + Files.Rows("home", 0, 3, _ => 9)));
        await Task.Delay(TimeSpan.FromSeconds(1.1));
        await service.DropAsync(
            "readings/correction.csv",
            new BinaryData(Files.Header + Files.Rows("home", 1, 2, _ => 2))
        );
        var inbox = new Inbox(service.Account, new UploadStore(service.Account), TimeProvider.System);
        var ledger = new WorkLedger(service.Account, TimeProvider.System, TimeSpan.FromHours(1));
        var old = WorkKey.Ingest((await inbox.NoticeAsync("readings/old.csv", default)).Id);
        await ledger.RecordAsync(old, default);
        var held = await ledger.ClaimAsync(old, default);

        await service.StartHostAsync([]);
        await Eventually.GetAsync(
            () => service.Api.ListAsync("uploads"),
            uploads => uploads.Select(upload => upload.Text("state")).SequenceEqual(["ingested", "pending"]),
            "the correction alone",
            everyMilliseconds: 150
        );

        // Given back in plain text, with no other message for it.
        await service
            .Account.Table(StorageNames.WorkTable)
            .UpdateAsync<WorkItem>(
                "work",
                old.RowKey(),
                _ => held with { Holder = null, HeldUntil = null, QueuedAt = DateTimeOffset.MaxValue.AddDays(-1) },
                default
            );
        await service
            .Account.Queue(old.Queue())
            .SendMessageAsync($$"""{"kind":"ingest","subject":"{{old.Subject}}"}""");
        await service.Api.SettleAsync();

        var points = (await service.Api.GetAsync("meters/home/readings")).Items("points");
        Assert.Equal(
            Enumerable.Range(0, 72).Select(hour => hour / 24 == 1 ? 2.0 : 9.0),
            points.Select(point => point.Number("kwh"))
        );
    }
}
