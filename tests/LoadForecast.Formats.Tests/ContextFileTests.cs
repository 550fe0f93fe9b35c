using LoadForecast.Core.Series;
using LoadForecast.Formats.Kinds;
using NodaTime;

namespace LoadForecast.Formats.Tests;

public class ContextFileTests
{
    private static readonly long Noon = Read.Instant("2024-07-15T12:00:00Z");

    [Fact]
    public void Meters_are_read_with_the_columns_that_the_file_had()
    {
        var file = MetersFile
            .Read(
                Read.Stream(
                    "Our meters\n\nMeter ID;Time Zone;HOLIDAYS;Model;Street\n007;europe/london;uk;Lasso;x\n\n"
                        + "b;;;;\nb;;;;"
                ),
                ReadOptions.None
            )
            .Value;

        Assert.Equal(
            [new MeterInfo("007", TimeZone: "Europe/London", Holidays: "GB", Model: "lasso"), new MeterInfo("b")],
            file.Meters
        );
        Assert.Equal(MeterColumns.TimeZone | MeterColumns.Holidays | MeterColumns.Model, file.Columns);
        Assert.Equal(WarningCode.IgnoredColumn, Assert.Single(file.Warnings).Code);
    }

    [Theory]
    [InlineData("meter_id,time_zone\na,UTC\nb,Europe/Lundon", 3, "Europe/Lundon")]
    [InlineData("meter_id,holidays\na,France", 2, "France")]
    [InlineData("meter_id,group\na,x,y", 2, "y")]
    [InlineData("group,segment\na,b", 1, "group,segment")]
    [InlineData("meter_id,timestamp,kwh\na,2024-01-05T00:00Z,1", 1, "meter_id,timestamp,kwh")]
    public void A_bad_meters_file_is_refused_with_its_line(string text, long line, string found)
    {
        var refusal = MetersFile.Read(Read.Stream(text), ReadOptions.None).Refusal;

        Assert.Equal((line, found), (refusal.Line, refusal.Found));
    }

    [Theory]
    [InlineData("timestamp,temperature_c,humidity_pct,precipitation_mm\n2024-07-15T12:00:00Z,10,80,2.54")]
    [InlineData(
        "Wetter\nDatum;Uhrzeit;Temperatur (°C);Luftfeuchtigkeit (%);Niederschlag (mm)\n15.07.2024;14:00;10,0;80;2,54"
    )]
    [InlineData(
        "time,dew_point (°F),temperature_2m (°F),relative_humidity_2m (%),precipitation (inch)\n"
            + "2024-07-15T14:00,3,50,80,0.1"
    )]
    [InlineData(
        "timestamp,temperature_c,humidity_pct,precipitation_mm\n,-,%,mm\n2024-07-15T12:00:00Z,10,80%,2.54\n"
            + "Total,10,80,2.54"
    )]
    public void Weather_is_read_in_other_words_and_units(string text)
    {
        var result = WeatherFile.Read(Read.Stream(text), Read.Options("timeZone=Europe/Berlin"));

        Assert.False(result.IsRefused, result.Refusal?.Message);
        Assert.Equal([new WeatherReading(Noon, 10, 80, 2.54)], result.Value.Readings);
    }

    [Fact]
    public void Weather_keeps_groups_apart_and_both_autumn_hours()
    {
        const string text =
            "timestamp,temperature_c,group\n2024-10-27 01:00,5,a\n2024-10-27 01:00,6,a\n2024-10-27 01:00,7,";
        var first = Read.Instant("2024-10-27T00:00:00Z");

        var file = WeatherFile.Read(Read.Stream(text), Read.Options("timeZone=Europe/London")).Value;

        Assert.Equal(
            [
                new WeatherReading(first, 7),
                new WeatherReading(first, 5) { Group = "a" },
                new WeatherReading(first + 3600, 6) { Group = "a" },
            ],
            file.Readings
        );
    }

    [Fact]
    public void Fahrenheit_passed_off_as_Celsius_is_refused() =>
        Assert.Contains(
            "Fahrenheit",
            WeatherFile
                .Read(Read.Stream("timestamp,temperature_c\n2024-07-15T12:00:00Z,85"), ReadOptions.None)
                .Refusal.Message
        );

    [Theory]
    [InlineData("start,end,strategy,meter_id\n2024-07-15T12:00:00Z,2024-07-15T16:00:00Z,GTR,007", "")]
    [InlineData("Events\nMeter;Date;Start Time;End Time;Strategy\n007;15.07.2024;21:00;01:00;GTR\n", "")]
    [InlineData("start,end,strategy,meter_id\n7/15/2024 1:00 PM,7/15/2024 5:00 PM,GTR,007", "timeZone=Europe/London")]
    public void Events_without_offsets_take_the_options_zone_else_the_meters(string text, string options)
    {
        var result = EventsFile.Read(Read.Stream(text), Read.Options(options), _ =>
            DateTimeZoneProviders.Tzdb["Asia/Tokyo"]
        );

        Assert.False(result.IsRefused, result.Refusal?.Message);
        Assert.Equal([new DemandEvent(Noon, Noon + (4 * 3600), "GTR", "007")], result.Value.Events);
        Assert.Empty(result.Value.Warnings);
    }

    [Fact]
    public void A_groups_event_without_any_zone_is_UTC_with_a_warning()
    {
        var file = EventsFile
            .Read(Read.Stream("start,end,strategy,group\n2024-07-15 12:00,2024-07-15 13:00,x,all"), ReadOptions.None)
            .Value;

        Assert.Equal([new DemandEvent(Noon, Noon + 3600, "x", Group: "all")], file.Events);
        Assert.Equal(WarningCode.ZoneAssumed, Assert.Single(file.Warnings).Code);
    }

    [Theory]
    [InlineData("2024-07-15T12:00Z,2024-07-15T11:00Z,x,a", RefusalCode.BadValue)]
    [InlineData("2024-07-15T12:00Z,soon,x,a", RefusalCode.BadTime)]
    [InlineData("soon,2024-07-15T12:00Z,x,a", RefusalCode.BadTime)]
    [InlineData("2024-07-15T12:00Z,2024-07-15T13:00Z,x,", RefusalCode.BadId)]
    [InlineData("01/02/2024 12:00,01/02/2024 13:00,x,a", RefusalCode.AmbiguousDate)]
    public void A_bad_event_is_refused(string row, string code)
    {
        var refusal = EventsFile.Read(Read.Stream($"start,end,strategy,group\n{row}"), ReadOptions.None).Refusal;

        Assert.Equal((code, 2), (refusal?.Code, refusal?.Line));
    }

    [Fact]
    public void A_row_of_data_is_not_taken_for_the_header_of_a_meters_file_that_lacks_its_ids()
    {
        var result = MetersFile.Read(Read.Stream("group,segment\nsouth,house\nnorth,shop\n"), ReadOptions.None);

        Assert.Equal(RefusalCode.MissingColumn, result.Refusal?.Code);
    }

    [Theory]
    [InlineData(50, 51, "jump far")]
    [InlineData(50, 110, "may be stuck")]
    public void A_faulty_thermometer_gets_a_warning(int from, int to, string words)
    {
        string Celsius(int hour) => hour >= from && hour < to ? (to - from == 1 ? "-63.5" : "3") : $"{hour % 7}";
        var text = Read.Table("timestamp,temperature_c", 200, hour =>
            $"{UnixTime.Format(1_704_067_200 + (3600 * hour))},{Celsius(hour)}"
        );

        var warning = Assert.Single(WeatherFile.Read(Read.Stream(text), ReadOptions.None).Value.Warnings);

        Assert.Equal("weather-fault", warning.Code);
        Assert.Contains(words, warning.Message, StringComparison.Ordinal);
    }
}
