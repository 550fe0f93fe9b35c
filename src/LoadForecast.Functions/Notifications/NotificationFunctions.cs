using System.Text.Json;
using LoadForecast.Functions.Access;
using LoadForecast.Functions.DemandResponse;
using LoadForecast.Functions.Http;
using LoadForecast.Functions.Work;
using LoadForecast.Storage.Notifications;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;

namespace LoadForecast.Functions.Notifications;

internal sealed class NotificationFunctions(Gate gate, NotificationStore store, VisibleEvents events)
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
        return paging.ReplyAsync(following, told => told.Sequence, told => told);
    }

    /// <summary>Meters move, so the groups that are stored with an item do not show who may see its event.</summary>
    private async ValueTask<Notification> WithVisibleEventsAsync(ApiCall call, Notification notification)
    {
        if (!call.Caller.IsLimited || !NotificationTypes.IsAboutEvents(notification.Type))
        {
            return notification;
        }

        var visible = new List<NotificationItem>();
        foreach (var item in notification.Items!)
        {
            var about = item.Data.Deserialize<EventData>(ApiJson.Options)!;
            var isOfOtherGroups =
                call.Caller.Programs is null && item.Groups.Length > 0 && !item.Groups.Any(call.Caller.SeesGroup);
            if (
                call.Caller.SeesProgram(about.Program)
                || (!isOfOtherGroups && await events.FindAsync(call.Caller, about.EventId, call.Cancel) is not null)
            )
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
