using Azure;
using LoadForecast.Core.Groups;
using LoadForecast.Storage.Tables;

namespace LoadForecast.Storage.Totals;

/// <summary>The cohorts' shares, and what they add up to.</summary>
internal sealed class TotalsStore(StorageAccount account, BlobShelf shelf)
{
    private const string Totals = "totals";
    private const string SummaryKey = "summary";
    private const string GroupPrefix = "group-";
    private const string FactorsPrefix = "factors-";

    private readonly RowTable _table = account.Table(StorageNames.FleetTable);

    public Task<ETag?> ShareVersionAsync(int cohort, CancellationToken cancel) =>
        shelf.VersionAsync(ShareName(cohort), cancel);

    /// <returns>False if another worker has saved a share since <paramref name="version"/> was read.</returns>
    public Task<bool> TrySaveShareAsync(int cohort, CohortShare share, ETag? version, CancellationToken cancel) =>
        shelf.TryWriteAsync(ShareName(cohort), Document.Encode(share), version, cancel);

    public async Task<CohortShare?> ShareAsync(int cohort, CancellationToken cancel) =>
        await shelf.ReadAsync(ShareName(cohort), cancel) is { } data ? Document.Decode<CohortShare>(data) : null;

    public async Task<FleetSummary?> SummaryAsync(CancellationToken cancel) =>
        (await _table.GetAsync<FleetSummary>(Totals, SummaryKey, cancel))?.Value;

    public async Task<GroupRecord?> GroupAsync(string id, CancellationToken cancel) =>
        (await _table.GetAsync<GroupRecord>(Totals, GroupPrefix + RowKeys.Of(id), cancel))?.Value;

    /// <param name="after">The key of the last group already seen.</param>
    public IAsyncEnumerable<GroupRecord> GroupsAsync(string? after, int pageSize, CancellationToken cancel) =>
        _table
            .ListAsync(Totals, cancel, GroupPrefix, after is null ? null : GroupPrefix + after, pageSize)
            .Select(row => row.As<GroupRecord>().Value);

    /// <summary>Those of the named groups that have members, in order of id.</summary>
    public IAsyncEnumerable<GroupRecord> GroupsAsync(IEnumerable<string> ids, CancellationToken cancel) =>
        ids.OrderBy(RowKeys.Of, StringComparer.Ordinal)
            .ToAsyncEnumerable()
            .Select(async (string id, CancellationToken _) => await GroupAsync(id, cancel))
            .OfType<GroupRecord>();

    /// <param name="group">Null for the meters that have none.</param>
    public async Task<GroupFactors?> FactorsAsync(string? group, CancellationToken cancel) =>
        await _table.GetAsync(Totals, FactorsPrefix + RowKeys.Of(group ?? ""), cancel) is { } row
            ? GroupFactors.FromBytes(row.Data)
            : null;

    /// <summary>The totals as they stand, to be read before the shares that will replace them.</summary>
    public async Task<Dictionary<string, Row>> RowsAsync(CancellationToken cancel) =>
        await _table.ListAsync(Totals, cancel).ToDictionaryAsync(row => row.Key, cancellationToken: cancel);

    public static GroupRecord? GroupIn(Dictionary<string, Row> rows, string id) =>
        rows.GetValueOrDefault(GroupPrefix + RowKeys.Of(id))?.As<GroupRecord>().Value;

    /// <summary>Writes the rows that differ, and deletes those of groups that have no members left.</summary>
    /// <returns>False if another worker has changed the totals since <paramref name="before"/> was read.</returns>
    public async Task<bool> TryReplaceAsync(
        Dictionary<string, Row> before,
        IEnumerable<GroupRecord> groups,
        IEnumerable<GroupFactors> factors,
        FleetSummary summary,
        CancellationToken cancel
    )
    {
        List<(string Key, byte[] Data)> after =
        [
            .. factors.Select(each => (FactorsPrefix + RowKeys.Of(each.Group ?? ""), each.ToBytes())),
            .. groups.Select(group => (GroupPrefix + RowKeys.Of(group.Id), Document.Encode(group))),
            (SummaryKey, Document.Encode(summary)),
        ];
        var writes = before
            .Values.ExceptBy(after.Select(row => row.Key), row => row.Key)
            .Select(gone => RowWrite.Delete(Totals, gone.Key, gone.ETag))
            .Concat(
                from row in after
                let old = before.GetValueOrDefault(row.Key)
                where old is null || !old.Data.AsSpan().SequenceEqual(row.Data)
                select RowWrite.Save(Totals, row.Key, row.Data, old?.ETag)
            );
        return await _table.WriteEachAsync(writes, write => [write], cancel) is [];
    }

    private static string ShareName(int cohort) => $"shares/{cohort:D7}";
}
