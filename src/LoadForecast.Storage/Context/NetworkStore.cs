using LoadForecast.Core.Network.Tree;
using LoadForecast.Storage.Tables;
using LoadForecast.Storage.Totals;

namespace LoadForecast.Storage.Context;

/// <summary>The tree of groups: one blob, which each instance keeps in memory until its revision row changes.</summary>
internal sealed class NetworkStore(StorageAccount account, ModelsContainer blobs, TimeProvider clock)
{
    private const string Name = "network";

    private readonly RowTable _table = account.Table(StorageNames.FleetTable);
    private readonly SharedRead<GroupTree> _recent = new(clock, ForecastCache.TrustFor);
    private Loaded _loaded = new(Guid.Empty, GroupTree.Flat);

    /// <summary>The tree as it is stored now.</summary>
    public async Task<GroupTree> TreeAsync(CancellationToken cancel)
    {
        var revision = await _table.FindAsync<Guid>(Name, Name, cancel);
        var loaded = _loaded;
        if (loaded.Revision != revision)
        {
            _loaded = loaded = new Loaded(revision, (await ReadAsync(cancel))!.Value.Tree());
        }

        return loaded.Tree;
    }

    /// <summary>The tree as requests see it, which is as fresh as their forecasts.</summary>
    public Task<GroupTree> RecentTreeAsync() => _recent.GetAsync(TreeAsync);

    /// <summary>Makes the next request look at the stored revision first.</summary>
    public void Revalidate() => _recent.Forget();

    /// <param name="change">Returns null to leave the network as it is. It is repeated after a conflict.</param>
    public async Task UpdateAsync(Func<StoredNetwork, StoredNetwork?> change, CancellationToken cancel)
    {
        while (true)
        {
            var stored = await ReadAsync(cancel);
            if (change(stored?.Value ?? new StoredNetwork([])) is not { } changed)
            {
                return;
            }

            if (await blobs.TryWriteAsync(Name, Document.Encode(changed), stored?.ETag, cancel))
            {
                await _table.PutAsync(Name, Name, Guid.NewGuid(), cancel);
                Revalidate();
                return;
            }
        }
    }

    private async Task<Stored<StoredNetwork>?> ReadAsync(CancellationToken cancel) =>
        await blobs.ReadRangeAsync(Name, default, null, cancel) is { } blob
            ? new(Document.Decode<StoredNetwork>(blob.Value.ToArray()), blob.ETag)
            : null;

    private sealed record Loaded(Guid Revision, GroupTree Tree);
}
