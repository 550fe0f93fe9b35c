using LoadForecast.Core.Network.Tree;
using LoadForecast.Core.Series;
using LoadForecast.Functions.Http;
using LoadForecast.Functions.Training;
using LoadForecast.Functions.Work;
using LoadForecast.Storage.Context;
using LoadForecast.Storage.Tables;
using LoadForecast.Storage.Totals;
using LoadForecast.Storage.Upgrades;
using LoadForecast.Storage.Work;

namespace LoadForecast.Functions.Network;

/// <summary>
/// Remakes the groups whose shares have changed and the groups above them, and calls for training when it is due.
/// </summary>
internal sealed class TotalsStage(
    ShareStore shares,
    TotalsStore totals,
    EarlierTotals earlier,
    GroupUpdater updater,
    NetworkStore network,
    GroupWatch watch,
    EventStore events,
    ForecastCache cache,
    TrainingSchedule training,
    WorkLedger ledger,
    TimeProvider clock
) : IStage
{
    /// <summary>Bounds the work of one run. Its receipts are the checkpoint from which the next goes on.</summary>
    private const int CohortsPerRun = 128;

    /// <summary>Bounds the memory that a run takes.</summary>
    private const int GroupsAtOnce = 250;

    /// <summary>The totals wait for busy cohorts so as to be made once, but never for longer than this.</summary>
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(20);

    public WorkKind Kind => WorkKind.Totals;

    public async Task RunAsync(Job job, CancellationToken cancel)
    {
        if (job.Waited < LongestWait && await ledger.IsBusyBeforeAsync(Kind, cancel))
        {
            job.Postpone(TimeSpan.FromSeconds(2));
            return;
        }

        var summary = await totals.SummaryAsync(cancel);
        var isUpgrade = EarlierTotals.AreServed(summary);
        if (isUpgrade && await earlier.CohortsWithoutSharesAsync(cancel) is [_, ..] missing)
        {
            missing.ForEach(cohort => job.Then(WorkKey.Forecast(cohort)));
            return;
        }

        var notices = await shares.NoticesAsync(cancel);
        if (notices.Count > CohortsPerRun && !isUpgrade)
        {
            notices = TakeTurn(notices);
            job.RunAgain();
        }

        var tree = await network.TreeAsync(cancel);
        if (notices.Count > 0 || summary is null || summary.TreeShape != ShapeOf(tree))
        {
            summary = await UpdateAsync(job, notices, tree, summary, cancel);
        }

        if (summary is not null && await training.IsDueAsync(summary, cancel))
        {
            job.Then(WorkKey.Train, training.Delay);
        }
    }

    private static GroupData[] RenewalOf(GroupDraft group) =>
        group.Forecast?.Forecast is { } forecast ? [new GroupData(group.Id, ApiJson.Time(forecast.Origin))] : [];

    private static string ShapeOf(GroupTree tree)
    {
        static string FurtherOf(GroupInfo group) =>
            $"{group.EmergencyCapacityKw}{string.Concat(group.RatingsByMonth ?? [])}{string.Concat<Transfer>(group.Transfers ?? [])}";

        var links = tree.Groups.Select(group =>
            $"{group.Id}\n{group.Parent}\n{group.CapacityKw} {group.ExportCapacityKw} "
            + $"{group.Latitude} {group.Longitude}{FurtherOf(group)}\n"
        );
        return RowKeys.Hash(string.Concat(links.Order(StringComparer.Ordinal)), 16);
    }

    /// <summary>
    /// Neighbouring cohorts from a random place on, so that busy ones cannot keep the others waiting.
    /// </summary>
    private static List<ShareNotice> TakeTurn(List<ShareNotice> notices) =>
        [.. notices.Concat(notices).Skip(Random.Shared.Next(notices.Count)).Take(CohortsPerRun)];

    /// <returns>Null if another worker has changed the totals meanwhile.</returns>
    private async Task<FleetSummary?> UpdateAsync(
        Job job,
        List<ShareNotice> notices,
        GroupTree tree,
        FleetSummary? before,
        CancellationToken cancel
    )
    {
        // Where the network has changed, every group is remade.
        var rearranged = before?.TreeShape == ShapeOf(tree) ? [] : await updater.TryRearrangeAsync(tree, cancel);
        if (rearranged is null)
        {
            job.RunAgain();
            return null;
        }

        var inbox = new ShareInbox(shares, ledger);
        var changedShares = await inbox.ChangedGroupsAsync(notices, cancel);
        var levels = tree.BottomUp([.. changedShares.Select(group => group.Key), .. rearranged, MeterInfo.AllGroup]);
        List<GroupDraft>? updated = null;
        var renewed = new List<GroupData>();
        foreach (var groups in levels.SelectMany(level => level.Chunk(GroupsAtOnce)))
        {
            updated = await updater.TryUpdateAsync(groups, tree, changedShares, inbox, cancel);
            await cache.NoteChangeAsync(groups, cancel);
            if (updated is null)
            {
                job.RunAgain();
                return null;
            }

            renewed.AddRange(updated.SelectMany(RenewalOf));
        }

        if (EarlierTotals.AreServed(before))
        {
            await earlier.DeleteRestAsync(cancel);
        }

        if (before is not { HasListings: true })
        {
            await totals.RelistAsync(cancel);
        }

        var summary = SummaryOf(fleet: updated!.Single()) with { TreeShape = ShapeOf(tree), HasListings = true };
        var cause = summary.TreeShape + string.Concat(notices.Select(notice => notice.Version));
        await watch.TellOfTotalsAsync(renewed, tree, cause, cancel);
        if (summary.Origin is { } origin && await events.RecentAsync(origin, cancel).AnyAsync(cancel))
        {
            job.Then(WorkKey.WatchSettlements);
        }

        await totals.SaveSummaryAsync(summary, cancel);
        await inbox.AcknowledgeAsync(notices, cancel);
        return summary;
    }

    private FleetSummary SummaryOf(GroupDraft fleet)
    {
        var pinned = fleet.Subtotal.PinnedModels.Values.Order(StringComparer.Ordinal);
        return new FleetSummary(clock.GetUtcNow(), fleet.Subtotal.Tally, fleet.Forecast?.Forecast?.Origin, [.. pinned]);
    }
}
