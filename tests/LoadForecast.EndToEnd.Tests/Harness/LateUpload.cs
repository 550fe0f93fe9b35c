using System.Text;
using LoadForecast.Storage.Uploads;
using LoadForecast.Storage.Work;

namespace LoadForecast.EndToEnd.Tests.Harness;

internal static class LateUpload
{
    /// <summary>Lets the service read only now a file that it accepted at an earlier time.</summary>
    /// <returns>The upload's record, once nothing is pending.</returns>
    public static async Task<System.Text.Json.JsonElement> IngestLateAsync(
        this TestService service,
        DateTimeOffset acceptedAt,
        UploadKind kind,
        string text
    )
    {
        var then = new Microsoft.Extensions.Time.Testing.FakeTimeProvider(acceptedAt);
        var inbox = new Inbox(service.Account, service.Get<UploadStore>(), then);
        var described = new UploadRecord("", "late.csv", kind, "", default, []) { KeyId = "settings" };
        var upload = await inbox.AcceptAsync(
            described,
            new MemoryStream(Encoding.UTF8.GetBytes(text)),
            long.MaxValue,
            default
        );
        await service.Get<WorkLedger>().EnqueueAsync(WorkKey.Ingest(upload.Id), default);
        await service.Api.SettleAsync();
        return await service.Api.GetAsync($"uploads/{upload.Id}");
    }
}
