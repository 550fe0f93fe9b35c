using System.Collections.Concurrent;
using LoadForecast.Core.Network.Reconciliation;
using LoadForecast.Core.Network.Tree;
using LoadForecast.Storage.Totals;

namespace LoadForecast.Functions.Network;

/// <summary>
/// Gives the groups that have a capacity, as they are stored now. It keeps those that it has read, and reads again only
/// the ones whose rows have changed.
/// </summary>
internal sealed class RatedGroups(TotalsStore totals, ForecastCache cache)
{
    private const int GroupsAtOnce = 250;

    /// <summary>They take about 300 MB.</summary>
    private const int MostKept = 20_000;

    private readonly ConcurrentDictionary<string, RatedGroup> _kept = new();

    /// <returns>Those that have members.</returns>
    public async Task<List<RatedGroup>> AllAsync(GroupTree tree, CancellationToken cancel)
    {
        var rated = tree.Groups.Where(group => group.IsRated()).ToList();
        var versions = await totals.RecordVersionsAsync(rated.Select(group => group.Id), cancel);
        foreach (var gone in _kept.Keys.Where(id => !versions.ContainsKey(id)))
        {
            _kept.TryRemove(gone, out _);
        }

        List<RatedGroup> groups = [];
        List<GroupInfo> changed = [];
        foreach (var info in rated.Where(group => versions.ContainsKey(group.Id)))
        {
            if (_kept.TryGetValue(info.Id, out var kept) && kept.Version == versions[info.Id])
            {
                groups.Add(_kept[info.Id] = kept.With(info, await cache.FactorsAboveAsync(info.Id, tree, cancel)));
            }
            else
            {
                changed.Add(info);
            }
        }

        return [.. groups, .. await ReadAsync(changed, tree, cancel)];
    }

    /// <summary>Reads groups that are known to have changed.</summary>
    /// <returns>Those that have members, in order of id.</returns>
    public async Task<List<RatedGroup>> ReadAsync(
        IEnumerable<GroupInfo> rated,
        GroupTree tree,
        CancellationToken cancel
    )
    {
        List<RatedGroup> groups = [];
        foreach (var some in rated.OrderBy(group => group.Id, StringComparer.Ordinal).Chunk(GroupsAtOnce))
        {
            var rows = await totals.RecordRowsAsync(some.Select(group => group.Id), cancel);
            List<(GroupInfo Info, FactorChain Above)> found = [];
            foreach (var info in some.Where(group => rows.ContainsKey(group.Id)))
            {
                found.Add((info, await cache.FactorsAboveAsync(info.Id, tree, cancel)));
            }

            groups.AddRange(
                found.AsParallel().AsOrdered().Select(each => RatedGroup.Of(each.Info, rows[each.Info.Id], each.Above))
            );
        }

        foreach (var group in groups.Where(group => _kept.ContainsKey(group.Info.Id) || _kept.Count < MostKept))
        {
            _kept[group.Info.Id] = group;
        }

        return groups;
    }
}
