using LoadForecast.Functions.DemandResponse;
using LoadForecast.Functions.Network;
using LoadForecast.Functions.Programs;
using LoadForecast.Functions.Work;
using LoadForecast.Storage.Work;

namespace LoadForecast.Functions.Notifications;

/// <summary>The work of telling others, which forecasts do not wait for.</summary>
internal sealed class NotifyStage(
    ServiceSettings settings,
    GroupWatch groups,
    SettlementWatch settlements,
    ComingEvents comingEvents,
    VtnPublisher vtn,
    TopicSender topic
) : IStage
{
    /// <summary>A topic or a VTN that is down is tried again for as long as it takes, and the pause grows up to this.</summary>
    private static readonly TimeSpan LongestPause = TimeSpan.FromMinutes(5);

    public WorkKind Kind => WorkKind.Notify;

    public async Task RunAsync(Job job, CancellationToken cancel)
    {
        if (job.Key == WorkKey.WatchReadings)
        {
            await groups.TellOfStopsAsync(cancel);
        }
        else if (job.Key == WorkKey.WatchSettlements)
        {
            await settlements.TellAsync(job, cancel);
        }
        else if (job.Key == WorkKey.FollowEnrolments)
        {
            await comingEvents.FollowEnrolmentsAsync(cancel);
        }
        else if (!await TrySendAsync(job, cancel))
        {
            job.Postpone(job.Waited < LongestPause ? job.Waited + TimeSpan.FromSeconds(1) : LongestPause);
        }
    }

    /// <returns>False if the other side did not answer.</returns>
    private async Task<bool> TrySendAsync(Job job, CancellationToken cancel) =>
        job.Key == WorkKey.PublishToVtn
            ? !settings.HasVtn() || await vtn.TryPublishAllAsync(job.NoteCheckpoint, cancel)
            : !settings.HasTopic() || await topic.TrySendAllAsync(job.NoteCheckpoint, cancel);
}
