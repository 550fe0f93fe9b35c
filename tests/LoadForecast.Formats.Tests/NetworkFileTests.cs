using LoadForecast.Core.Network.Tree;
using LoadForecast.Formats.Kinds;

namespace LoadForecast.Formats.Tests;

public class NetworkFileTests
{
    private const string Composed = "S\u00fcd";
    private const string Decomposed = "Su\u0308d";

    [Theory]
    [InlineData("group,parent,capacity_kw\nsub,,2000\nfeeder,sub,800\nTotal,,2800")]
    [InlineData("group,parent,capacity_kw\n,,kW\nsub,,2000\nfeeder,sub,800")]
    [InlineData("group,parent,capacity\n-,-,[kW]\nsub,,2000\nfeeder,sub,800")]
    [InlineData("group,parent,capacity_kw\nsub,,\"2,000\"\nfeeder,sub,800")]
    [InlineData("group,parent,capacity_kw\nsub,,\"2,000.0\"\nfeeder,sub,800.0")]
    [InlineData("group;parent;capacity_kw\nsub;;2.000\nfeeder;sub;800")]
    [InlineData("group;parent;capacity_kw\nsub;;2 000\nfeeder;sub;800,0")]
    public void Totals_units_and_grouped_digits_make_no_difference(string text) =>
        Assert.Equal([new GroupInfo("sub", null, 2000), new GroupInfo("feeder", "sub", 800)], Groups(text));

    [Theory]
    [InlineData("group,capacity_kw\na,\"1,200\"")]
    [InlineData("group;capacity_kw\na;1.200")]
    public void A_lone_mark_that_may_part_thousands_is_refused(string text) =>
        Assert.Equal(RefusalCode.AmbiguousNumber, Network(text).Refusal?.Code);

    [Fact]
    public void A_total_that_is_left_out_is_pointed_out() =>
        Assert.StartsWith("Line 3 ", Assert.Single(Network("group,capacity_kw\na,5\nTotal,5").Value.Warnings).Message);

    [Fact]
    public void A_parent_may_be_called_Total() =>
        Assert.Equal(["Total", "a"], Groups("group,parent\nTotal,\na,Total").Select(group => group.Id));

    [Theory]
    [InlineData(Composed, Decomposed)]
    [InlineData(Decomposed, Composed)]
    public void A_name_keeps_the_spelling_of_its_first_row(string first, string other) =>
        Assert.Equal(
            [new GroupInfo("a", first), new GroupInfo(first)],
            Groups($"group,parent\na,{other}\n{first},\n{other},")
        );

    [Fact]
    public void A_name_that_is_in_use_gives_its_spelling_unless_both_are()
    {
        var file = Network($"group\n{Composed}").Value;

        Assert.Equal(Decomposed, file.SpelledAs([Decomposed]).Rows[0].Group.Id);
        Assert.Equal(Composed, file.SpelledAs([Decomposed, Composed]).Rows[0].Group.Id);
    }

    [Fact]
    public void A_meters_file_has_the_same_tolerance()
    {
        var text = $"meter_id,group,latitude\n,,°\na,{Decomposed},52.5\nb,{Composed},52.5\nTotal,,105";

        var file = MetersFile.Read(Read.Stream(text), ReadOptions.None).Value;

        Assert.Equal(
            [("a", Decomposed, 52.5), ("b", Decomposed, 52.5)],
            file.Meters.Select(meter => (meter.Id, meter.Group, meter.Latitude.Value))
        );
        Assert.Equal(WarningCode.IgnoredRows, Assert.Single(file.Warnings).Code);
    }

    [Fact]
    public void Meters_whose_ids_differ_only_in_composition_stay_apart_with_a_warning()
    {
        var file = MetersFile.Read(Read.Stream($"meter_id\n{Composed}\n{Decomposed}"), ReadOptions.None).Value;

        Assert.Equal((2, WarningCode.LookalikeId), (file.Meters.Count, Assert.Single(file.Warnings).Code));
    }

    [Theory]
    [InlineData(16, null)]
    [InlineData(17, "a tree of at most 16 levels")]
    public void The_depth_of_the_tree_is_checked_as_the_file_is_read(int levels, string? expected)
    {
        var text = Read.Table("group,parent", levels, level => $"g{level},{(level == 0 ? "" : $"g{level - 1}")}");

        Assert.Equal(expected, Network(text).Refusal?.Expected);
    }

    [Fact]
    public void So_is_a_cycle() => Assert.Contains("cycle", Network("group,parent\na,b\nb,a").Refusal?.Message);

    private static ReadResult<NetworkFile> Network(string text) =>
        NetworkFile.Read(Read.Stream(text), ReadOptions.None);

    private static IEnumerable<GroupInfo> Groups(string text)
    {
        var result = Network(text);
        Assert.False(result.IsRefused, result.Refusal?.Message);
        return result.Value.Rows.Select(row => row.Group);
    }
}
