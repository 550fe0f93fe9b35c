using LoadForecast.Functions.Operations;
using LoadForecast.Functions.Work;
using LoadForecast.Storage.Access;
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

    private static async Task<(int Audit, int Uploads, int Gone, int Kept)> CountsAsync(ApiClient api) =>
        (
            (await api.ListAsync("audit")).Count,
            (await api.ListAsync("uploads")).Count,
            (await api.GetAsync("meters/gone/readings")).Items("points").Count,
            (await api.GetAsync("meters/kept/readings")).Items("points").Count
        );
}
