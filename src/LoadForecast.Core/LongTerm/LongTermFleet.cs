using LoadForecast.Core.Network.Tree;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.LongTerm;

/// <summary>Finds what a <see cref="Simulator"/> needs in a fleet that is in memory: a group's past, and the peers to borrow seasons from.</summary>
internal sealed class LongTermFleet(IEnumerable<MeterHistory> fleet, GroupTree tree)
{
    private readonly MeterHistory[] _read = [.. fleet.Where(history => !history.IsEmpty)];

    /// <summary>Those that have a meter with readings in or under them: <c>all</c> first, then by id.</summary>
    public IEnumerable<string> Groups =>
        _read
            .SelectMany(history => tree.Lineage(GroupTree.GroupOf(history.Meter)))
            .Distinct()
            .OrderBy(group => group != MeterInfo.AllGroup)
            .ThenBy(group => group, StringComparer.Ordinal);

    public MeterHistory? Meter(string id) => Array.Find(_read, history => history.Meter.Id == id);

    /// <summary>The past of the meters that add up to a group's load now. Its origin is the latest that half of them have reached.</summary>
    /// <returns>Null without any.</returns>
    public MeterHistory? Total(string group)
    {
        var counted = new CountedMeters(tree, _read.Select(history => history.Meter));
        var members = Array.FindAll(_read, history =>
            history.Meter.IsActiveAt(history.Origin) && counted.GroupsOf(history.Meter, history.Origin).Contains(group)
        );
        if (members.Length == 0)
        {
            return null;
        }

        var total = new PastTotal(group, members.Select(member => member.Origin).Order().ElementAt(members.Length / 2));
        Array.ForEach(members, member => total.Add(member));
        return total.History();
    }

    /// <param name="group">Seasons are borrowed from it, or from the nearest above it that has enough meters with a year of readings.</param>
    /// <returns>Null where under a day was read.</returns>
    public Simulator? SimulatorOf(MeterHistory history, string group, long end)
    {
        SeasonalShape? ShapeOf(string above) =>
            SeasonalShape.Of(
                _read.Where(peer =>
                    SeasonalShape.SpansYear(peer.Start, peer.Origin)
                    && tree.Lineage(GroupTree.GroupOf(peer.Meter)).Contains(above)
                )
            );

        return Simulator.Of(history, end, () =>
            tree.Lineage(group).Select(ShapeOf).FirstOrDefault(shape => shape is not null)
        );
    }
}
