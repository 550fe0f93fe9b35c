using LoadForecast.Core.Network.Tree;
using LoadForecast.Functions.Training;
using LoadForecast.Functions.Work;
using LoadForecast.Storage.Context;
using LoadForecast.Storage.Totals;
using LoadForecast.Storage.Upgrades;
using LoadForecast.Storage.Work;

namespace LoadForecast.Functions.Network;

/// <summary>Remakes the top of a round of the totals, sums up the fleet, and calls for the work that follows.</summary>
internal sealed class TopWorker(
    TotalsStore totals,
    EarlierTotals earlier,
    GroupUpdater updater,
    GroupWatch watch,
    EventStore events,
    TrainingSchedule training,
    TimeProvider clock
)
{
    /// <returns>False if another worker has changed the totals meanwhile.</returns>
    public async Task<bool> TryRemakeAsync(
        Job job,
        TotalsRound round,
        GroupTree tree,
        ShareInbox inbox,
        CancellationToken cancel
    )
    {
        if (await updater.TryRemakeAsync(round.Top, tree, inbox, branch: null, cancel) is not { } remade)
        {
            return false;
        }

        var before = await totals.SummaryAsync(cancel);
        if (EarlierTotals.AreServed(before))
        {
            await earlier.DeleteRestAsync(cancel);
        }

        if (before is { HasListings: false })
        {
            await totals.RelistAsync(cancel);
        }

        var summary = SummaryOf(fleet: remade.Last) with { TreeShape = round.TreeShape, HasListings = true };
        await watch.TellOfTotalsAsync(remade.Renewed, tree, round.Cause(), cancel);
        if (summary.Origin is { } origin && await events.RecentAsync(origin, cancel).AnyAsync(cancel))
        {
            job.Then(WorkKey.WatchSettlements);
        }

        await totals.SaveSummaryAsync(summary, cancel);
        await CallForTrainingAsync(job, summary, cancel);
        return true;
    }

    public async Task CallForTrainingAsync(Job job, FleetSummary summary, CancellationToken cancel)
    {
        if (await training.IsDueAsync(summary, cancel))
        {
            job.Then(WorkKey.Train, training.Delay);
        }
    }

    private FleetSummary SummaryOf(GroupDraft fleet)
    {
        var pinned = fleet.Subtotal.PinnedModels.Values.Order(StringComparer.Ordinal);
        return new FleetSummary(clock.GetUtcNow(), fleet.Subtotal.Tally, fleet.Forecast?.Forecast?.Origin, [.. pinned]);
    }
}
