using LoadForecast.Core.Network.Tree;
using LoadForecast.Core.Series;
using LoadForecast.Functions.Operations;
using LoadForecast.Functions.Work;
using LoadForecast.Storage.Access;
using LoadForecast.Storage.Context;
using LoadForecast.Storage.Tables;
using LoadForecast.Storage.Uploads;
using LoadForecast.Storage.Work;

namespace LoadForecast.EndToEnd.Tests;

public class RetentionTests
{
    [Fact]
    public async Task Nothing_is_deleted_by_default_and_only_what_is_old_once_a_retention_is_set()
    {
        var now = DateTimeOffset.UtcNow;
        var today = Math.Floor((now.ToUnixTimeSeconds() - Files.Start) / 86_400.0);
        var old = now.AddDays(-40);
        var oldId = RowKeys.NewestFirst(old) + "0";
        await using var service = await TestService.StartAsync();
        await service.Api.IngestAsync(
            "readings",
            Files.Header
                + Files.Rows("gone", 0, 2, Files.Home(0))
                + Files.Rows("kept", today - 200, today - 198, Files.Home(1))
                + Files.Rows("kept", today - 90, today - 88, Files.Home(1))
        );
        await service.Get<AuditLog>().SaveAsync(new AuditEntry(oldId, old, "settings", "POST", "/"), default);
        var upload = new UploadRecord(oldId, "old", UploadKind.Readings, "", old, []) { State = UploadState.Ingested };
        await service.Get<UploadStore>().AddAsync(upload, default);

        await service.Get<WorkLedger>().RecordAsync(WorkKey.Retention, default);
        await service.Get<WorkRunner>().RunAsync(WorkKey.Retention, default);
        Assert.Equal((2, 2, 48, 96), await CountsAsync(service.Api));

        await service.StopHostAsync();
        await service.StartHostAsync([
            ("AuditRetentionDays", "30"),
            ("UploadRetentionDays", "30"),
            ("ReadingRetentionDays", "100"),
        ]);
        await service.Get<Sweeper>().SweepAsync(default);

        await Eventually.GetAsync(() => CountsAsync(service.Api), counts => counts == (1, 1, 0, 48), "retention");
        await Eventually.GetAsync(
            () => service.Api.SettleAsync(),
            status => status.Number("forecasts") == 1,
            "the forecasts to follow"
        );
    }

    [Fact]
    public async Task Old_inputs_overrides_and_outlooks_go_but_what_may_still_hold_stays()
    {
        var now = DateTimeOffset.UtcNow;
        long DaysAgo(int days) => now.AddDays(-days).ToUnixTimeSeconds();
        await using var service = await TestService.StartAsync(
            ("ReadingRetentionDays", "100"),
            ("GroupForecastRetentionDays", "30")
        );
        var inputs = service.Get<InputStore>();
        var overrides = service.Get<OverrideStore>();
        await inputs.MergeAsync(
            [
                new(DaysAgo(300), "price", 1),
                new(DaysAgo(200), "price", 2),
                new(DaysAgo(10), "price", 3),
                new(DaysAgo(300), "plan", 4),
            ],
            stamp: 1,
            default
        );
        foreach (
            var (id, madeDaysAgo, endedDaysAgo) in (ValueTuple<string, int, int>[])
                [("a", 50, 40), ("b", 50, -1), ("c", 5, 40)]
        )
        {
            var made = new OverrideRecord(
                id,
                null,
                "all",
                DaysAgo(60),
                DaysAgo(endedDaysAgo),
                "A fair",
                "settings",
                now.AddDays(-madeDaysAgo)
            );
            await overrides.AddAsync(made with { Kw = 1 }, default);
        }

        var outlooks = service.Get<OutlookStore>();
        foreach (var days in (int[])[13, 15])
        {
            var kept = new KeptOutlook($"asked-{days}", new(0, "", 0), Outlook: null, now.AddDays(-days));
            await outlooks.SaveAsync(OutlookKind.Group, Quantity.Import, kept, default);
        }

        // The timer may have run the day's retention already, before anything was stored.
        await service.Get<WorkLedger>().EnqueueAsync(WorkKey.Retention, default);
        await service.RunTimerAsync();

        Assert.Equal(["b", "c"], (await service.Api.ListAsync("overrides")).Select(each => each.Text("id")));
        Assert.Equal("asked-13", (await outlooks.OfGroupsAsync(default).SingleAsync()).Id);
        var target = await inputs.LoadAsync([new MeterInfo("home")], GroupTree.Flat, default);
        var stored = target
            .For(new MeterInfo("home"))
            .SelectMany(input => input.Layers)
            .ToDictionary(series => series.Name);
        long DigestOf(InputSeries series) => series.Digest(0, DaysAgo(0));
        Assert.Equal(
            DigestOf(new InputSeries("price", [new(DaysAgo(200), "price", 2), new(DaysAgo(10), "price", 3)])),
            DigestOf(stored["price"])
        );
        Assert.Equal(DigestOf(new InputSeries("plan", [new(DaysAgo(300), "plan", 4)])), DigestOf(stored["plan"]));
    }

    private static async Task<(int Audit, int Uploads, int Gone, int Kept)> CountsAsync(ApiClient api) =>
        (
            (await api.ListAsync("audit")).Count,
            (await api.ListAsync("uploads")).Count,
            (await api.GetAsync("meters/gone/readings")).Items("points").Count,
            (await api.GetAsync("meters/kept/readings")).Items("points").Count
        );
}
