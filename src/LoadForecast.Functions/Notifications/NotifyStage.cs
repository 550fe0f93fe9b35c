using LoadForecast.Functions.DemandResponse;
using LoadForecast.Functions.Network;
using LoadForecast.Functions.Work;
using LoadForecast.Storage.Work;

namespace LoadForecast.Functions.Notifications;

/// <summary>The notifications' work that forecasts do not wait for.</summary>
internal sealed class NotifyStage(
    ServiceSettings settings,
    GroupWatch groups,
    SettlementWatch settlements,
    TopicSender topic
) : IStage
{
    /// <summary>A topic that is down is tried again for as long as it takes, and the pause grows up to this.</summary>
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
        else if (settings.HasTopic() && !await topic.TrySendAllAsync(job.NoteCheckpoint, cancel))
        {
            job.Postpone(job.Waited < LongestPause ? job.Waited + TimeSpan.FromSeconds(1) : LongestPause);
        }
    }
}
