using LoadForecast.Storage.Work;

namespace LoadForecast.Storage.Upgrades;

/// <summary>Work that an earlier release left unfinished, under a key that is no longer given out.</summary>
internal static class EarlierWork
{
    /// <returns>The work that now does its job; null for a key of today.</returns>
    public static WorkKey? SuccessorOf(WorkKey key) =>
        key switch
        {
            // Format version 1 paired a cohort apart from fitting it.
            { Kind: WorkKind.Pair } => WorkKey.Forecast(key.Cohort()),

            // Format version 2 numbered its two watches.
            { Kind: WorkKind.Notify, Subject: "1" } => WorkKey.WatchReadings,
            { Kind: WorkKind.Notify, Subject: "2" } => WorkKey.WatchSettlements,

            // Format version 3 followed enrolments and published as one. The timer sees to the publishing.
            { Kind: WorkKind.Notify, Subject: "programs" } => WorkKey.FollowEnrolments,
            _ => null,
        };
}
