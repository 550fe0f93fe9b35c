using LoadForecast.Formats.Kinds;
using LoadForecast.Formats.Mappings;

namespace LoadForecast.Formats.Tests;

/// <summary>The mapping that was printed for one day's file is kept, and meets a file that differs.</summary>
public class NextDayTests
{
    [Fact]
    public void Another_unit_is_followed()
    {
        using var file = ReadNext(Hours("unit", "kWh"), Hours("unit", "Wh")).Value;

        Assert.Equal(0.036, file.Meters[0].ImportKwh, 9);
    }

    [Theory]
    [InlineData("direction", "import", "export")]
    [InlineData("direction", "export", "import")]
    [InlineData("fuel", "electricity", "gas")]
    public void Another_direction_or_fuel_is_refused(string column, string before, string after) =>
        Assert.Equal(column, ReadNext(Hours(column, before), Hours(column, after)).Refusal?.Column);

    [Theory]
    [InlineData("Estimated", 24, null)]
    [InlineData("Missing", 12, WarningCode.MarkedMissing)]
    [InlineData("NO DATA", 24, WarningCode.LayoutAssumed)]
    public void Another_status_is_kept_unless_it_may_mean_missing(string status, int readings, string? warning)
    {
        using var file = ReadNext(Hours("status", "Actual"), Hours("status", "Actual", status)).Value;

        Assert.Equal((readings, warning), (file.Meters[0].Readings, file.Warnings.SingleOrDefault()?.Code));
    }

    [Fact]
    public void Days_of_another_interval_are_refused_or_pointed_out()
    {
        static string Days(int values) =>
            Read.Table("", 3, day => $"a,2024-01-1{day}" + string.Concat(Enumerable.Repeat(",0.5", values)));

        using var wider = ReadNext(Days(48), Days(96)).Value;

        Assert.Contains(wider.Warnings, warning => warning.Message.Contains("96 values"));
        Assert.Equal(RefusalCode.BadRow, ReadNext(Days(48), Days(24)).Refusal?.Code);
    }

    /// <param name="afterNoon">The code from noon on, if it is another.</param>
    private static string Hours(string column, string code, string? afterNoon = null) =>
        Read.Table($"meter_id,timestamp,value,{column}", 24, hour =>
            $"a,2024-01-15T{hour:D2}:00:00Z,{1 + (hour % 2)},{(hour < 12 ? code : afterNoon ?? code)}"
        );

    private static ReadResult<ReadingsFile> ReadNext(string first, string next)
    {
        using var guessed = ReadingsFile
            .Read(Read.Stream(first), "first", Read.Options("timeZone=UTC"), new() { DescribesGuess = true })
            .Value;
        var kept = MappingJson.Parse(MappingJson.Write(guessed.Guess)).Value;
        return ReadingsFile.Read(Read.Stream(next), "next", new() { Mapping = kept });
    }
}
