using LoadForecast.Core.Series;

namespace LoadForecast.Core.Network.Tree;

/// <summary>
/// Which meters add up to each group's load. A head meter stands for everything in and under its group, there and in
/// all groups above.
/// </summary>
/// <param name="read">Meters that have readings. The head meters among them count.</param>
internal sealed class CountedMeters(GroupTree tree, IEnumerable<MeterInfo> read)
{
    private readonly HashSet<string> _measured = [.. read.Where(meter => meter.IsHead).Select(GroupTree.GroupOf)];

    /// <summary>The groups whose load the meter is added to, the nearest first.</summary>
    public IEnumerable<string> GroupsOf(MeterInfo meter) =>
        tree.Lineage(GroupTree.GroupOf(meter))
            .TakeWhile((group, level) => !_measured.Contains(group) || (meter.IsHead && level == 0));
}
