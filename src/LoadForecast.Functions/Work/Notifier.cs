using System.Text.Json;
using LoadForecast.Functions.Http;
using LoadForecast.Storage.Notifications;
using LoadForecast.Storage.Tables;
using LoadForecast.Storage.Uploads;
using LoadForecast.Storage.Work;

namespace LoadForecast.Functions.Work;

/// <summary>
/// Records notifications. Each is recorded by the work that caused it, before that work ends, so a crash repeats both.
/// Its id follows from its cause, so the repeat adds nothing.
/// </summary>
internal sealed class Notifier(ServiceSettings settings, NotificationStore store, WorkLedger ledger, TimeProvider clock)
{
    /// <summary>Keeps a notification far below the 1 MB that Event Grid takes.</summary>
    private const int MostItems = 500;

    /// <summary>Does nothing for an upload that has not ended.</summary>
    public Task UploadEndedAsync(UploadRecord upload, CancellationToken cancel)
    {
        if (upload.State is not (UploadState.Ingested or UploadState.Rejected))
        {
            return Task.CompletedTask;
        }

        var type =
            upload.State == UploadState.Ingested ? NotificationTypes.UploadIngested : NotificationTypes.UploadRejected;
        var data = new UploadData(
            upload.Id,
            upload.Kind,
            upload.State,
            upload.Summary?.Rows,
            upload.Warnings.Length,
            upload.Reason?.Code
        );
        return AddAsync(
            New(type, upload.Id, $"uploads/{upload.Id}") with
            {
                Data = Json(data),
                KeyId = upload.KeyId,
            },
            cancel
        );
    }

    /// <summary>The failure of the notifications' own work is not told, since telling it is more such work.</summary>
    public Task WorkFailedAsync(WorkItem work, CancellationToken cancel)
    {
        var notification = New(NotificationTypes.WorkFailed, $"{work.RequestId}", "status");
        return work.Key.Kind == WorkKind.Notify
            ? Task.CompletedTask
            : AddAsync(notification with { Data = Json(new WorkData(work.Key.Kind, work.Key.Subject)) }, cancel);
    }

    /// <summary>Tells of many things at once; of none, if there are none.</summary>
    /// <param name="cause">Tells this from an earlier time that the same things happened.</param>
    /// <param name="groupsOf">The groups whose keys may see a thing.</param>
    public async Task TellAsync<T>(
        string type,
        string subject,
        string cause,
        IEnumerable<T> things,
        Func<T, string[]> groupsOf,
        CancellationToken cancel
    )
    {
        foreach (
            var items in things.Select(thing => new NotificationItem(groupsOf(thing), Json(thing))).Chunk(MostItems)
        )
        {
            var content = string.Concat(items.Select(item => item.Data.GetRawText()));
            await AddAsync(New(type, cause + content, subject) with { Items = items }, cancel);
        }
    }

    private static JsonElement Json<T>(T data) => JsonSerializer.SerializeToElement(data, ApiJson.Options);

    private Notification New(string type, string cause, string subject) =>
        new(RowKeys.Hash($"{type}\n{cause}", 32), type, clock.GetUtcNow(), subject);

    private async Task AddAsync(Notification notification, CancellationToken cancel)
    {
        await store.AddAsync(notification, cancel);
        if (settings.HasTopic())
        {
            await ledger.EnqueueAsync(WorkKey.SendNotifications, cancel);
        }
    }
}
