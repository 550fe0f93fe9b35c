using System.Text.Json;
using LoadForecast.Functions.Access;
using LoadForecast.Functions.DemandResponse;
using LoadForecast.Functions.Http;
using LoadForecast.Functions.Work;
using LoadForecast.Storage.Notifications;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;

namespace LoadForecast.Functions.Notifications;

internal sealed class NotificationFunctions(Gate gate, NotificationStore store, EventBook book)
{
    [Function(nameof(ListNotifications))]
    public Task<IResult> ListNotifications(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "notifications")] HttpRequest request
    ) => gate.RunAsync(request, NotificationRoutes.ListNotifications, ListAsync);

    private Task<IResult> ListAsync(ApiCall call)
    {
        var paging = Paging.Of(call);
        var type = NotificationRoutes.Type.In(call);
        var following = store
            .ListAsync(paging.After, paging.Fetch, call.Cancel)
            .Where(notification => type is null || notification.Type == type)
            .Select((Notification notification, CancellationToken _) => WithVisibleEventsAsync(call, notification))
            .Select(notification => notification.ToWire(call.Caller))
            .OfType<Wire.Notification>();
        return paging.ReplyAsync(following, told => told.Sequence, told => told, call.Cancel);
    }

    /// <summary>Meters move, so the groups that are stored with a settlement do not show who may see its event.</summary>
    private async ValueTask<Notification> WithVisibleEventsAsync(ApiCall call, Notification notification)
    {
        if (!call.Caller.IsLimited || notification.Type != NotificationTypes.SettlementFinal)
        {
            return notification;
        }

        var visible = new List<NotificationItem>();
        foreach (var item in notification.Items!.Where(item => item.Groups.Any(call.Caller.SeesGroup)))
        {
            var id = item.Data.Deserialize<SettlementData>(ApiJson.Options)!.EventId;
            if (await book.FindAsync(call.Caller, id, call.Cancel) is not null)
            {
                visible.Add(item);
            }
        }

        return notification with
        {
            Items = [.. visible],
        };
    }
}
