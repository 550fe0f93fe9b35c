using LoadForecast.Core.Series;

namespace LoadForecast.Core.Network.Tree;

/// <summary>Some groups and all above them, cut so that most of them can be added up side by side.</summary>
/// <param name="Branches">Whole subtrees. No branch's load is ever added to a group of another.</param>
/// <param name="Top">The groups above the branches, which wait for them all. <c>all</c> is always here.</param>
internal sealed record TreeCut(string[][] Branches, string[] Top)
{
    /// <param name="mostGroups">In a branch, unless transfers join subtrees to a larger one.</param>
    /// <returns>No branches where there would be only one.</returns>
    public static TreeCut Of(IEnumerable<string> groups, GroupTree tree, int mostGroups)
    {
        string[] reached = [.. tree.BottomUp(groups.Append(MeterInfo.AllGroup)).SelectMany(level => level)];
        var sizes = reached.SelectMany(group => tree.FeedsOf(group).Append(group)).CountBy(group => group);
        var top = sizes.Where(size => size.Value > mostGroups).Select(size => size.Key).ToHashSet();
        top.Add(MeterInfo.AllGroup);

        var branches = Pack(Subtrees([.. reached.Except(top)], tree), mostGroups);
        return branches.Length > 1 ? new TreeCut(branches, [.. reached.Intersect(top)]) : new TreeCut([], reached);
    }

    /// <summary>Subtrees between which load is transferred count as one.</summary>
    private static IEnumerable<string[]> Subtrees(HashSet<string> groups, GroupTree tree)
    {
        var joinedTo = new Dictionary<string, string>();
        string RootOf(string group)
        {
            var root = tree.Lineage(group).Last(groups.Contains);
            while (joinedTo.TryGetValue(root, out var other))
            {
                root = other;
            }

            return root;
        }

        foreach (var moved in tree.Transferred)
        {
            var fed = tree.FeedsOf(moved.Id).Append(moved.Id).Where(groups.Contains);
            var roots = fed.Select(RootOf).Distinct().ToList();
            foreach (var root in roots.Skip(1))
            {
                joinedTo[root] = roots[0];
            }
        }

        // Neighbouring ids are stored together, and are likely to have their meters in the same cohorts.
        return groups.Order(StringComparer.Ordinal).GroupBy(RootOf).Select(subtree => subtree.ToArray());
    }

    private static string[][] Pack(IEnumerable<string[]> subtrees, int mostGroups)
    {
        List<List<string>> branches = [];
        foreach (var subtree in subtrees)
        {
            if (branches.Count == 0 || branches[^1].Count + subtree.Length > mostGroups)
            {
                branches.Add([]);
            }

            branches[^1].AddRange(subtree);
        }

        return [.. branches.Select(branch => branch.ToArray())];
    }
}
