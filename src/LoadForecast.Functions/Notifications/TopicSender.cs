using Azure;
using Azure.Messaging;
using Azure.Messaging.EventGrid;
using LoadForecast.Functions.Access;
using LoadForecast.Storage.Notifications;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Logging;

namespace LoadForecast.Functions.Notifications;

/// <summary>Sends notifications to the deployment's Event Grid topic, in order and at least once.</summary>
internal sealed partial class TopicSender(
    ServiceSettings settings,
    IConfiguration configuration,
    NotificationStore store,
    ILogger<TopicSender> log
)
{
    /// <summary>Together they stay under the 1 MB that a request may have.</summary>
    private const int MostAtOnce = 3;

    private readonly Lazy<EventGridPublisherClient> _topic = new(() => Open(settings, configuration));

    /// <returns>False if the topic did not take one. It and those after it are then still to be sent.</returns>
    public async Task<bool> TrySendAllAsync(Action onSent, CancellationToken cancel)
    {
        var unsent = store.ListAsync(NotificationStore.CursorOf(await store.SentAsync(cancel)), pageSize: 100, cancel);
        await foreach (var some in unsent.Chunk(MostAtOnce))
        {
            try
            {
                await _topic.Value.SendEventsAsync(some.Select(AsCloudEvent), cancel);
            }
            catch (Exception failure) when (!cancel.IsCancellationRequested)
            {
                LogRefused(failure.GetType().Name, (failure as RequestFailedException)?.Status);
                return false;
            }

            await store.NoteSentAsync(some[^1].Sequence, cancel);
            onSent();
        }

        return true;
    }

    private static EventGridPublisherClient Open(ServiceSettings settings, IConfiguration configuration)
    {
        var address = new Uri(settings.NotificationTopic!);
        var options = new EventGridPublisherClientOptions
        {
            Retry = { MaxRetries = 2 },
            Diagnostics = { IsDistributedTracingEnabled = false },
        };
        return string.IsNullOrEmpty(settings.NotificationTopicKey)
            ? new(address, StorageConnection.Identity(configuration), options)
            : new(address, new AzureKeyCredential(settings.NotificationTopicKey), options);
    }

    private static CloudEvent AsCloudEvent(Notification notification)
    {
        var view = notification.ToWire(Caller.Owner)!;
        return new CloudEvent(
            view.Source,
            view.Type,
            new BinaryData(view.Data.GetRawText()),
            view.DataContentType,
            CloudEventDataFormat.Json
        )
        {
            Id = view.Id,
            Subject = view.Subject,
            Time = view.Time,
            ExtensionAttributes = { ["sequence"] = view.Sequence },
        };
    }

    [LoggerMessage(
        LogLevel.Warning,
        "The topic did not take a notification ({Failure} {Status}); it will be sent again"
    )]
    private partial void LogRefused(string failure, int? status);
}
