using System.Runtime.CompilerServices;
using Azure;
using LoadForecast.Core.Network.Sums;
using LoadForecast.Storage.Record;
using LoadForecast.Storage.Tables;

namespace LoadForecast.Storage.Totals;

/// <summary>A change to one group.</summary>
/// <param name="Before">Null for a new group.</param>
/// <param name="After">Null for one that has no members left.</param>
internal sealed record GroupChange(string Id, Stored<GroupPart>? Before, GroupPart? After)
{
    /// <summary>Null, as are the factors, to leave the stored one as it is.</summary>
    public byte[]? Record { get; init; }

    public byte[]? Factors { get; init; }

    /// <summary>Null where there is no new forecast to put on record.</summary>
    public IssuedForecast? Issued { get; init; }
}

/// <summary>
/// Each group's forecast and factors as they are served, and the parts from which they are brought up to date.
/// </summary>
internal sealed class TotalsStore(StorageAccount account)
{
    private const string Totals = "totals";
    private const string SummaryKey = "summary";
    private const string GroupPrefix = "group-";
    private const string FactorsPrefix = "factors-";
    private const string ListingPrefix = "listing-";
    private const string PartPrefix = "part-";
    private const string ChildrenPrefix = "children-";

    /// <summary>Followed by a branch's number, and then by the key of the row of children that it changes.</summary>
    private const string BranchPrefix = "branch-";

    /// <summary>Each has five rows and up to two parents, and a transaction takes 100 rows.</summary>
    private const int GroupsPerTransaction = 14;

    private readonly RowTable _table = account.Table(StorageNames.FleetTable);

    public ForecastArchive Archive => new(_table, Totals);

    public Task<FleetSummary?> SummaryAsync(CancellationToken cancel) =>
        _table.FindAsync<FleetSummary>(Totals, SummaryKey, cancel);

    public Task SaveSummaryAsync(FleetSummary summary, CancellationToken cancel) =>
        _table.PutAsync(Totals, SummaryKey, summary, cancel);

    public Task<GroupRecord?> GroupAsync(string id, CancellationToken cancel) =>
        _table.FindAsync<GroupRecord>(Totals, GroupPrefix + RowKeys.Of(id), cancel);

    /// <param name="after">The key of the last group already seen.</param>
    public IAsyncEnumerable<GroupRecord> GroupsAsync(string? after, int pageSize, CancellationToken cancel) =>
        _table
            .ListAsync(Totals, cancel, GroupPrefix, after is null ? null : GroupPrefix + after, pageSize)
            .Select(row => row.As<GroupRecord>().Value);

    /// <param name="after">The key of the last group already seen.</param>
    public async IAsyncEnumerable<GroupListing> ListingsAsync(
        string? after,
        int pageSize,
        [EnumeratorCancellation] CancellationToken cancel
    )
    {
        var listings = await SummaryAsync(cancel) is { HasListings: true }
            ? _table
                .ListAsync(Totals, cancel, ListingPrefix, after is null ? null : ListingPrefix + after, pageSize)
                .Select(row => row.As<GroupListing>().Value)
            : GroupsAsync(after, pageSize, cancel).Select(group => group.Listing());
        await foreach (var listing in listings)
        {
            yield return listing;
        }
    }

    /// <summary>Makes every listing anew from its group's record.</summary>
    public async Task RelistAsync(CancellationToken cancel)
    {
        var writes = await GroupsAsync(null, 200, cancel).Select(group => WriteOf(group.Listing())).ToListAsync(cancel);
        await _table.TryWriteUnorderedAsync(writes, cancel);
        var keys = writes.Select(write => write.Key).ToHashSet();
        await _table.DeleteAsync(
            _table.ListAsync(Totals, cancel, ListingPrefix).Where(row => !keys.Contains(row.Key)),
            cancel
        );
    }

    /// <summary>Those of the named groups that have members, in order of id.</summary>
    public IAsyncEnumerable<GroupRecord> GroupsAsync(IEnumerable<string> ids, CancellationToken cancel) =>
        ids.OrderBy(RowKeys.Of, StringComparer.Ordinal)
            .ToAsyncEnumerable()
            .Select(async (string id, CancellationToken _) => await GroupAsync(id, cancel))
            .OfType<GroupRecord>();

    public async Task<GroupFactors?> FactorsAsync(string group, CancellationToken cancel) =>
        await _table.GetAsync(Totals, FactorsPrefix + RowKeys.Of(group), cancel) is { } row
            ? GroupFactors.FromBytes(row.Data)
            : null;

    /// <summary>Rows of <see cref="GroupRecord"/>, by id. They are left encoded, to be decoded in parallel.</summary>
    public Task<Dictionary<string, Row>> RecordRowsAsync(IEnumerable<string> ids, CancellationToken cancel) =>
        ByIdAsync(GroupPrefix, ids, cancel);

    /// <summary>The versions of those rows, by id, which are far less to read.</summary>
    public async Task<Dictionary<string, ETag>> RecordVersionsAsync(IEnumerable<string> ids, CancellationToken cancel)
    {
        var idOfKey = ids.ToDictionary(id => GroupPrefix + RowKeys.Of(id));
        var versions = await _table.VersionsAsync(Totals, idOfKey.Keys, cancel);
        return versions.ToDictionary(each => idOfKey[each.Key], each => each.Value);
    }

    public async Task<Dictionary<string, Stored<GroupPart>>> PartsAsync(
        IEnumerable<string> ids,
        CancellationToken cancel
    ) => (await ByIdAsync(PartPrefix, ids, cancel)).ToDictionary(each => each.Key, each => PartIn(each.Value));

    /// <summary>
    /// Every group's part. Only a rare change, such as a whole group's falling silent, reads them all.
    /// </summary>
    public IAsyncEnumerable<Stored<GroupPart>> PartsAsync(CancellationToken cancel) =>
        _table.ListAsync(Totals, cancel, PartPrefix, pageSize: 200).Select(PartIn);

    public async Task<Dictionary<string, ChildGroups>> ChildrenAsync(
        IEnumerable<string> parents,
        CancellationToken cancel
    ) =>
        (await ByIdAsync(ChildrenPrefix, parents, cancel)).ToDictionary(
            each => each.Key,
            each => ChildGroups.Decode(each.Value.Data)
        );

    /// <summary>Stores each group in one transaction with its parent's sum of children.</summary>
    /// <param name="branch">
    /// What it adds to a parent outside itself is kept apart until <see cref="GatherBranchesAsync"/>, so that branches
    /// never contend for a row.
    /// </param>
    /// <returns>False if another worker has changed one of them since it was read. Earlier ones are stored.</returns>
    public async Task<bool> TrySaveAsync(
        IEnumerable<GroupChange> changes,
        CancellationToken cancel,
        Branch? branch = null
    )
    {
        foreach (var some in changes.Chunk(GroupsPerTransaction))
        {
            // A listing may be absent, which would fail a transaction. If the group stays after all, it is listed again.
            foreach (var gone in some.Where(change => change.After is null))
            {
                await _table.DeleteAsync(Totals, ListingPrefix + RowKeys.Of(gone.Id), cancel);
            }

            var issued = some.Select(change => change.Issued).OfType<IssuedForecast>().Select(Archive.WriteOf);
            List<RowWrite> writes =
            [
                .. some.SelectMany(OwnWrites),
                .. issued,
                .. await ParentWritesAsync(some, branch, cancel),
            ];
            if (!await _table.TryWriteAsync(writes, cancel))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Adds what branches have kept apart to their parents' sums of children.</summary>
    public async Task GatherBranchesAsync(CancellationToken cancel)
    {
        // Each is deleted in the transaction that adds it, so whatever meets a conflict is simply listed again.
        while (await _table.ListAsync(Totals, cancel, BranchPrefix).ToListAsync(cancel) is [_, ..] apart)
        {
            foreach (var same in apart.GroupBy(row => row.Key[KeyPrefixOf(branch: 0).Length..]))
            {
                var rows = same.Take(TableLimits.BatchRows - 1).ToList();
                var stored = await _table.GetAsync(Totals, same.Key, cancel);
                var children = ChildGroups.Decode(rows.Append(stored).OfType<Row>().Select(row => row.Data));
                await _table.TryWriteAsync(
                    [
                        RowWrite.Save(Totals, same.Key, children.Encode(), stored?.ETag),
                        .. rows.Select(row => RowWrite.Delete(Totals, row.Key, row.ETag)),
                    ],
                    cancel
                );
            }
        }
    }

    /// <summary>Deletes what is served of a group that has no part in any total.</summary>
    public async Task DeleteServedAsync(string id, CancellationToken cancel)
    {
        await _table.DeleteAsync(Totals, FactorsPrefix + RowKeys.Of(id), cancel);
        await _table.DeleteAsync(Totals, GroupPrefix + RowKeys.Of(id), cancel);
    }

    private static string KeyPrefixOf(int branch) => $"{BranchPrefix}{branch:D6}-";

    private static string ChildrenKeyOf(string parent, Branch? branch)
    {
        var key = ChildrenPrefix + RowKeys.Of(parent);
        return branch is null || branch.Groups.ContainsKey(parent) ? key : KeyPrefixOf(branch.Number) + key;
    }

    private static Stored<GroupPart> PartIn(Row row) => new(GroupPart.Decode(row.Data), row.ETag);

    private static RowWrite WriteOf(GroupListing listing) =>
        RowWrite.Put(Totals, ListingPrefix + RowKeys.Of(listing.Id), Document.Encode(listing));

    private static IEnumerable<RowWrite> OwnWrites(GroupChange change)
    {
        var key = RowKeys.Of(change.Id);
        if (change.After is null)
        {
            yield return RowWrite.Delete(Totals, PartPrefix + key, change.Before!.ETag);
            yield return RowWrite.Delete(Totals, GroupPrefix + key);
            yield return RowWrite.Delete(Totals, FactorsPrefix + key);
            yield break;
        }

        yield return RowWrite.Save(Totals, PartPrefix + key, change.After.Encode(), change.Before?.ETag);
        if (change is { Record: { } record, Factors: { } factors })
        {
            yield return RowWrite.Put(Totals, GroupPrefix + key, record);
            yield return RowWrite.Put(Totals, FactorsPrefix + key, factors);
            yield return WriteOf(new GroupListing(change.Id, change.After.Subtotal.Tally));
        }
    }

    private async Task<List<RowWrite>> ParentWritesAsync(
        GroupChange[] changes,
        Branch? branch,
        CancellationToken cancel
    )
    {
        var byParent = changes
            .SelectMany(change =>
                (IEnumerable<(GroupPart? Part, int Sign)>)[(change.Before?.Value, -1), (change.After, 1)]
            )
            .Where(term => term.Part?.Parent is not null)
            .ToLookup(term => ChildrenKeyOf(term.Part!.Parent!, branch));
        var stored = await _table.GetScatteredAsync(Totals, byParent.Select(terms => terms.Key), cancel);
        var writes = new List<RowWrite>();
        foreach (var terms in byParent)
        {
            var before = stored.Find(row => row.Key == terms.Key);
            var children = before is null ? new ChildGroups() : ChildGroups.Decode(before.Data);
            foreach (var (part, sign) in terms)
            {
                children.Add(part!, sign);
            }

            writes.Add(RowWrite.Save(Totals, terms.Key, children.Encode(), before?.ETag));
        }

        return writes;
    }

    private async Task<Dictionary<string, Row>> ByIdAsync(
        string prefix,
        IEnumerable<string> ids,
        CancellationToken cancel
    )
    {
        var idOfKey = ids.ToDictionary(id => prefix + RowKeys.Of(id));
        var rows = await _table.GetScatteredAsync(Totals, idOfKey.Keys, cancel);
        return rows.ToDictionary(row => idOfKey[row.Key]);
    }
}
