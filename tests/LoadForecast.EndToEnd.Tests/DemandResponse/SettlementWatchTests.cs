using System.Text.RegularExpressions;
using LoadForecast.Storage.Tables;
using LoadForecast.Storage.Work;

namespace LoadForecast.EndToEnd.Tests.DemandResponse;

public class SettlementWatchTests
{
    private const string Finals = "notifications?type=loadforecast.settlement.final";

    [Fact]
    public async Task While_one_meter_has_a_gap_only_that_meter_is_read_again_and_filling_it_makes_the_event_final()
    {
        await using var service = await TestService.StartStorageAsync();
        await using var proxy = await StorageProxy.StartAsync(service.ConnectionString);
        await service.StartHostAsync([], connectionString: proxy.ConnectionString);
        var work = service.Get<WorkLedger>();
        async Task WatchAsync()
        {
            await work.EnqueueAsync(WorkKey.WatchSettlements, default);
            await Eventually.GetAsync(
                () => work.FindAsync(WorkKey.WatchSettlements, default),
                item => item is null,
                "the watch"
            );
        }

        await service.Api.CallAsync(30, group: "all");
        var whole = Files.Rows("whole", 0, 35, _ => 1);
        await service.Api.IngestAsync(
            "readings",
            Files.Header + whole + Files.Rows("gap", 0, 35, hour => hour == (30 * 24) + 17 ? double.NaN : 1)
        );
        await WatchAsync();

        var passing = proxy.Handle;
        var monthsRead = new System.Collections.Concurrent.ConcurrentBag<string>();
        proxy.Handle = (context, forward) =>
        {
            monthsRead.Add(Regex.Match(context.Request.Path.Value, @"r-\d{6}-(\w+)").Groups[1].Value);
            return passing(context, forward);
        };
        await WatchAsync();

        Assert.Equal([RowKeys.Of("gap")], monthsRead.Where(key => key != "").Distinct());
        Assert.Empty(await service.Api.ListAsync(Finals));

        await service.Api.IngestAsync("readings", Files.Header + Files.Rows("gap", 30, 31, _ => 1));
        await WatchAsync();
        Assert.Single(await service.Api.ListAsync(Finals));
    }
}
