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
    /// <param name="time">In Unix seconds; by default, when nothing is transferred.</param>
    public IEnumerable<string> GroupsOf(MeterInfo meter, long time = long.MaxValue) =>
        tree.FeedAt(GroupTree.GroupOf(meter.Stays().FirstOrDefault(stay => stay.IsActiveAt(time), meter)), time)
            .TakeWhile((group, level) => !_measured.Contains(group) || (meter.IsHead && level == 0));

    /// <summary>Whether <see cref="GroupsOf"/> may depend on the time.</summary>
    public bool Moves(MeterInfo meter) =>
        meter.DatedMoves().Any()
        || tree.Lineage(GroupTree.GroupOf(meter)).Any(group => tree.Find(group)?.Transfers is not null);

    /// <summary>A meter's history for each group that it counts in, with no load in the hours when it does not.</summary>
    public IEnumerable<(string Group, MeterHistory History)> SharesOf(MeterHistory history)
    {
        if (!Moves(history.Meter))
        {
            return GroupsOf(history.Meter).Select(group => (group, history));
        }

        var groupsByHour = Enumerable
            .Range(0, history.Kwh.Length)
            .Select(hour => GroupsOf(history.Meter, history.Start + ((long)hour * UnixTime.Hour)).ToArray())
            .ToArray();
        MeterHistory ShareOf(string group) =>
            history.WithKwh([
                .. history.Kwh.ToArray().Zip(groupsByHour, (kwh, groups) => groups.Contains(group) ? kwh : 0),
            ]);
        return groupsByHour.SelectMany(groups => groups).Distinct().Select(group => (group, ShareOf(group)));
    }
}
