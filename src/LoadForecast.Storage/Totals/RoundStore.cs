using System.Globalization;
using LoadForecast.Storage.Tables;

namespace LoadForecast.Storage.Totals;

/// <summary>What a branch does in a round: the first before the top is remade, and the second after it.</summary>
internal enum BranchStep
{
    Remake,
    Tell,
}

/// <summary>One bringing up to date of the totals.</summary>
/// <param name="TreeShape">A digest of the network for which it was planned.</param>
/// <param name="Notices">They stay up until the round has ended, so a round can be dropped at any point.</param>
/// <param name="Top">The groups above the branches, each with the cohorts whose share of it has changed.</param>
internal sealed record TotalsRound(string TreeShape, ShareNotice[] Notices, Dictionary<string, int[]> Top)
{
    public BranchStep Step { get; init; }

    /// <summary>The same when a round is repeated, and otherwise not.</summary>
    public string Cause() => TreeShape + string.Concat(Notices.Select(notice => notice.Version));
}

/// <summary>The groups that one queue message sees to.</summary>
/// <param name="Groups">Each with the cohorts whose share of it has changed.</param>
internal sealed record Branch(int Number, Dictionary<string, int[]> Groups)
{
    /// <summary>Once it has been remade, the origins of its groups' new forecasts, in Unix seconds.</summary>
    public Dictionary<string, long> Renewed { get; init; } = [];
}

/// <summary>
/// The round of the totals that is being shared out, with a row for each branch's next step. It is empty at rest, and
/// a round without branches is never stored.
/// </summary>
internal sealed class RoundStore(StorageAccount account)
{
    private const string Partition = "round";
    private const string RoundKey = "round";

    private readonly RowTable _table = account.Table(StorageNames.FleetTable);

    public Task<TotalsRound?> FindAsync(CancellationToken cancel) =>
        _table.FindAsync<TotalsRound>(Partition, RoundKey, cancel);

    public Task SaveAsync(TotalsRound round, CancellationToken cancel) =>
        _table.PutAsync(Partition, RoundKey, round, cancel);

    /// <summary>The round's own row comes last, since branches count for nothing without it.</summary>
    public async Task BeginAsync(TotalsRound round, IEnumerable<Branch> branches, CancellationToken cancel)
    {
        await _table.ClearAsync(Partition, cancel);
        await _table.TryWriteUnorderedAsync(branches.Select(branch => WriteOf(BranchStep.Remake, branch)), cancel);
        await SaveAsync(round, cancel);
    }

    /// <summary>The round's own row goes first, since a missing branch would otherwise count as done.</summary>
    public async Task EndAsync(CancellationToken cancel)
    {
        await _table.DeleteAsync(Partition, RoundKey, cancel);
        await _table.ClearAsync(Partition, cancel);
    }

    /// <summary>The numbers of the branches that have yet to take a step.</summary>
    public IAsyncEnumerable<int> UnfinishedAsync(BranchStep step, int pageSize, CancellationToken cancel) =>
        _table
            .ListAsync(Partition, cancel, PrefixOf(step), pageSize: pageSize)
            .Select(row => int.Parse(row.Key[PrefixOf(step).Length..], CultureInfo.InvariantCulture));

    /// <returns>Null if it has taken that step.</returns>
    public Task<Stored<Branch>?> BranchAsync(BranchStep step, int number, CancellationToken cancel) =>
        _table.GetAsync<Branch>(Partition, KeyOf(step, number), cancel);

    public Task NoteRemadeAsync(Stored<Branch> branch, Dictionary<string, long> renewed, CancellationToken cancel)
    {
        var remade = branch.Value with { Renewed = renewed };
        RowWrite[] next = renewed.Count > 0 ? [WriteOf(BranchStep.Tell, remade)] : [];
        return _table.TryWriteAsync([DeletionOf(BranchStep.Remake, branch), .. next], cancel);
    }

    public Task NoteToldAsync(Stored<Branch> branch, CancellationToken cancel) =>
        _table.TryWriteAsync(DeletionOf(BranchStep.Tell, branch), cancel);

    private static string PrefixOf(BranchStep step) => $"{(int)step}-";

    private static string KeyOf(BranchStep step, int number) => $"{PrefixOf(step)}{number:D6}";

    private static RowWrite WriteOf(BranchStep step, Branch branch) =>
        RowWrite.Put(Partition, KeyOf(step, branch.Number), Document.Encode(branch));

    private static RowWrite DeletionOf(BranchStep step, Stored<Branch> branch) =>
        RowWrite.Delete(Partition, KeyOf(step, branch.Value.Number), branch.ETag);
}
