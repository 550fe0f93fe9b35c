using LoadForecast.Formats.Kinds;

namespace LoadForecast.Formats.Tests;

public class EnrolmentsFileTests
{
    [Fact]
    public void A_date_is_its_meters_midnight_and_a_blank_is_open()
    {
        const string Text =
            "program,meter_id,start,end\npeak,007,2024-07-01,\npeak,b,,2024-08-01T10:00Z\npeak,007,2024-07-01,\n";

        var file = EnrolmentsFile
            .Read(Read.Stream(Text), ReadOptions.None, _ => ReadOptions.FindZone("Europe/Paris"))
            .Value;

        Assert.Equal(
            [
                new("peak", "007", Read.Instant("2024-06-30T22:00Z"), null),
                new EnrolmentRow("peak", "b", null, Read.Instant("2024-08-01T10:00Z")),
            ],
            file.Rows
        );
        Assert.Empty(file.Warnings);
    }

    [Theory]
    [InlineData("program,meter_id,start,end\np,a,2024-07-01,2024-07-01", RefusalCode.BadTime)]
    [InlineData("program,meter_id,start\np,a,soon", RefusalCode.BadTime)]
    [InlineData("program,meter_id,start\np,a,01/02/2024", RefusalCode.AmbiguousDate)]
    [InlineData("program,meter_id\n,a", RefusalCode.BadId)]
    [InlineData("meter_id,group\na,north", RefusalCode.MissingColumn)]
    [InlineData("program,meter_id", RefusalCode.Empty)]
    public void A_bad_file_is_refused(string text, string code) =>
        Assert.Equal(code, EnrolmentsFile.Read(Read.Stream(text), ReadOptions.None).Refusal?.Code);
}
