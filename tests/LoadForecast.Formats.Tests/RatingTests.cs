using LoadForecast.Core.Network.Tree;
using LoadForecast.Formats.Kinds;

namespace LoadForecast.Formats.Tests;

public class RatingTests
{
    [Theory]
    [InlineData("capacity_kva,power_factor", "500,0.9", 450)]
    [InlineData("capacity_a,voltage_kv,power_factor", "400,11,0.95", 7239.97)]
    [InlineData("capacity_a,voltage_kv,power_factor,phases", "100,0.24,1,1", 24)]
    [InlineData("capacity_kw,capacity_kva", "70,100", 70)]
    public void A_capacity_in_any_unit_becomes_kW(string header, string cells, double kw)
    {
        var file = Network($"group,{header}\na,{cells}").Value;

        Assert.Equal(kw, file.Rows[0].Group.CapacityKw.Value, 0.01);
        Assert.Equal([GroupField.CapacityKw], file.Fields);
        Assert.Empty(file.Warnings);
    }

    [Fact]
    public void Seasons_take_the_place_of_the_row_for_the_whole_year()
    {
        const string Text =
            "group,parent,capacity_kw,emergency_capacity_kw,months\na,sub,80,95,6-9\na,,120,,11-3\na,sub,100,130,";

        var group = Assert.Single(Network(Text).Value.Rows).Group;

        Assert.Equal("sub", group.Parent);
        Assert.Equal(
            [120, 120, 120, 100, 100, 80, 80, 80, 80, 100, 120, 120],
            Enumerable.Range(1, 12).Select(month => group.RatingIn(month).CapacityKw.Value)
        );
        Assert.Equal((95, 130), (group.RatingIn(7).EmergencyCapacityKw, group.RatingIn(1).EmergencyCapacityKw));
    }

    [Theory]
    [InlineData("group,capacity_kva,power_factor\na,500,95", "up to 1")]
    [InlineData("group,capacity_a,power_factor,voltage_kv,phases\na,500,1,11,2", "1 or 3")]
    [InlineData("group,capacity_kw,emergency_capacity_kw\na,500,400", "not below")]
    [InlineData("group,capacity_kw,months\na,500,6-13", "6-9")]
    [InlineData("group,capacity_kw,months\na,500,Jun-09", "6-9")]
    [InlineData("group,capacity_kw,months\na,500,6-9\na,400,9-5", "line 2")]
    [InlineData("group,parent,capacity_kw,months\na,b,500,6-9\na,c,400,10-5", "line 2")]
    public void A_rating_that_cannot_be_right_is_refused(string text, string words) =>
        Assert.Contains(words, Network(text).Refusal?.Message);

    [Theory]
    [InlineData("t,a,,\nt,b,2024-05-01,2024-05-08")]
    [InlineData("t,b,2024-05-01,2024-05-08\nt,a,2024-05-08,\nt,a,,2024-05-01")]
    public void A_dated_parent_holds_from_its_beginning_until_its_end(string rows)
    {
        const long From = 1_714_521_600;
        const long To = From + (7 * 86_400);

        var tree = Network($"group,parent,valid_from,valid_to\n{rows}").Value.Tree();

        Assert.Equal(
            ["a", "b", "b", "a", "a"],
            new[] { From - 1, From, To - 1, To, long.MaxValue }.Select(time => tree.ParentOf("t", time))
        );
    }

    [Theory]
    [InlineData("t,b,2024-05-08,2024-05-01", "after valid_from")]
    [InlineData("t,b,2024-05-01,2024-05-08\nt,c,2024-05-07,2024-05-09", "line 2")]
    [InlineData("b,t,,\nt,b,2024-05-01,2024-05-08", "cycle")]
    public void A_transfer_that_cannot_be_right_is_refused(string rows, string words) =>
        Assert.Contains(words, Network($"group,parent,valid_from,valid_to\n{rows}").Refusal?.Message);

    private static ReadResult<NetworkFile> Network(string text) =>
        NetworkFile.Read(Read.Stream(text), ReadOptions.None);

    [Theory]
    [InlineData("group,capacity_kva\na,500", "power_factor")]
    [InlineData("group,capacity_a,power_factor\na,500,1", "voltage_kv")]
    public void A_capacity_that_lacks_a_factor_is_left_out_with_a_warning_that_names_it(string text, string factor)
    {
        var file = NetworkFile.Read(Read.Stream(text), ReadOptions.None).Value;

        Assert.Null(file.Rows[0].Group.CapacityKw);
        Assert.Empty(file.FieldsOf(file.Rows[0]));
        Assert.Contains(factor, Assert.Single(file.Warnings).Message);
    }

    [Fact]
    public void A_role_that_is_not_ours_is_a_customer_with_a_warning()
    {
        var file = MetersFile
            .Read(new MemoryStream("meter_id,role\na,Tenant\nb,Head\n"u8.ToArray()), ReadOptions.None)
            .Value;

        Assert.Equal([false, true], file.Meters.Select(meter => meter.IsHead));
        Assert.Contains("'tenant'", Assert.Single(file.Warnings).Message);
    }
}
