using LoadForecast.Core.Network.Tree;

namespace LoadForecast.Core.Tests.Network;

/// <summary>A substation with three feeders of two transformers each.</summary>
public class TreeCutTests
{
    private static readonly string[] Transformers = ["a1", "a2", "b1", "b2", "c1", "c2"];

    [Fact]
    public void A_flat_network_is_shared_out_and_only_all_waits()
    {
        var groups = Enumerable.Range(0, 10_000).Select(number => $"g{number:D5}").ToList();

        var cut = TreeCut.Of(groups, GroupTree.Flat, mostGroups: 250);

        Assert.Equal(groups.Chunk(250), cut.Branches);
        Assert.Equal(["all"], cut.Top);
    }

    [Fact]
    public void Subtrees_stay_whole_and_those_that_are_too_large_go_to_the_top()
    {
        var cut = TreeCut.Of(Transformers.Except(["b2", "c2"]), Tree(), mostGroups: 4);

        Assert.Equal(["a a1 a2", "b b1 c c1"], NamesOf(cut));
        Assert.Equal(["sub", "all"], cut.Top);
    }

    [Fact]
    public void Feeders_between_which_load_is_transferred_share_a_branch()
    {
        var cut = TreeCut.Of(Transformers, Tree(transfersOfA1: [new Transfer("c", 0, 3600)]), mostGroups: 4);

        Assert.Equal(["a a1 a2 c c1 c2", "b b1 b2"], NamesOf(cut));
    }

    [Fact]
    public void A_change_that_fills_one_branch_is_not_cut()
    {
        var cut = TreeCut.Of(["a1", "b2"], Tree(), mostGroups: 4);

        Assert.Empty(cut.Branches);
        Assert.Equal(["a1", "b2", "a", "b", "sub", "all"], cut.Top);
    }

    private static IEnumerable<string> NamesOf(TreeCut cut) => cut.Branches.Select(branch => string.Join(' ', branch));

    private static GroupTree Tree(Transfer[]? transfersOfA1 = null) =>
        new([
            new GroupInfo("sub"),
            new GroupInfo("a", "sub"),
            new GroupInfo("b", "sub"),
            new GroupInfo("c", "sub"),
            .. Transformers.Select(id => new GroupInfo(id, id[..1]) { Transfers = id == "a1" ? transfersOfA1 : null }),
        ]);
}
