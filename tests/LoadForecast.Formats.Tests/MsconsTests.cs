using LoadForecast.Core.Series;

namespace LoadForecast.Formats.Tests;

public class MsconsTests
{
    /// <summary>1 January 2024, 00:00 at +01.</summary>
    private const long Start = 1_704_063_600;

    [Fact]
    public void Locations_directions_escapes_and_offsets_are_followed()
    {
        var file = Read.Text(
            Interchange([
                "LOC+172+DE?+1??",
                .. Line("1-1?:1.29.0", "220:1,5:KWH", "20:9:KWH", "67:2:KWH"),
                .. Line("1-1?:2.29.0", "220:0,25:KWH"),
                .. Line("1-1?:5.29.0", "220:7:K3"),
                "LOC+172+DE2",
                .. Line("1-1?:1.5.0", "220:8:KWT"),
                "LOC+172+GAS",
                .. Line("7-1?:99.33.17", "220:8:KWH"),
            ])
        );

        Assert.Equal(
            [new Reading(Start, 900, 1.5, 0.25), new Reading(Start + 1800, 900, 2) { IsEstimated = true }],
            file.ById["DE+1?"]
        );
        Assert.Equal([new Reading(Start, 900, 2)], file.ById["DE2"]);
        Assert.Equal([WarningCode.IgnoredRows, WarningCode.NotElectricity], file.Codes);
    }

    [Fact]
    public void A_quantity_that_is_marked_as_missing_is_no_reading_of_zero()
    {
        var file = Read.Text(Interchange(["LOC+172+A", .. Line("1.29.0", "220:2:KWH", "Z30:0:KWH")]));

        Assert.Equal([new Reading(Start, 900, 2)], file.Readings);
    }

    [Fact]
    public void A_short_OBIS_code_gives_the_direction_too()
    {
        var file = Read.Text(
            Interchange(["LOC+172+A", .. Line("1.29.0", "220:2:KWH"), .. Line("2.29.0", "220:3:KWH")])
        );

        Assert.Equal([new Reading(Start, 900, 2, 3)], file.Readings);
    }

    [Fact]
    public void Quantities_without_times_follow_each_other_at_the_stated_period()
    {
        var file = Read.Text(
            Interchange([
                "LOC+172+A",
                "DTM+163:202401010000?+01:303",
                "DTM+672:30:806",
                "LIN+1",
                "PIA+5+1-1?:1.29.0",
                "QTY+220:1:KWH",
                "QTY+220:2:KWH",
            ])
        );

        Assert.Equal([new Reading(Start, 1800, 1), new Reading(Start + 1800, 1800, 2)], file.Readings);
    }

    [Fact]
    public void Times_that_a_clock_setting_has_moved_go_back_on_the_grid()
    {
        var text = Interchange([
            "LOC+172+A",
            .. Line("1-1?:1.29.0", [.. Enumerable.Range(1, 5).Select(kwh => $"220:{kwh}:KWH")]),
        ]);

        var file = Read.Text(text.Replace("202401010015", "202401010016"));

        Assert.Equal(Enumerable.Range(0, 5).Select(at => new Reading(Start + (at * 900), 900, at + 1)), file.Readings);
        Assert.Equal([WarningCode.IntervalAssumed], file.Codes);
    }

    [Fact]
    public void A_gateways_readings_belong_to_its_configuration_where_they_name_no_location()
    {
        string[] readings =
        [
            "LIN+1",
            "PIA+5+1-0?:1.8.0:SRW",
            "QTY+220:100:KWH",
            "DTM+7:202401010000?+01:303",
            "QTY+220:101:KWH",
            "DTM+7:202401010015?+01:303",
            "QTY+220:103:KWH",
            "DTM+7:202401010030?+01:303",
        ];

        var unlocated = Read.Text(Interchange(["RFF+Z13:13017", "NAD+DP", "LOC+172", "RFF+AGK:config-1", .. readings]));
        var located = Read.Text(Interchange(["RFF+Z13:13017", "LOC+172+A", "RFF+AGK:config-1", .. readings]));

        Assert.Equal([new Reading(Start, 900, 1), new Reading(Start + 900, 900, 2)], unlocated.ById["config-1"]);
        Assert.Equal(["A"], located.ById.Keys);
    }

    [Theory]
    [InlineData("13020")]
    [InlineData("13022")]
    [InlineData("13023")]
    public void A_redispatch_series_is_no_consumption(string useCase)
    {
        var refusal = Read.Refused(Interchange([$"RFF+Z13:{useCase}", "LOC+172+A", .. Line("AUA", "220:5:KWH")]));

        Assert.Contains("redispatch", refusal.Message);
    }

    [Theory]
    [InlineData("13018")]
    [InlineData("13025")]
    public void A_load_profile_without_a_unit_is_in_kWh_whatever_the_option_says(string useCase)
    {
        var file = Read.Text(Interchange([$"RFF+Z13:{useCase}", "LOC+172+A", .. Line("1.29.0", "220:5")]), "unit=W");

        Assert.Equal([5], file.Imports);
        Assert.Empty(file.Codes);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_true_value_replaces_a_provisional_one_in_either_order(bool isProvisionalFirst)
    {
        var provisional = Line("1.29.0", [.. Enumerable.Repeat("Z18:9:KWH", 40)]);
        var final = Line("1.29.0", [.. Enumerable.Repeat("220:1:KWH", 39)]);
        string[] lines = isProvisionalFirst ? [.. provisional, .. final] : [.. final, .. provisional];

        var file = Read.Text(Interchange(["LOC+172+A", .. lines]));

        Assert.Equal([.. Enumerable.Repeat(1, 39), 9], file.Imports);
        Assert.Empty(file.Codes);
    }

    [Fact]
    public void A_time_of_use_after_a_period_does_not_move_it()
    {
        var line = Line("1.29.0", "220:1:KWH");

        var file = Read.Text(Interchange(["LOC+172+A", .. line, "DTM+7:202401010015?+01:303"]));

        Assert.Equal([new Reading(Start, 900, 1)], file.Readings);
    }

    [Fact]
    public void A_file_that_is_cut_short_is_refused()
    {
        var text = Interchange(["LOC+172+A", .. Line("1-1?:1.29.0", "220:1:KWH", "220:2:KWH")]);

        Assert.All(Enumerable.Range(60, text.Length - 61), length =>
            Assert.Equal(RefusalCode.Damaged, Read.Refused(text[..length]).Code)
        );
    }

    [Theory]
    [InlineData("UNB+UNOC:3+A+B'UNH+1+UTILTS:D:02B:UN'", "EDIFACT UTILTS")]
    [InlineData("ISA*00*          *00*", "ANSI X12 EDI")]
    [InlineData("SQLite format 3\0", "an SQLite database")]
    public void A_format_that_is_not_read_is_named(string text, string name) =>
        Assert.Equal(name, Read.Refused(text).Found);

    private static string[] Line(string obis, params string[] quantities)
    {
        static string Time(int quarter) => $"20240101{quarter / 4:00}{quarter % 4 * 15:00}?+01:303";
        return
        [
            "LIN+1",
            $"PIA+5+{obis}:SRW",
            .. quantities.SelectMany(
                (quantity, at) => (string[])[$"QTY+{quantity}", $"DTM+163:{Time(at)}", $"DTM+164:{Time(at + 1)}"]
            ),
        ];
    }

    private static string Interchange(string[] body) =>
        string.Join(
            "'\n",
            [
                "UNA:+,? ",
                "UNB+UNOC:3+A+B+240102:0000+1",
                "UNH+1+MSCONS:D:04B:UN:2.4",
                .. body,
                $"UNT+{body.Length + 2}+1",
                "UNZ+1+1",
                "",
            ]
        );
}
