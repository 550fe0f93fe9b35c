using LoadForecast.Functions.Access;
using LoadForecast.Functions.Api;
using LoadForecast.Storage.Access;
using LoadForecast.Storage.Notifications;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;

namespace LoadForecast.Functions.Notifications;

internal sealed class NotificationFunctions(Gate gate, NotificationStore store)
{
    [Function(nameof(ListNotifications))]
    public Task<IResult> ListNotifications(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "notifications")] HttpRequest request
    ) => gate.RunAsync(request, Scope.Read, ListAsync);

    private async Task<IResult> ListAsync(ApiCall call)
    {
        var paging = Paging.Of(call);
        var type = call.Text("type");
        var following = store
            .ListAsync(paging.After, paging.Fetch, call.Cancel)
            .Where(notification => type is null || notification.Type == type)
            .Select(notification => CloudEventView.Of(notification, call.Caller))
            .OfType<CloudEventView>();
        return ApiJson.Reply(await paging.TakeAsync(following, view => view.Sequence, call.Cancel));
    }
}
