using System.Text;
using LoadForecast.Core.Series;
using LoadForecast.Formats.Kinds;

namespace LoadForecast.Formats.Tests;

/// <summary>What a table's titles and header say is followed, and where they leave doubt the user is asked.</summary>
public class DoubtTests
{
    [Theory]
    [InlineData("Time (CET/CEST)", "Europe/Helsinki", "2024-06-30T22:00:00Z")]
    [InlineData("Time (EET/EEST)", "UTC", "2024-06-30T21:00:00Z")]
    [InlineData("Time (EST/EDT)", "Europe/London", "2024-07-01T04:00:00Z")]
    [InlineData("Date/Time (LST)", "America/Toronto", "2024-07-01T05:00:00Z")]
    [InlineData("date: Date and Time (utc)\ndate", "Europe/Dublin", "2024-07-01T00:00:00Z")]
    [InlineData("Time (CET)", "Europe/Oslo", "2024-06-30T22:00:00Z")]
    [InlineData("Time zone: CET/CEST\nTime", "UTC", "2024-06-30T22:00:00Z")]
    public void A_zone_in_the_header_or_the_titles_wins(string header, string option, string first) =>
        Assert.Equal(first, Read.Text(Hours($"{header},kWh"), $"timeZone={option}").Starts[0]);

    [Theory]
    [InlineData("CET", "Europe/London")]
    [InlineData("EST", "America/Chicago")]
    public void A_lone_name_beside_another_zone_is_refused(string name, string option) =>
        Assert.Equal(RefusalCode.NeedsZone, Read.Refused(Hours($"Time ({name}),kWh"), $"timeZone={option}").Code);

    [Fact]
    public void A_preamble_that_speaks_of_time_is_not_the_header()
    {
        const string Preamble = "Source,Site,Latitude,Time Zone,Elevation\nSurvey,17,40.5,-7,2168\n";
        var text = Read.Table($"{Preamble}Year,Month,Day,Hour,Temperature (C)", 24, hour => $"2024,7,1,{hour},{hour}");

        Assert.Equal(Read.Instant("2024-07-01T07:00Z"), Weather(text).Value.Readings[0].Time);
    }

    [Fact]
    public void A_row_that_names_its_zone_is_not_the_header()
    {
        var text = Read.Table("Year,Month,Day,Time,Time zone,Temperature (C)", 24, hour =>
            $"2024,7,1,{hour:D2}:00,UTC,{hour}"
        );

        Assert.Equal(24, Weather(text).Value.Readings.Count);
    }

    [Fact]
    public void The_name_of_a_market_zone_is_no_direction() =>
        Assert.Equal(
            2000,
            Read.Text(Hours("Time,mw,zone").Replace(",2\n", ",2,AE\n").Replace(",3", ",3,AE"), "timeZone=UTC").Imports[
                0
            ]
        );

    [Theory]
    [InlineData("使用量kWh")]
    [InlineData("実績(万kW)")]
    public void A_unit_that_runs_into_another_script_is_not_taken_for_watts(string header)
    {
        var file = Read.Text(Hours($"Time,{header}"), "timeZone=UTC");

        Assert.Equal(2, file.Imports[0]);
        Assert.Contains(WarningCode.UnitAssumed, file.Codes);
    }

    [Fact]
    public void Large_values_under_a_garbled_header_are_refused_until_the_unit_is_given()
    {
        var text = Read.Table("Time,需要実績(万kW)", 24, hour => $"2024-07-01 {hour:D2}:00,{3000 + (hour % 2)}");
        var bytes = CodePagesEncodingProvider.Instance.GetEncoding("shift_jis").GetBytes(text);

        Assert.Contains("Shift-JIS", Read.Refused(bytes, "timeZone=UTC").Message);
        Assert.Contains(WarningCode.EncodingAssumed, Read.Bytes(bytes, "timeZone=UTC&unit=MW").Codes);
    }

    [Theory]
    [InlineData("Hourly load in 2024 (MW)", 2000)]
    [InlineData("Report 17,All values in MWh", 2000)]
    [InlineData("Demand [MW],July 2024", 2000)]
    [InlineData("Peak demand (MW),5.2", 2)]
    [InlineData("Peak demand (MW): 5.2", 2)]
    [InlineData("Installed capacity 2024 (MW)", 2)]
    public void A_caption_gives_the_unit_but_a_figure_does_not(string title, double kwh) =>
        Assert.Equal(kwh, Read.Text(Hours($"{title}\nTime,Value"), "timeZone=UTC").Imports[0]);

    [Fact]
    public void One_familiar_word_among_many_columns_is_no_reason_to_choose()
    {
        var text = Read.Table("Time,ND,TSD,WIND_GENERATION,PUMPING", 24, hour =>
            $"2024-07-01 {hour:D2}:00,{hour + 9},{hour + 8},{hour},{hour * 2}"
        );

        Assert.Contains("'ND', 'TSD'", Read.Refused(text).Message);
        Assert.Equal(9, Read.Text(text, "column=ND").Imports[0]);
    }

    [Theory]
    [InlineData("shift_jis", "日時,需要実績", "Shift-JIS")]
    [InlineData("euc-kr", "날짜,현재수요", "EUC-KR")]
    [InlineData("windows-1251", "Время,Нагрузка", "Windows-1251")]
    public void A_refusal_names_the_encoding(string encoding, string header, string name)
    {
        var bytes = CodePagesEncodingProvider.Instance.GetEncoding(encoding).GetBytes(Hours(header));

        Assert.Contains(name, Read.Refused(bytes, "column=load").Message);
    }

    [Fact]
    public void Every_column_that_is_left_out_is_named()
    {
        var others = Enumerable.Range(0, 70).Select(number => $"Sensor {number}").ToList();
        var text =
            $"timestamp,temperature_c,{string.Join(',', others)}\n2024-07-01T00:00Z,5{string.Concat(others.Select(_ => ",1"))}";

        Assert.Contains("'Sensor 69'", Assert.Single(Weather(text).Value.Warnings).Message);
    }

    [Theory]
    [InlineData("Time,GHI,Dry-bulb (C)", "'Dry-bulb (C)'")]
    [InlineData("Time,Temp sensor A,Temp sensor B", "'Temp sensor B'")]
    [InlineData("Temperatures in 0.1 degrees Celsius\nTime,Wind,Temperature", "tenths")]
    public void A_doubtful_temperature_is_asked_about(string header, string words) =>
        Assert.Contains(words, Weather($"{header}\n2024-07-01T00:00Z,0,50").Refusal?.Message);

    [Fact]
    public void The_titles_may_give_the_scale_of_a_temperature() =>
        Assert.Equal(
            10,
            Weather("Temperatures in °F\nTime,Temperature\n2024-07-01T00:00Z,50").Value.Readings[0][
                SeriesNames.Temperature
            ],
            9
        );

    [Fact]
    public void Weather_whose_temperature_is_always_blank_is_refused() =>
        Assert.Contains(
            "blank in every row",
            Weather("Time,Temperature,Humidity\n2024-07-01T00:00Z,,50").Refusal?.Message
        );

    private static string Hours(string header) =>
        Read.Table(header, 6, hour => $"2024-07-01 {hour:D2}:00,{2 + (hour % 2)}");

    private static ReadResult<WeatherFile> Weather(string text) =>
        WeatherFile.Read(Read.Stream(text), ReadOptions.None);
}
