using LoadForecast.Functions.Work;
using LoadForecast.Storage.Context;
using LoadForecast.Storage.Tables;
using LoadForecast.Storage.Totals;
using LoadForecast.Storage.Work;

namespace LoadForecast.Functions.Network;

/// <summary>
/// Takes one branch's step in a round of the totals. It tells of its groups only after the top has been remade, since
/// the top's factors scale their forecasts and so their risks.
/// </summary>
internal sealed class BranchWorker(
    RoundStore rounds,
    ShareStore shares,
    GroupUpdater updater,
    NetworkStore network,
    GroupWatch watch,
    WorkLedger ledger
)
{
    public async Task RunAsync(Job job, int number, CancellationToken cancel)
    {
        if (await rounds.FindAsync(cancel) is not { } round)
        {
            // A branch that failed has lost its round, so retrying it means a new one.
            job.Then(WorkKey.Totals);
            return;
        }

        if (await rounds.BranchAsync(round.Step, number, cancel) is { } branch)
        {
            await (
                round.Step == BranchStep.Remake
                    ? RemakeAsync(job, round, branch, cancel)
                    : TellAsync(round, branch, cancel)
            );
        }

        var isLast = !await rounds.UnfinishedAsync(round.Step, pageSize: 1, cancel).AnyAsync(cancel);
        if (isLast)
        {
            job.Then(WorkKey.Totals);
        }
    }

    private async Task RemakeAsync(Job job, TotalsRound round, Stored<Branch> branch, CancellationToken cancel)
    {
        // In another tree its groups may be no whole subtrees. The top finds it undone, and plans anew.
        var tree = await network.TreeAsync(cancel);
        if (TreeShape.Of(tree) != round.TreeShape)
        {
            return;
        }

        var inbox = new ShareInbox(shares, ledger);
        if (await updater.TryRemakeAsync(branch.Value.Groups, tree, inbox, branch.Value, cancel) is not { } remade)
        {
            job.RunAgain();
            return;
        }

        await rounds.NoteRemadeAsync(branch, remade.Renewed, cancel);
    }

    private async Task TellAsync(TotalsRound round, Stored<Branch> branch, CancellationToken cancel)
    {
        await watch.TellOfTotalsAsync(branch.Value.Renewed, await network.TreeAsync(cancel), round.Cause(), cancel);
        await rounds.NoteToldAsync(branch, cancel);
    }
}
