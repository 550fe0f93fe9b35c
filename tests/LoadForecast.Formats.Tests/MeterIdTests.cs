using System.Text;
using CsCheck;

namespace LoadForecast.Formats.Tests;

public class MeterIdTests
{
    private const string Rows = "2024-01-05T00:00Z;1\n2024-01-05T01:00Z;2";

    [Theory]
    [InlineData("007", "007")]
    [InlineData("a/b#c?", "a/b#c?")]
    [InlineData("Ünï", "Ünï")]
    [InlineData("'007", "007")]
    [InlineData("=\"007\"", "007")]
    [InlineData("Total", "Total")]
    public void Ids_are_text(string cell, string id)
    {
        var meter = Assert.Single(Read.Text($"meter_id;timestamp;kwh\n{cell};2024-01-05T00:00Z;1").Meters);

        Assert.Equal((id, true), (meter.Id, meter.IdIsTrusted));
    }

    [Fact]
    public void An_id_that_a_spreadsheet_rounded_is_kept_but_not_trusted()
    {
        const string text = "meter_id;timestamp;kwh\n6,43007E+17;2024-01-05T00:00Z;1\n6,43007E+17;2024-01-05T01:00Z;1";
        var file = Read.Text(text);

        Assert.Equal(("6,43007E+17", false), (file.Meters[0].Id, file.Meters[0].IdIsTrusted));
        Assert.Contains("spreadsheet", Assert.Single(file.Warnings).Message);
        Assert.Equal([1, 1], Read.Text(text, "meterId=mine").ById["mine"].Select(reading => reading.ImportKwh));
    }

    [Fact]
    public void A_file_without_an_id_takes_the_option_else_its_name()
    {
        var unnamed = Read.Text($"timestamp;kwh\n{Rows}");
        var named = Read.Text($"timestamp;kwh\n{Rows}", "meterId=007");

        Assert.Equal(("home", false), (unnamed.Meters[0].Id, unnamed.Meters[0].IdIsTrusted));
        Assert.Equal([WarningCode.IdFromName], unnamed.Codes);
        Assert.Equal(("007", true), (named.Meters[0].Id, named.Meters[0].IdIsTrusted));
    }

    [Fact]
    public void The_files_id_outranks_the_option()
    {
        var file = Read.Text($"Meter Number;12\ntimestamp;kwh\n{Rows}", "meterId=other");

        Assert.Equal("12", file.Meters[0].Id);
        Assert.Equal([WarningCode.OptionIgnored], file.Codes);
    }

    [Fact]
    public void Joined_exports_keep_their_own_meters() =>
        Assert.Equal(
            ["1", "2"],
            Read.Text($"Name;A\nService;1\nTime;kWh\n{Rows}\nName;B\nService;2\nTime;kWh\n{Rows}")
                .Meters.Select(meter => meter.Id)
        );

    [Fact]
    public void An_id_in_a_legacy_code_page_is_read_as_Windows_1252_with_a_warning()
    {
        var file = Read.Bytes(Encoding.Latin1.GetBytes($"timestamp;Ünï (kWh);b (kWh)\n{Rows}"));

        Assert.Equal("Ünï", file.Meters[0].Id);
        Assert.Contains(WarningCode.EncodingAssumed, file.Codes);
    }

    [Theory]
    [InlineData('x', 201)]
    [InlineData('ü', 129)]
    [InlineData('\u001b', 1)]
    public void An_id_that_is_too_long_or_holds_a_control_character_is_refused(char letter, int count) =>
        Assert.Equal(
            RefusalCode.BadId,
            Read.Refused($"meter_id,timestamp,kwh\n{new string(letter, count)},2024-01-05T00:00Z,1").Code
        );

    [Theory]
    [InlineData("MAC1", "MAC1")]
    [InlineData("-5", "-5")]
    [InlineData("=1+1", "'=1+1")]
    [InlineData("-1+1", "'-1+1")]
    [InlineData("@x;=y", "\"'@x;=y\"")]
    [InlineData("a\"b", "\"a\"\"b\"")]
    public void Written_text_is_no_formula(string text, string cell)
    {
        using var output = new StringWriter();
        new CsvWriter(output)
            .Text(text)
            .Number(0.00000025, 9)
            .Number(-1e-9)
            .Number(double.NaN)
            .Number(1200)
            .Time(0)
            .EndRow();

        Assert.Equal($"{cell},0.00000025,0,,1200,1970-01-01T00:00:00Z\n", output.ToString());
    }

    [Fact]
    public void Written_ids_read_back_the_same() =>
        Gen.String[Gen.Char["a07=+-@'\",;| #Ü/."], 1, 6]
            .Select(id => id.Trim())
            .Where(id => id != "")
            .Sample(
                id =>
                {
                    using var output = new StringWriter();
                    var csv = new CsvWriter(output);
                    csv.Header("meter_id", "timestamp", "kwh");
                    for (var hour = 0; hour < 5; hour++)
                    {
                        csv.Text(id).Time(1_700_002_800 + (hour * 3600)).Number(1).EndRow();
                    }

                    Assert.Equal(id, Assert.Single(Read.Text(output.ToString()).Meters).Id);
                },
                seed: "0000000000a1",
                iter: 2000,
                threads: 1
            );

    [Theory]
    [InlineData("TIMEZONE", "Mars/Olympus", "time zone")]
    [InlineData("unit", "therm", "kWh")]
    [InlineData("stamps", "middle", "start or end")]
    [InlineData("dateorder", "ymd", "dmy or mdy")]
    [InlineData("meterId", "a\u0007b", "control character")]
    public void A_bad_option_says_what_is_expected(string name, string value, string words)
    {
        Assert.False(ReadOptions.TryParse([new(name, value)], out _, out var error));
        Assert.Contains(words, error);
    }
}
