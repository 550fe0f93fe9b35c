using System.Text.Json;
using System.Text.Json.Serialization;
using LoadForecast.Functions.Access;
using LoadForecast.Functions.Api;
using LoadForecast.Storage.Notifications;

namespace LoadForecast.Functions.Notifications;

/// <summary>A notification as a CloudEvent 1.0.</summary>
/// <param name="Sequence">An extension attribute. As a cursor, it lists the notifications after this one.</param>
internal sealed record CloudEventView(
    string Id,
    string Type,
    string Subject,
    DateTimeOffset Time,
    string Sequence,
    JsonElement Data
)
{
    [JsonPropertyName("specversion")]
    public string SpecVersion { get; } = "1.0";

    public string Source { get; } = "/loadforecast";

    [JsonPropertyName("datacontenttype")]
    public string DataContentType { get; } = "application/json";

    /// <returns>With only the items that the caller sees; null if it sees nothing of it.</returns>
    public static CloudEventView? Of(Notification notification, Caller caller) =>
        DataFor(notification, caller) is { } data
            ? new(
                notification.Id,
                notification.Type,
                notification.Subject,
                notification.Time,
                NotificationStore.CursorOf(notification.Sequence),
                data
            )
            : null;

    private static JsonElement? DataFor(Notification notification, Caller caller)
    {
        if (notification.Items is not { } items)
        {
            return !caller.IsLimited || notification.KeyId == caller.KeyId ? notification.Data : null;
        }

        var seen = items.Where(item => item.Groups.Any(caller.SeesGroup)).Select(item => item.Data).ToList();
        return seen.Count > 0 ? JsonSerializer.SerializeToElement(new ManyData(seen), ApiJson.Options) : null;
    }

    private sealed record ManyData(List<JsonElement> Items);
}
