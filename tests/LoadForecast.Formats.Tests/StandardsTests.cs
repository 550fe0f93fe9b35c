using System.Globalization;
using LoadForecast.Core.Series;
using LoadForecast.Formats.Containers;
using LoadForecast.Formats.Standards;
using LoadForecast.Formats.Values;
using NodaTime;

namespace LoadForecast.Formats.Tests;

public class StandardsTests
{
    private const string Header = "100,NEM12,202401060000,A,B\n";
    private const string RegisterRead =
        "250,NMI1,11,1,11,11,S1,E,100,20231005090000,A,,,400,20240105090000,A,,,300,kWh,,20240106000000,\n";
    private const string EiepHeader = "HDR,ICPCONS,1.1,RETL,RETL,CUST,08/01/2024,,3,05/01/2024,06/01/2024";

    [Fact]
    public void A_NEM12_day_with_the_wrong_count_is_refused_with_its_line()
    {
        var refusal = Read.Refused(Header + Channel("E1", 15) + Day(288, 1));

        Assert.Equal((3, "288 values"), (refusal.Line, refusal.Found));
        Assert.StartsWith("96", refusal.Expected);
    }

    [Fact]
    public void NEM12_import_channels_add_up_at_the_longer_interval_and_export_stays_apart()
    {
        var file = Read.Text(
            Header
                + Channel("E1", 30)
                + Day(48, 1)
                + Channel("E2", 15)
                + Day(96, 2)
                + Channel("B1", 30)
                + Day(48, 3)
                + Channel("Q1", 30, "kvarh")
                + Day(48, 9)
        );

        Assert.Equal(
            Enumerable
                .Range(0, 48)
                .Select(n => new Reading(Read.Instant("2024-01-05T00:00+10:00") + (n * 1800), 1800, 5, 3)),
            file.Readings
        );
    }

    [Theory]
    [InlineData("20240107000000", 2)]
    [InlineData("20240106000000", 2)]
    [InlineData("202401070000", 2)]
    [InlineData("20240105000000", 1)]
    public void Of_a_repeated_NEM12_day_the_newer_is_kept(string secondUpdate, double expected) =>
        Assert.Equal(
            Enumerable.Repeat(expected, 48),
            Read.Text(Header + Channel("E1", 30) + Day(48, 1) + Day(48, 2, secondUpdate)).Imports
        );

    [Fact]
    public void NEM12_whose_whole_numbers_gained_a_point_reads_the_same()
    {
        var text = Header + Channel("E1", 30) + Day(48, 1);

        Assert.Equal(
            Read.Text(text).Readings,
            Read.Text(text.Replace("00,", "00.0,").Replace(",30,", ",3E+01,")).Readings
        );
    }

    [Theory]
    [InlineData("18.023", "19,222")]
    [InlineData("18,023", "19.222")]
    public void NEM12_that_changes_its_decimal_mark_is_refused_at_the_change(string first, string second)
    {
        var refusal = Read.Refused(WithSemicolons(first, second));

        Assert.Equal((3, second), (refusal.Line, refusal.Found));
        Assert.Contains("decimal mark", refusal.Expected);
    }

    [Theory]
    [InlineData("18,023", "19,222", 19.222)]
    [InlineData("18.023", "1,222.5", 1222.5)]
    [InlineData("18.023", "19", 19)]
    public void NEM12_with_one_decimal_mark_is_read_by_it(string first, string second, double expected) =>
        Assert.Equal([18.023, expected], Read.Text(WithSemicolons(first, second)).Imports.Take(2));

    [Theory]
    [InlineData("20240105000000")]
    [InlineData("20240107000000")]
    public void The_NEM12_day_on_which_a_meter_is_changed_has_the_hours_of_both(string secondUpdate)
    {
        static string Half(int first, int second, string updated) =>
            $"300,20240105,{string.Join(',', Enumerable.Range(0, 48).Select(n => n < 20 ? first : second))},A,,"
            + $",{updated},\n";

        var file = Read.Text(
            Header
                + Channel("E1", 30)
                + Half(1, 0, "20240106000000")
                + Channel("E1", 30).Replace("S1", "S2")
                + Half(0, 2, secondUpdate)
        );

        Assert.Equal(Enumerable.Range(0, 48).Select(n => n < 20 ? 1.0 : 2), file.Imports);
    }

    [Theory]
    [InlineData("WPNTKS", "9999999999", "", "+08:00", true)]
    [InlineData("A", "8002000001", "timeZone=Australia/Perth", "+08:00", true)]
    [InlineData("A", "8002000001", "", "+10:00", true)]
    [InlineData("A", "8000000001", "timeZone=Australia/Perth", "+10:00", false)]
    public void NEM12_from_Western_Australia_is_on_its_own_time(
        string sender,
        string nmi,
        string options,
        string offset,
        bool warns
    )
    {
        var file = Read.Text(
            Header.Replace(",A,", $",{sender},") + Channel("E1", 30).Replace("NMI1", nmi) + Day(48, 1),
            options
        );

        Assert.Equal(
            (Read.Instant($"2024-01-05T00:00{offset}"), warns),
            (file.Readings[0].Start, file.Codes.Contains(WarningCode.ZoneAssumed))
        );
    }

    [Theory]
    [InlineData("300,20240106,V,,,20240107000000,\n400,1,48,N,,", WarningCode.IgnoredRows)]
    [InlineData("400,", null)]
    [InlineData("900\n100,NEM13,202401060000,A,B\n" + RegisterRead + "550,N,,A,", WarningCode.CoarseInterval)]
    public void NEM12_records_without_intervals_take_nothing_from_the_rest(string records, string? warning)
    {
        var file = Read.Text(Header + Channel("E1", 30) + Day(48, 1) + records);

        Assert.Equal(Enumerable.Repeat(1.0, 48), file.Imports);
        Assert.Equal(warning, file.Codes.SingleOrDefault());
    }

    [Theory]
    [InlineData("")]
    [InlineData("100,NEM13,202401060000,A,B\n")]
    public void NEM13_alone_is_refused_for_its_interval(string header) =>
        Assert.Equal(RefusalCode.CoarseInterval, Read.Refused(header + RegisterRead).Code);

    [Fact]
    public void A_NEM12_channel_without_a_suffix_is_known_by_its_register() =>
        Assert.Equal(48, Read.Text("200,NMI1,E1,E1,,,S1,KWH,30,\n" + Day(48, 1)).Imports.Sum());

    [Fact]
    public void NEM12_with_neither_import_nor_export_names_its_channel() =>
        Assert.Contains("'F1'", Read.Refused(Header + Channel("F1", 30) + Day(48, 1)).Message);

    [Fact]
    public void Green_Button_net_is_used_only_without_import()
    {
        Assert.Equal([new Reading(3600, 3600, 0, 0.5)], Read.Text(Feed((4, -500))).Readings);
        Assert.Equal([new Reading(3600, 3600, 0.1, 0.6)], Read.Text(Feed((4, -500), (1, 100), (19, -600))).Readings);
    }

    [Fact]
    public void A_short_usage_point_id_is_not_trusted() =>
        Assert.Equal(IdSource.Generic, Read.Text(Feed((1, 100))).Meters[0].IdSource);

    [Fact]
    public void Green_Button_values_a_thousand_times_too_large_are_called_implausible() =>
        Assert.Contains(WarningCode.Implausible, Read.Text(Feed((1, 900_000))).Codes);

    [Theory]
    [InlineData("<kind>0", "<kind>1")]
    [InlineData("<uom>72</uom>", "")]
    public void Green_Button_that_is_not_marked_as_electricity_is_refused(string from, string to) =>
        Assert.Contains("gas", Read.Refused(Feed((1, 100)).Replace(from, to)).Message);

    [Fact]
    public void A_block_may_name_its_own_unit()
    {
        var file = Read.Text(
            "<entry><IntervalBlock><interval><servicePointId>600</servicePointId><serviceType>"
                + "ELECTRIC</serviceType><unitOfMeasure>kWH</unitOfMeasure><secondsPerInterval>"
                + "900</secondsPerInterval></interval><IntervalReading><timePeriod><start>3600</start></timePeriod>"
                + "<value>0.06</value></IntervalReading></IntervalBlock></entry>"
        );

        Assert.Equal([new Reading(3600, 900, 0.06)], file.ById["600"]);
    }

    [Fact]
    public void XML_entities_are_not_resolved()
    {
        using var folder = new TempFolder();
        var target = new Uri(folder.Write("value.txt", "100"));

        var refusal = Read.Refused(
            $"<!DOCTYPE feed [<!ENTITY v SYSTEM \"{target}\">]>" + Feed((1, 100)).Replace("<value>100", "<value>&v;")
        );

        Assert.Equal(RefusalCode.Damaged, refusal.Code);
    }

    [Theory]
    [InlineData("", "", "2024-01-05T00:00+13:00")]
    [InlineData("", "NZST", "2024-01-05T00:00+12:00")]
    [InlineData(
        "DET,auth,ICP,response,NZDT,serial,flow,content,availability,start,end,status,kWh\n",
        "",
        "2024-01-05T00:00+13:00"
    )]
    public void EIEP13A_registers_add_up_on_New_Zealand_time_and_injection_is_export(
        string names,
        string adjustment,
        string start
    )
    {
        string[] registers = ["X,UN,24", "X,CN,19", "I,EG,24"];

        var file = Read.Text(
            names
                + Read.Table(EiepHeader, 3, n =>
                    $"DET,,0001AB,000,{adjustment},77,{registers[n]},05/01/2024 00:00:01,05/01/2024 "
                    + $"00:30:00,RD,{n + 1},"
                )
        );

        Assert.Equal(("eiep13a", "0001AB"), (file.Format, file.Meters[0].Id));
        Assert.Equal([new Reading(Read.Instant(start), 1800, 3, 3)], file.Readings);
        Assert.Empty(file.Warnings);
    }

    [Theory]
    [InlineData("2024-04-06T11:00Z", 50)]
    [InlineData("2024-09-28T12:00Z", 46)]
    public void An_EIEP13A_day_with_a_clock_change_keeps_every_half_hour(string midnight, int count)
    {
        var starts = Enumerable.Range(0, count).Select(n => Read.Instant(midnight) + (n * 1800)).ToList();
        static string Local(long time) =>
            Instant
                .FromUnixTimeSeconds(time)
                .InZone(DateTimeZoneProviders.Tzdb["Pacific/Auckland"])
                .ToString("dd/MM/yyyy HH:mm:ss", CultureInfo.InvariantCulture);

        var file = Read.Text(
            Read.Table(EiepHeader, count, n =>
                $"DET,,0001AB,000,,77,X,UN,24,{Local(starts[n] + 1)},{Local(starts[n] + 1800)},RD,{n}"
            )
        );

        Assert.Equal(starts.Select((start, n) => new Reading(start, 1800, n)), file.Readings);
    }

    [Theory]
    [InlineData(
        "DET,,0001AB,000,,77,X,UN,24,05/01/2024 00:00:01,05/02/2024 00:00:00,RD,300",
        RefusalCode.CoarseInterval
    )]
    [InlineData("DET,,0001AB,000,,77,Z,UN,24,05/01/2024 00:00:01,05/01/2024 00:30:00,RD,1", RefusalCode.BadValue)]
    [InlineData("DET,,0001AB,000,,77,X,UN,24,01/15/2024 00:00:01,01/15/2024 00:30:00,RD,1", RefusalCode.BadTime)]
    [InlineData("DE,,0001AB,000,,77,X,UN,24,05/01/2024 00:00:01,05/01/2024 00:30:00,RD,1", RefusalCode.BadRow)]
    [InlineData("DET,,0001AB,001,,,,,,,,,,", RefusalCode.Empty)]
    public void An_EIEP13A_file_without_sound_intervals_is_refused(string record, string code) =>
        Assert.Equal(code, Read.Refused($"{EiepHeader}\n{record}").Code);

    [Fact]
    public void EIEP13A_is_known_without_its_header()
    {
        var file = Read.Text(
            "DET,,0001AB,000,,77,X,UN,24,05/01/2024 00:00:01,05/01/2024 00:30:00,RD,1\n"
                + "DET,,0001AB,000,,77,I,EG,24,05/01/2024 00:00:01,05/01/2024 00:30:00,RD,2"
        );

        Assert.Equal([new Reading(Read.Instant("2024-01-05T00:00+13:00"), 1800, 1, 2)], file.ById["0001AB"]);
    }

    [Fact]
    public void An_EIEP13A_workbook_in_which_Excel_swapped_day_and_month_is_refused()
    {
        var text =
            $"{EiepHeader}\nDET,,0001AB,000,,77,X,UN,24,2024-12-01T00:00:01,2024-12-01T00:30:00,RD,1\n"
            + "DET,,0001AB,000,,77,X,UN,24,13/01/2024 00:00:01,13/01/2024 00:30:00,RD,1";
        var sheet = DelimitedText.ToTable(text, () => new StringReader(text)) with
        {
            Container = "xlsx",
            Separator = null,
        };
        using var spool = new ValueSpool(1024);

        var refused = Assert.Throws<RefusalException>(() =>
            Eiep13Reader.TryRead(sheet, new ValueSink(ReadOptions.None, spool))
        );

        Assert.Equal(RefusalCode.AmbiguousDate, refused.Refusal.Code);
    }

    private static string Channel(string suffix, int minutes, string unit = "kWh") =>
        $"200,NMI1,E1,1,{suffix},N1,S1,{unit},{minutes},\n";

    private static string WithSemicolons(string first, string second) =>
        (Header + Channel("E1", 30) + Day(46, 1))
            .Replace(',', ';')
            .Replace("300;20240105;", $"300;20240105;{first};{second};");

    private static string Day(int count, int value, string updated = "20240106000000") =>
        $"300,20240105,{string.Join(',', Enumerable.Repeat(value, count))},A,,,{updated},\n";

    private static string Feed(params (int Flow, int Wh)[] channels) =>
        "<feed><entry><link rel='self' href='UsagePoint/1'/><content><UsagePoint><ServiceCategory><kind>"
        + "0</kind></ServiceCategory></UsagePoint></content></entry>"
        + string.Concat(
            channels.Select(channel =>
                $"""
                    <entry><link rel='self' href='Type/{channel.Flow}'/><content><ReadingType><flowDirection>{channel.Flow}</flowDirection><uom>72</uom></ReadingType></content></entry>
                    <entry><link rel='self' href='UsagePoint/1/MR/{channel.Flow}'/><link rel='related' href='Type/{channel.Flow}'/><content><MeterReading/></content></entry>
                    <entry><link rel='up' href='UsagePoint/1/MR/{channel.Flow}/Block'/><content><IntervalBlock>
                    <IntervalReading><timePeriod><duration>3599</duration><start>3600</start></timePeriod><value>{channel.Wh}</value></IntervalReading></IntervalBlock></content></entry>
                    """
            )
        )
        + "</feed>";
}
