using LoadForecast.Functions.Http;
using LoadForecast.Storage.Access;

namespace LoadForecast.Functions.Notifications;

/// <summary>What has happened.</summary>
internal static class NotificationRoutes
{
    public static readonly TextParameter Type = new("type", "Only those of this type.");

    public static readonly Route ListNotifications = new Route("What has happened, oldest first")
    {
        Scopes = [Scope.Read],
        Audience = Audience.Operators,
        Parameters = [Type, .. Paging.Parameters],
        Replies = [Reply.Page<Wire.Notification>()],
    }.Lenient();
}
