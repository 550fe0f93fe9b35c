using System.Text.Json;
using LoadForecast.Functions.Access;
using LoadForecast.Functions.Http;
using LoadForecast.Functions.Work;
using LoadForecast.Storage.Notifications;

namespace LoadForecast.Functions.Notifications;

/// <summary>A notification as a CloudEvent 1.0.</summary>
internal static class NotificationWire
{
    /// <returns>With only the items that the caller sees; null if it sees nothing of it.</returns>
    public static Wire.Notification? ToWire(this Notification notification, Caller caller) =>
        DataFor(notification, caller) is not { } data
            ? null
            : new()
            {
                SpecVersion = "1.0",
                Id = notification.Id,
                Source = "/loadforecast",
                Type = notification.Type,
                Subject = notification.Subject,
                Time = notification.Time,
                DataContentType = "application/json",
                Sequence = NotificationStore.CursorOf(notification.Sequence),
                Data = data,
            };

    private static JsonElement? DataFor(Notification notification, Caller caller)
    {
        if (notification.Items is not { } items)
        {
            return !caller.IsLimited || notification.KeyId == caller.KeyId ? notification.Data : null;
        }

        // The items about events have been chosen already, since that takes storage.
        var isChosen = NotificationTypes.IsAboutEvents(notification.Type);
        var seen = items
            .Where(item => isChosen || item.Groups.Any(caller.SeesGroup))
            .Select(item => item.Data)
            .ToList();
        return seen.Count > 0 ? JsonSerializer.SerializeToElement(new { Items = seen }, ApiJson.Options) : null;
    }
}
