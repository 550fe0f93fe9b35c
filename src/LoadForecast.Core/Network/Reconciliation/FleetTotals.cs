using System.Collections.Concurrent;
using LoadForecast.Core.Models;
using LoadForecast.Core.Models.Pooled;
using LoadForecast.Core.Network.Sums;
using LoadForecast.Core.Network.Tree;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Network.Reconciliation;

/// <summary>Every group of a fleet in memory, reconciled from the bottom of the tree up.</summary>
internal sealed class FleetTotals(GroupTree tree, SilenceRule silence, Overrides overrides, ParallelOptions parallel)
{
    private readonly ConcurrentDictionary<string, ReconciledGroup> _groups = new();

    /// <summary>By id, <c>all</c> first.</summary>
    public IEnumerable<GroupForecast> Groups =>
        _groups
            .OrderBy(group => group.Key != MeterInfo.AllGroup)
            .ThenBy(group => group.Key, StringComparer.Ordinal)
            .Select(group => FactorsOf(tree.Lineage(group.Key).Skip(1)).Apply(group.Value.Group));

    /// <summary>A later call carries on from this one's track records.</summary>
    public void Reconcile(
        IEnumerable<(MeterHistory History, MeterForecast? Forecast)> meters,
        Weather weather,
        PooledModels pooled,
        int hours
    )
    {
        var earlier = _groups.ToDictionary(group => group.Key, group => group.Value.Group);
        _groups.Clear();

        var members = meters
            .SelectMany(
                meter => meter.History.Meter.Stays(),
                (meter, stay) => (History: meter.History with { Meter = stay }, meter.Forecast)
            )
            .ToLookup(meter => GroupTree.GroupOf(meter.History.Meter));
        var below = Array.Empty<(string Group, GroupSums Sums)>();
        var transferred = new ConcurrentDictionary<string, GroupSums>();
        foreach (var level in tree.BottomUp(members.Select(group => group.Key).Append(MeterInfo.AllGroup)))
        {
            var children = below.ToLookup(child => tree.ParentOf(child.Group), child => child.Sums);
            var reconciled = new (string, GroupSums)[level.Length];
            Parallel.For(0, level.Length, parallel, at =>
            {
                var group = level[at];
                var sums = Sum(members[group], [.. children[group]]);
                var newestHour = sums.Roster.NewestHour;
                GroupSums? Reporting(string moved) =>
                    transferred.GetValueOrDefault(moved) is { } load
                    && !silence.IsSilent(load.Roster.NewestHour, newestHour)
                        ? load
                        : null;

                TransferredLoad.Apply(group, sums, tree, Reporting);
                _groups[group] = ReconciledGroup
                    .Of(group, sums, weather, pooled, earlier.GetValueOrDefault(group), hours)
                    .Overridden(overrides.OfGroup(group))
                    .PlacedIn(tree);
                _groups[group].Settle(sums);
                reconciled[at] = (group, sums);
                if (tree.Find(group)?.Transfers is not null)
                {
                    transferred[group] = sums;
                }
            });

            // A group that is transferred to a deeper parent comes more than a level before its usual one.
            var done = level.ToHashSet();
            below = [.. below.Where(child => !done.Contains(tree.ParentOf(child.Group)!)), .. reconciled];
        }
    }

    /// <summary>A member's forecast with reconciled means.</summary>
    public MeterForecast Apply(MeterInfo meter, MeterForecast forecast) =>
        FactorsOf(tree.Lineage(GroupTree.GroupOf(meter))).Apply(forecast, meter);

    private GroupSums Sum(IEnumerable<(MeterHistory, MeterForecast?)> ownMeters, List<GroupSums> children)
    {
        var sums = GroupSums.Of(ownMeters, silence);
        var everyone = new Roster();
        everyone.Add(sums.Roster, 1);
        children.ForEach(child => everyone.Add(child.Roster, 1));

        var newestHour = everyone.NewestHour;
        if (newestHour is { } newest && !sums.Roster.IsSilenceUpToDate(newest, silence))
        {
            sums = GroupSums.Of(ownMeters, silence, newest);
        }

        foreach (var child in children)
        {
            sums.Add(silence.IsSilent(child.Roster.NewestHour, newestHour) ? child.AsSilent() : child);
        }

        return sums;
    }

    private FactorChain FactorsOf(IEnumerable<string> groups) =>
        new([.. groups.Select(group => _groups[group].Factors)]);
}
