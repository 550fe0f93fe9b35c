using LoadForecast.Core.Network.Tree;
using LoadForecast.Storage.Tables;
using LoadForecast.Storage.Totals;

namespace LoadForecast.Storage.Context;

/// <summary>The tree of groups: one blob, which each instance keeps in memory until its revision row changes.</summary>
internal sealed class NetworkStore(StorageAccount account, ModelsContainer blobs, TimeProvider clock)
{
    private const string Name = "network";

    private readonly RowTable _table = account.Table(StorageNames.FleetTable);
    private readonly Lock _gate = new();
    private Loaded _loaded = new(Guid.Empty, GroupTree.Flat);
    private Task<GroupTree>? _recent;
    private long _recentAskedAt;

    /// <summary>The tree as it is stored now.</summary>
    public async Task<GroupTree> TreeAsync(CancellationToken cancel)
    {
        var revision = (await _table.GetAsync<Guid>(Name, Name, cancel))?.Value ?? Guid.Empty;
        var loaded = _loaded;
        if (loaded.Revision != revision)
        {
            _loaded = loaded = new Loaded(revision, (await ReadAsync(cancel))!.Value.Tree());
        }

        return loaded.Tree;
    }

    /// <summary>The tree as requests see it, which is as fresh as their forecasts.</summary>
    public Task<GroupTree> RecentTreeAsync()
    {
        lock (_gate)
        {
            if (_recent is not { IsFaulted: false } || clock.GetElapsedTime(_recentAskedAt) > ForecastCache.TrustFor)
            {
                // Requests share this read, so none of them may cancel it.
                _recent = TreeAsync(CancellationToken.None);
                _recentAskedAt = clock.GetTimestamp();
            }

            return _recent;
        }
    }

    /// <summary>Makes the next request look at the stored revision first.</summary>
    public void Revalidate()
    {
        lock (_gate)
        {
            _recent = null;
        }
    }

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
                await _table.TryWriteAsync(RowWrite.Put(Name, Name, Document.Encode(Guid.NewGuid())), cancel);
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
