using LoadForecast.Functions.Http;
using LoadForecast.Functions.Work;
using LoadForecast.Storage.Context;
using LoadForecast.Storage.Work;

namespace LoadForecast.Functions.DemandResponse;

/// <summary>Passes a change of an event on: to its meters' forecasts, to the notifications, and to the VTN.</summary>
internal sealed class EventAnnouncer(
    ServiceSettings settings,
    ForecastQueue forecastQueue,
    Notifier notifier,
    WorkLedger ledger
)
{
    /// <summary>The change has been stored, so this goes on even if the caller has hung up.</summary>
    /// <param name="touched">The meters and groups for which something has changed.</param>
    public async Task AnnounceAsync(string type, EventRecord called, IReadOnlyCollection<EventTarget> touched)
    {
        var never = CancellationToken.None;
        await forecastQueue.EnqueueAsync(touched.Groups(), touched.MeterIds().Distinct(), never);

        var data = new EventData(
            called.Id,
            ApiJson.Time(called.Start),
            ApiJson.Time(called.End),
            called.Program,
            called.Revision
        );
        await notifier.TellAsync(type, "events", $"{called.FirstStamp()}", [data], _ => [], never);
        if (settings.HasVtn() && called.Program is not null)
        {
            await ledger.EnqueueAsync(WorkKey.PublishToVtn, never);
        }
    }

    /// <summary>Does nothing for an amendment that changed nothing.</summary>
    public async Task AnnounceAmendmentAsync(EventRecord before, EventRecord after)
    {
        if (after.Revision > before.Revision)
        {
            var type = after.IsCancelled ? NotificationTypes.EventCancelled : NotificationTypes.EventAmended;
            await AnnounceAsync(type, after, [.. before.Targets, .. after.Targets]);
        }
    }
}
