using LoadForecast.Core.Network.Sums;
using LoadForecast.Core.Network.Tree;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Network.Reconciliation;

/// <summary>
/// Moves a group's load from its usual parent to another for the hours of a transfer. The ordinary load of both stays
/// as it is, so neither learns the transfer as a habit.
/// </summary>
internal static class TransferredLoad
{
    /// <summary>Beyond this far from a group's origin, no total has a use for its load.</summary>
    private const int ReachHours = 24 * (GroupSums.HistoryDays + SilenceRule.DefaultDays);

    /// <summary>The transferred groups that are at some time below one of some groups.</summary>
    public static IEnumerable<GroupInfo> Below(IEnumerable<string> groups, GroupTree tree) =>
        tree.Transferred.Where(moved => tree.FeedsOf(moved.Id).Overlaps(groups));

    /// <param name="sums">Of the group's own meters and its usual child groups.</param>
    /// <param name="settled">The reconciled sums of a transferred group; null if it has none, or is silent.</param>
    public static void Apply(string group, GroupSums sums, GroupTree tree, Func<string, GroupSums?> settled)
    {
        foreach (var moved in Below([group], tree))
        {
            if (settled(moved.Id) is { } load && load.Roster.OriginHour() is { } origin)
            {
                var hours = Enumerable.Range(-ReachHours, 2 * ReachHours).Select(lead => origin + lead).ToArray();
                MoveMembers(group, sums, tree, new(moved, load), hours);
                MoveMeasured(group, sums.Heads, tree, new(moved, load), hours);
            }
        }
    }

    private static void MoveMembers(string group, GroupSums sums, GroupTree tree, Moved moved, long[] hours)
    {
        var isFed = Array.ConvertAll(hours, hour => tree.FeederAt(moved.Group.Id, hour * UnixTime.Hour) == group);
        var isInSums = tree.ParentOf(moved.Group.Id) == group;
        if (!isInSums && sums.Roster.IsEmpty && isFed.Contains(true))
        {
            // A group without members of its own has no history but that of what it is given.
            sums.Add(moved.Load);
            isInSums = true;
        }

        foreach (var (hour, _) in hours.Zip(isFed).Where(each => each.Second != isInSums))
        {
            sums.AddHour(moved.Load, hour, isInSums ? -1 : 1);
        }
    }

    /// <summary>
    /// A head meter has read the past as it was. Its forecast is of the network as it lastingly is at its origin.
    /// </summary>
    private static void MoveMeasured(string group, GroupSums? heads, GroupTree tree, Moved moved, long[] hours)
    {
        if (heads?.Roster.OriginHour() is not { } origin)
        {
            return;
        }

        var learnt = tree.LastingFeederAt(moved.Group, (origin - 1) * UnixTime.Hour);
        foreach (var hour in hours.Where(hour => hour >= origin))
        {
            var time = hour * UnixTime.Hour;
            int Measures(string parent) => tree.FeedAt(parent, time).Contains(group) ? 1 : 0;

            var sign = Measures(tree.FeederAt(moved.Group.Id, time)!) - Measures(learnt);
            var netKwh = moved.Load.At(hour).Reconciled - moved.Load.ExportAt(hour).Mean;

            // As an adjustment, the groups above would undo it by scaling their other members.
            heads.Inactive.Add(hour, [-sign * GroupSums.Units(netKwh)]);
        }
    }

    private readonly record struct Moved(GroupInfo Group, GroupSums Load);
}
