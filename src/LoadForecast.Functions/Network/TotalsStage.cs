using LoadForecast.Core.Network.Tree;
using LoadForecast.Functions.Work;
using LoadForecast.Storage.Context;
using LoadForecast.Storage.Totals;
using LoadForecast.Storage.Upgrades;
using LoadForecast.Storage.Work;

namespace LoadForecast.Functions.Network;

/// <summary>
/// Leads a round of the totals, which remakes the groups whose shares have changed and the groups above them. It does
/// a small round itself. Of a large one it hands out the branches, and stays in the ledger until they are done.
/// </summary>
internal sealed class TotalsStage(
    ServiceSettings settings,
    ShareStore shares,
    TotalsStore totals,
    RoundStore rounds,
    EarlierTotals earlier,
    GroupUpdater updater,
    BranchWorker branches,
    TopWorker top,
    NetworkStore network,
    WorkLedger ledger
) : IStage
{
    /// <summary>Bounds the memory and the time that planning a round takes.</summary>
    private const int CohortsPerRound = 1024;

    private const int BranchesPerPage = 1000;

    /// <summary>The totals wait for busy cohorts so as to be made once, but never for longer than this.</summary>
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(20);

    /// <summary>Between looks at the work that is waited for, the last of which also wakes this stage.</summary>
    private static readonly TimeSpan Pause = TimeSpan.FromSeconds(2);

    public WorkKind Kind => WorkKind.Totals;

    public async Task RunAsync(Job job, CancellationToken cancel)
    {
        if (job.Key.Branch() is { } number)
        {
            await branches.RunAsync(job, number, cancel);
        }
        else if (await rounds.FindAsync(cancel) is { } round)
        {
            await ContinueAsync(job, round, cancel);
        }
        else if (job.Waited < LongestWait && await ledger.IsBusyBeforeAsync(Kind, cancel))
        {
            job.Postpone(Pause);
        }
        else
        {
            await BeginIfDueAsync(job, cancel);
        }
    }

    /// <summary>
    /// Neighbouring cohorts from a random place on, so that busy ones cannot keep the others waiting.
    /// </summary>
    private static List<ShareNotice> TakeTurn(List<ShareNotice> notices) =>
        [.. notices.Concat(notices).Skip(Random.Shared.Next(notices.Count)).Take(CohortsPerRound)];

    private static void HandOut(Job job, IEnumerable<int> numbers)
    {
        foreach (var number in numbers)
        {
            job.Then(WorkKey.TotalsBranch(number));
        }

        job.Postpone(Pause);
    }

    private async Task BeginIfDueAsync(Job job, CancellationToken cancel)
    {
        var summary = await totals.SummaryAsync(cancel);
        var isUpgrade = EarlierTotals.AreServed(summary);
        if (isUpgrade && await earlier.CohortsWithoutSharesAsync(cancel) is [_, ..] missing)
        {
            missing.ForEach(cohort => job.Then(WorkKey.Forecast(cohort)));
            return;
        }

        var notices = await shares.NoticesAsync(cancel);
        if (notices.Count > CohortsPerRound && !isUpgrade)
        {
            notices = TakeTurn(notices);
            job.RunAgain();
        }

        var tree = await network.TreeAsync(cancel);
        var hasSameTree = summary?.TreeShape == TreeShape.Of(tree);
        if (hasSameTree && notices.Count == 0)
        {
            await top.CallForTrainingAsync(job, summary!, cancel);
            return;
        }

        var rearranged = hasSameTree ? [] : await updater.TryRearrangeAsync(tree, cancel);
        if (rearranged is null || !await TryBeginAsync(job, notices, rearranged, tree, cancel))
        {
            job.RunAgain();
        }
    }

    /// <param name="rearranged">Groups to remake although their shares may be as they were.</param>
    /// <returns>False if another worker has changed the totals meanwhile.</returns>
    private async Task<bool> TryBeginAsync(
        Job job,
        List<ShareNotice> notices,
        List<string> rearranged,
        GroupTree tree,
        CancellationToken cancel
    )
    {
        var inbox = new ShareInbox(shares, ledger);
        var (read, changed) = await inbox.ChangedGroupsAsync(notices, cancel);
        Dictionary<string, int[]> WithCohorts(string[] groups) =>
            groups.ToDictionary(group => group, group => changed[group].ToArray());

        var cut = TreeCut.Of([.. changed.Select(group => group.Key), .. rearranged], tree, settings.GroupsPerMessage);
        var round = new TotalsRound(TreeShape.Of(tree), read, WithCohorts(cut.Top));
        if (cut.Branches.Length > 0)
        {
            var planned = cut.Branches.Select((groups, number) => new Branch(number, WithCohorts(groups))).ToList();
            await rounds.BeginAsync(round, planned, cancel);
            HandOut(job, planned.Select(branch => branch.Number));
            return true;
        }

        if (!await top.TryRemakeAsync(job, round, tree, inbox, cancel))
        {
            return false;
        }

        await shares.AcknowledgeAsync(round.Notices, cancel);
        return true;
    }

    private async Task ContinueAsync(Job job, TotalsRound round, CancellationToken cancel)
    {
        var unfinished = await rounds.UnfinishedAsync(round.Step, BranchesPerPage, cancel).ToListAsync(cancel);
        var keys = unfinished.Select(WorkKey.TotalsBranch).ToHashSet();
        var work = await ledger.ListAsync(Kind, cancel).Where(item => keys.Contains(item.Key)).ToListAsync(cancel);
        if (work.Exists(item => !item.Failed))
        {
            job.Postpone(Pause);
            return;
        }

        if (work.Count > 0)
        {
            // What is left has been given up on. A retry or the next change starts a new round.
            await DropAsync(round, cancel);
            return;
        }

        var tree = await network.TreeAsync(cancel);
        if (round.Step == BranchStep.Remake && round.TreeShape != TreeShape.Of(tree))
        {
            await DropAsync(round, cancel);
            job.RunAgain();
        }
        else if (unfinished.Count > 0)
        {
            // A host died between storing the round and queuing its branches.
            HandOut(job, unfinished);
        }
        else if (round.Step == BranchStep.Remake)
        {
            await RemakeTopAsync(job, round, tree, cancel);
        }
        else
        {
            await EndAsync(job, round, cancel);
        }
    }

    private async Task RemakeTopAsync(Job job, TotalsRound round, GroupTree tree, CancellationToken cancel)
    {
        await totals.GatherBranchesAsync(cancel);
        if (!await top.TryRemakeAsync(job, round, tree, new ShareInbox(shares, ledger), cancel))
        {
            job.RunAgain();
            return;
        }

        var untold = await rounds.UnfinishedAsync(BranchStep.Tell, BranchesPerPage, cancel).ToListAsync(cancel);
        if (untold.Count == 0)
        {
            await EndAsync(job, round, cancel);
            return;
        }

        await rounds.SaveAsync(round with { Step = BranchStep.Tell }, cancel);
        HandOut(job, untold);
    }

    /// <summary>The stage runs again, for what has changed during the round.</summary>
    private async Task EndAsync(Job job, TotalsRound round, CancellationToken cancel)
    {
        await shares.AcknowledgeAsync(round.Notices, cancel);
        await rounds.EndAsync(cancel);
        job.RunAgain();
    }

    /// <summary>Its notices are still up, so the next round makes its groups again.</summary>
    private async Task DropAsync(TotalsRound round, CancellationToken cancel)
    {
        await totals.GatherBranchesAsync(cancel);
        if (await totals.SummaryAsync(cancel) is { TreeShape: { } shape } summary && shape != round.TreeShape)
        {
            // Groups have moved to the round's tree, and must move back if the earlier one returns.
            await totals.SaveSummaryAsync(summary with { TreeShape = TreeShape.Unknown }, cancel);
        }

        await rounds.EndAsync(cancel);
    }
}
