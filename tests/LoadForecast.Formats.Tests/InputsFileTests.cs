using LoadForecast.Core.Series;
using LoadForecast.Formats.Kinds;
using LoadForecast.Formats.Mappings;

namespace LoadForecast.Formats.Tests;

public class InputsFileTests
{
    private const string Text =
        "timestamp,meter_id,group,price,Closed\n2024-07-01 01:00,,,0.25,\n2024-07-01 01:00,,north,-0.5,\n2024-07-02 01:00,works,,,1\n2024-07-02 01:00,,north,,\n";
    private static readonly long Midnight = Read.Instant("2024-07-01T00:00:00Z");

    [Fact]
    public void Each_value_is_for_a_meter_a_group_or_all_and_its_guessed_mapping_reads_the_same()
    {
        var file = InputsFile.Read(Read.Stream(Text), Read.Options("timeZone=Europe/London")).Value;
        var mapping = MappingJson.Parse(MappingJson.Write(file.Guess)).Value;

        Assert.Equal(
            [
                new InputRow(Midnight, "price", 0.25),
                new InputRow(Midnight, "price", -0.5, Group: "north"),
                new InputRow(Midnight + UnixTime.Day, "closed", 1, MeterId: "works"),
                new InputRow(Midnight + UnixTime.Day, "price", double.NaN, Group: "north"),
            ],
            file.Rows
        );
        Assert.Empty(file.Warnings);
        Assert.Equal(
            file.Rows,
            InputsFile.Read(Read.Stream(Text), ReadOptions.None with { Mapping = mapping }).Value.Rows
        );
    }

    [Theory]
    [InlineData("timestamp,price,Closed\n,$,%", "price closed")]
    [InlineData("timestamp,price,price\n,$,€", "price ($) price (€)")]
    public void A_row_of_units_enters_a_name_only_to_tell_columns_apart(string header, string names)
    {
        var file = InputsFile.Read(Read.Stream($"{header}\n2024-07-01T00:00:00Z,2,1\n"), ReadOptions.None).Value;

        Assert.Equal(names, string.Join(' ', file.Rows.Select(row => row.Name)));
    }

    [Fact]
    public void A_column_with_units_in_its_cells_is_left_out_with_the_cause()
    {
        var file = InputsFile
            .Read(Read.Stream("timestamp,price,closed\n2024-07-01T00:00:00Z,$2,1\n"), ReadOptions.None)
            .Value;

        Assert.Contains(
            "'price' was not read; the cells of an input must be numbers",
            Assert.Single(file.Warnings).Message
        );
    }

    [Fact]
    public void One_row_is_enough() =>
        Assert.Equal(
            [new InputRow(Midnight, "closed", 1)],
            InputsFile.Read(Read.Stream("timestamp,closed\n2024-07-01T00:00:00Z,1\n"), ReadOptions.None).Value.Rows
        );

    [Theory]
    [InlineData("timestamp,closed\n2024-07-01T00:00:00Z,0\n2024-07-02T00:00:00Z,2\n", "0 or 1")]
    [InlineData(
        "timestamp,price\n2024-07-01T00:00:00Z,1\n2024-07-02T00:00:00Z,dear\n2024-07-03T00:00:00Z,1\n",
        "a number, or a blank"
    )]
    public void A_bad_value_is_refused_with_its_line(string text, string expected)
    {
        var refusal = InputsFile.Read(Read.Stream(text), ReadOptions.None).Refusal;

        Assert.Equal((3, expected), (refusal.Line, refusal.Expected));
    }

    [Fact]
    public void A_file_without_a_column_of_numbers_is_refused() =>
        Assert.Equal(
            RefusalCode.MissingColumn,
            InputsFile.Read(Read.Stream("timestamp,group\n2024-07-01T00:00:00Z,north\n"), ReadOptions.None).Refusal.Code
        );
}
