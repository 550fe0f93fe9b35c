using LoadForecast.Core.Series;

namespace LoadForecast.Core.Network.Tree;

/// <summary>Which total each group is a part of. Every group is in <c>all</c>, which is in nothing.</summary>
internal sealed class GroupTree : IGroupLayout
{
    /// <summary>How many groups may stand above one another, below <c>all</c>.</summary>
    public const int MostLevels = 16;

    private const long Now = long.MaxValue;

    private readonly Dictionary<string, GroupInfo> _groups;
    private readonly ILookup<string?, string> _children;

    public GroupTree(IEnumerable<GroupInfo> groups)
    {
        _groups = groups.ToDictionary(group => group.Id);
        _children = _groups.Values.ToLookup(group => group.Parent, group => group.Id);
        Transferred = [.. _groups.Values.Where(group => group.Transfers is not null)];
    }

    public static GroupTree Flat { get; } = new([]);

    /// <summary>The groups that a network file has described.</summary>
    public IEnumerable<GroupInfo> Groups => _groups.Values;

    /// <summary>The groups that have dated parents.</summary>
    public GroupInfo[] Transferred { get; }

    /// <summary>The group that a meter is added to first.</summary>
    public static string GroupOf(MeterInfo meter) => meter.Group ?? MeterInfo.AllGroup;

    public GroupInfo? Find(string group) => _groups.GetValueOrDefault(group);

    /// <param name="time">In Unix seconds.</param>
    /// <returns>Null for <c>all</c>.</returns>
    public string? ParentOf(string group, long time = Now) =>
        group == MeterInfo.AllGroup ? null : Find(group)?.ParentAt(time) ?? MeterInfo.AllGroup;

    public bool HasChildren(string group) => group == MeterInfo.AllGroup || _children.Contains(group);

    /// <summary>The group itself and every group above it at an instant, the nearest first.</summary>
    public IEnumerable<string> Lineage(string group, long time = Now)
    {
        // A first parent counts from the beginning of time, so the past can hold a cycle that the present does not.
        var next = group;
        for (var level = 0; level < MostLevels && next != MeterInfo.AllGroup; level++)
        {
            yield return next;
            next = ParentOf(next, time)!;
        }

        yield return MeterInfo.AllGroup;
    }

    public IEnumerable<string> LineageOf(string group) => Lineage(group);

    public Place? PlaceOf(string? group) =>
        _groups.Count == 0
            ? null
            : Lineage(group ?? MeterInfo.AllGroup)
                .Select(id => Place.Of(Find(id)?.Latitude, Find(id)?.Longitude))
                .FirstOrDefault(place => place is not null);

    /// <summary>The groups, and every group that is or was above one of them.</summary>
    public HashSet<string> WithAncestorsEver(IEnumerable<string> groups)
    {
        IEnumerable<string?> ParentsEver(string id) =>
            (Find(id)?.Parents?.Select(stay => stay.Group) ?? []).Concat(FeedersOf(id));

        return Reach(groups.Append(MeterInfo.AllGroup), id => ParentsEver(id).OfType<string>());
    }

    /// <summary>The groups, and every described group below them.</summary>
    public HashSet<string> WithDescendants(IEnumerable<string> groups) => Reach(groups, id => _children[id]);

    /// <summary>A group, and every described group that was below it at an instant.</summary>
    public HashSet<string> WithDescendantsAt(string group, long time) =>
        [group, .. _groups.Keys.Where(id => Lineage(id, time).Contains(group))];

    /// <summary>The groups and all above them, level by level, so that each comes after everything in it.</summary>
    public IEnumerable<string[]> BottomUp(IEnumerable<string> groups) =>
        Reach(groups, FeedersOf)
            .GroupBy(Depth)
            .OrderByDescending(level => level.Key)
            .Select(level => level.Order(StringComparer.Ordinal).ToArray());

    /// <summary>Whether a group's parents lead up to <c>all</c>, and not round a cycle or too far.</summary>
    public bool IsRooted(string group) =>
        group == MeterInfo.AllGroup || ParentOf(Lineage(group).SkipLast(1).Last()) == MeterInfo.AllGroup;

    /// <summary>
    /// The parent that a group's load is added to at an instant. A move without a date takes the group's whole history
    /// along, so only transfers make this differ from its usual parent.
    /// </summary>
    public string? FeederAt(string group, long time) =>
        Find(group)?.TransferAt(time) is { } transfer ? transfer.Parent ?? MeterInfo.AllGroup : ParentOf(group);

    /// <summary>The group itself and every group that its load is added to at an instant, the nearest first.</summary>
    public IEnumerable<string> FeedAt(string group, long time)
    {
        for (var next = group; next is not null; next = FeederAt(next, time))
        {
            yield return next;
        }
    }

    /// <summary>The groups that a group's load is added to at some time, itself not included.</summary>
    public HashSet<string> FeedsOf(string group) => Reach(FeedersOf(group), FeedersOf);

    /// <summary>The brief transfers that changed what a head meter measures. Other meters have none.</summary>
    public (long Start, long End)[] SwitchingsOf(MeterInfo meter)
    {
        bool IsMeasured(string parent, long time) => FeedAt(parent, time).Contains(GroupOf(meter));

        return
        [
            .. from moved in meter.IsHead ? Transferred : []
            from transfer in moved.Transfers!
            where transfer.IsBrief()
            let start = transfer.From!.Value
            where IsMeasured(FeederAt(moved.Id, start)!, start) != IsMeasured(LastingFeederAt(moved, start), start)
            select (start, transfer.To!.Value),
        ];
    }

    /// <summary>As <see cref="FeederAt"/>, but for brief transfers.</summary>
    public string LastingFeederAt(GroupInfo group, long time) =>
        group.Transfers?.LastOrDefault(transfer => !transfer.IsBrief() && transfer.Covers(time)) is { } lasting
            ? lasting.Parent ?? MeterInfo.AllGroup
            : ParentOf(group.Id)!;

    /// <summary>Its usual parent, and those that it is transferred to.</summary>
    private IEnumerable<string> FeedersOf(string group) =>
        (Find(group)?.Transfers ?? [])
            .Select(transfer => transfer.Parent)
            .Append(ParentOf(group))
            .OfType<string>()
            .Distinct();

    /// <summary>The length of the longest way up to <c>all</c>, by any of the parents that a group ever feeds from.</summary>
    private int Depth(string group)
    {
        var depth = 0;
        for (HashSet<string> level = [group]; level.Count > 0; level = [.. level.SelectMany(FeedersOf)])
        {
            depth++;
        }

        return depth;
    }

    private static HashSet<string> Reach(IEnumerable<string> groups, Func<string, IEnumerable<string>> neighboursOf)
    {
        var reached = groups.ToHashSet();
        var unvisited = new Queue<string>(reached);
        while (unvisited.TryDequeue(out var group))
        {
            foreach (var neighbour in neighboursOf(group).Where(reached.Add))
            {
                unvisited.Enqueue(neighbour);
            }
        }

        return reached;
    }
}
