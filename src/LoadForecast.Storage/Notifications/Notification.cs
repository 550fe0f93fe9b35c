using System.Text.Json;

namespace LoadForecast.Storage.Notifications;

/// <summary>One of the things that a notification tells of, and the groups whose keys may see it.</summary>
internal sealed record NotificationItem(string[] Groups, JsonElement Data);

/// <summary>Something that has happened, as it is stored.</summary>
/// <param name="Id">Follows from what happened, so that recording it twice stores it once.</param>
/// <param name="Subject">The route of what it is about.</param>
internal sealed record Notification(string Id, string Type, DateTimeOffset Time, string Subject)
{
    /// <summary>Its place among all notifications, from 1 and without gaps.</summary>
    public long Sequence { get; init; }

    /// <summary>For one about a single thing. Of limited keys only <see cref="KeyId"/> sees it.</summary>
    public JsonElement? Data { get; init; }

    public string? KeyId { get; init; }

    /// <summary>For one about many things at once, so that a fleet's upload does not make thousands.</summary>
    public NotificationItem[]? Items { get; init; }
}
