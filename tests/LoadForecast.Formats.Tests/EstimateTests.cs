using System.Runtime.CompilerServices;
using System.Text;
using LoadForecast.Core.Series;

namespace LoadForecast.Formats.Tests;

public class EstimateTests
{
    [Fact]
    public void The_mark_takes_no_room() => Assert.Equal(32, Unsafe.SizeOf<Reading>());

    [Theory]
    [InlineData("status", "Actual", "Estimated", true)]
    [InlineData("Read type", "A", "E", true)]
    [InlineData("quality", "A", "S14", true)]
    [InlineData("Notes", "", "* This data was estimated", true)]
    [InlineData("is_estimated", "0", "1", true)]
    [InlineData("status", "OK", "S", false)]
    [InlineData("status", "OK", "Not estimated", false)]
    public void A_status_marks_its_row_with_a_guess_and_with_its_printed_mapping(
        string header,
        string usual,
        string odd,
        bool isMarked
    )
    {
        var text = Read.Table($"meter_id,timestamp,kwh,{header}", 4, hour =>
            $"a,2024-01-15T0{hour}:00Z,{2 - (hour % 2)},{(hour == 2 ? odd : usual)}"
        );
        var mapping = MeterFiles.InferMapping(Read.Stream(text)).Value;

        var mapped = MeterFiles.ReadReadings(Read.Stream(text), new() { Mapping = mapping }).Value[0];

        Assert.Equal(isMarked ? [2] : [], Marked(Read.Text(text)));
        Assert.Equal([false, false, isMarked, false], mapped.Readings.Select(reading => reading.IsEstimated));
    }

    [Fact]
    public void The_mark_survives_a_file_that_is_too_large_for_memory()
    {
        var text = Read.Table("meter_id,timestamp,kwh,status", 20, hour =>
            $"a,2024-01-15T{hour:D2}:00Z,{2 - (hour % 2)},{(hour is 3 or 17 ? "Estimated" : "Actual")}"
        );

        Assert.Equal([3, 17], Marked(Read.Bytes(Encoding.UTF8.GetBytes(text), valuesInMemory: 8)));
    }

    [Fact]
    public void A_later_row_of_the_same_value_confirms_an_estimate() =>
        Assert.Empty(
            Marked(
                Read.Text(
                    "meter_id,timestamp,kwh,status\na,2024-01-15T00:00Z,1,Estimated\na,2024-01-15T00:00Z,1,Actual"
                )
            )
        );

    [Fact]
    public void A_rise_that_is_spread_over_a_gap_is_estimated()
    {
        int[] hours = [0, 1, 2, 3, 6, 7, 8];
        var text = Read.Table("meter_id,timestamp,Register (kWh)", hours.Length, row =>
            $"a,2024-01-15T0{hours[row]}:00Z,{9000 + (row * row)}"
        );

        Assert.Equal([3, 4, 5], Marked(Read.Text(text)));
    }

    [Fact]
    public void Nem12_marks_whole_days_and_ranges()
    {
        var day = string.Join(',', Enumerable.Repeat("0.5", 24));
        var text =
            $"100,NEM12\n200,NMI1,E1,E1,E1,N1,S1,kWh,60\n300,20240115,{day},V\n400,1,22,A\n400,23,24,S14\n300,20240116,{day},E52\n300,20240117,{day},A\n900";

        Assert.Equal(Enumerable.Range(22, 26), Marked(Read.Text(text)));
    }

    [Theory]
    [InlineData("mscons.edi", "QTY+220", "QTY+67")]
    [InlineData("mscons.edi", "QTY+220", "QTY+201")]
    [InlineData(
        "green_button.xml",
        "IntervalReading>",
        "IntervalReading><ReadingQuality><quality>8</quality></ReadingQuality>"
    )]
    public void A_standard_marks_one_reading(string sample, string before, string after)
    {
        var text = File.ReadAllText(Read.SamplePath(sample));
        var at = text.IndexOf(before, StringComparison.Ordinal);

        Assert.Single(Marked(Read.Text(text[..at] + after + text[(at + before.Length)..], "timeZone=Europe/Paris")));
    }

    private static int[] Marked(Outcome file) =>
        [.. file.Readings.Index().Where(each => each.Item.IsEstimated).Select(each => each.Index)];
}
