using LoadForecast.Core.Series;

namespace LoadForecast.Core.Network;

/// <summary>Which total each group is a part of. Every group is in <c>all</c>, which is in nothing.</summary>
internal sealed class GroupTree
{
    private readonly Dictionary<string, string> _parents = [];

    public static GroupTree Flat { get; } = new();

    /// <summary>The group that a meter is added to first.</summary>
    public static string GroupOf(MeterInfo meter) => meter.Group ?? MeterInfo.AllGroup;

    /// <returns>Null for <c>all</c>.</returns>
    public string? ParentOf(string group) =>
        group == MeterInfo.AllGroup ? null : _parents.GetValueOrDefault(group, MeterInfo.AllGroup);

    public bool HasChildren(string group) => group == MeterInfo.AllGroup || _parents.ContainsValue(group);

    /// <summary>The group itself and every group above it, the nearest first.</summary>
    public IEnumerable<string> Lineage(string group)
    {
        for (var next = group; next is not null; next = ParentOf(next))
        {
            yield return next;
        }
    }

    /// <summary>The groups and all above them, level by level, so that each comes after everything in it.</summary>
    public IEnumerable<string[]> BottomUp(IEnumerable<string> groups) =>
        groups
            .SelectMany(Lineage)
            .Distinct()
            .GroupBy(group => Lineage(group).Count())
            .OrderByDescending(level => level.Key)
            .Select(level => level.Order(StringComparer.Ordinal).ToArray());
}
