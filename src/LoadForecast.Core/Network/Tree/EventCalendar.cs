using LoadForecast.Core.Series;

namespace LoadForecast.Core.Network.Tree;

/// <summary>Tells which events call a meter: by its id, by its group, or by a group above that.</summary>
internal sealed class EventCalendar(IReadOnlyCollection<DemandEvent> calls, GroupTree tree)
{
    private readonly bool _isEmpty = calls.Count == 0;
    private readonly ILookup<string?, DemandEvent> _byMeter = calls.ToLookup(call => call.MeterId);
    private readonly ILookup<string, DemandEvent> _byGroup = calls
        .Where(call => call.MeterId is null)
        .ToLookup(call => call.Group ?? MeterInfo.AllGroup);

    /// <summary>
    /// A meter's events in order of start. An event for a group is given as one for the group that the meter was in
    /// at the time, so that nothing else has to know the tree. A head meter has none.
    /// </summary>
    public DemandEvent[] For(MeterInfo meter) => Standing(AllFor(meter));

    /// <summary>The same, with the events that it left after their start, whose days are no baseline days.</summary>
    public DemandEvent[] WithLateLeavesFor(MeterInfo meter)
    {
        var all = AllFor(meter);
        return [.. Standing(all), .. all.Where(call => call.Source?.Participation == Participation.LeftLate)];
    }

    /// <summary>The same, with all events that were cancelled or that it opted out of.</summary>
    public DemandEvent[] AllFor(MeterInfo meter)
    {
        if (meter.IsHead || _isEmpty)
        {
            return [];
        }

        var throughGroups =
            from ancestor in tree.WithAncestorsEver(meter.GroupsEver())
            from call in _byGroup[ancestor]
            let own = GroupTree.GroupOf(meter.AsOf(call.Start))
            let levelsAbove = tree.Lineage(own, call.Start).ToList().IndexOf(ancestor)
            where levelsAbove >= 0
            orderby levelsAbove
            select call with
            {
                Group = own,
            };

        return [.. _byMeter[meter.Id].Concat(throughGroups).OrderBy(call => call.Start)];
    }

    /// <summary>
    /// When a head meter did not measure its group's ordinary load: in brief transfers, and in and beside the events
    /// that called its whole group. Other meters have no such times.
    /// </summary>
    public (long Start, long End)[] SwitchingsOf(MeterInfo meter)
    {
        var called = meter.IsHead ? For(meter with { IsHead = false }).Where(call => call.MeterId is null) : [];
        return [.. tree.SwitchingsOf(meter), .. called.Select(call => call.WithMargins())];
    }

    private static DemandEvent[] Standing(DemandEvent[] all)
    {
        // An opt-out is noted under the meter's own id, and stands in place of any call through a group.
        var left = all.Where(call => !call.IsStanding()).Select(call => call.Source!.EventId).ToHashSet();
        return left.Count == 0
            ? all
            : Array.FindAll(all, call => call.Source is null || !left.Contains(call.Source.EventId));
    }
}
