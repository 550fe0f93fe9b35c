using LoadForecast.Formats.Kinds;
using NodaTime;

namespace LoadForecast.Formats.Tests;

public class TimeTests
{
    private const string London = "timeZone=Europe/London";
    private const string Madrid = "timeZone=Europe/Madrid";

    [Theory]
    [InlineData("00:30 1,01:00 2,01:30 3,01:00 4,01:30 5,02:00 6")]
    [InlineData("02:00 6,01:30 5,01:00 4,01:30 3,01:00 2,00:30 1")]
    [InlineData("00:30 1,01:00 2,01:00 4,01:30 3,01:30 5,02:00 6")]
    [InlineData("02:00 6,01:30 5,01:30 3,01:00 4,01:00 2,00:30 1")]
    [InlineData("00:30 1,00:30 1,01:00 2,01:00 2,01:30 3,01:30 3,01:00 4,01:00 4,01:30 5,01:30 5,02:00 6,02:00 6")]
    public void The_repeated_autumn_hour_is_kept_twice(string rows)
    {
        var file = Read.Text(Day("2024-10-27", rows), London);

        Assert.Equal([1, 2, 3, 4, 5, 6], file.Imports);
        Assert.Equal(("2024-10-26T23:30:00Z", "2024-10-27T02:00:00Z"), (file.Starts[0], file.Starts[^1]));
        Assert.Empty(file.Warnings);
    }

    [Fact]
    public void Two_equal_rows_in_the_repeated_hour_are_two_readings() =>
        Assert.Equal([1, 2, 2, 3], Read.Text(Day("2024-10-27", "00:00 1,01:00 2,01:00 2,02:00 3"), London).Imports);

    [Theory]
    [InlineData("2024-10-27", "00:30 1,01:00 2,01:30 3,01:00 4,01:30 5,02:00 6", "2024-10-26T23:00:00Z")]
    [InlineData("2024-10-27", "01:00 1,01:30 2,02:00 3,01:30 4,02:00 5,02:30 6", "2024-10-26T23:30:00Z")]
    [InlineData("2024-03-31", "00:00 1,00:30 2,02:00 3,02:30 4,03:00 5,03:30 6", "2024-03-30T23:30:00Z")]
    [InlineData("2024-03-31", "00:00 1,00:30 2,01:00 3,02:30 4,03:00 5,03:30 6", "2024-03-30T23:30:00Z")]
    public void End_stamps_cross_a_change_by_the_old_clock_or_the_new(string date, string rows, string first)
    {
        var file = Read.Text(Day(date, rows), London + "&stamps=end");

        Assert.Equal([1, 2, 3, 4, 5, 6], file.Imports);
        Assert.Equal(
            Enumerable.Range(0, 6).Select(n => Read.Instant(first) + (n * 1800)),
            file.Readings.Select(reading => reading.Start)
        );
    }

    [Fact]
    public void A_value_in_the_skipped_spring_hour_is_left_out_with_a_warning()
    {
        var file = Read.Text(Day("2024-03-10", "01:00 1,01:30 2,02:30 9,03:00 3,03:30 4"), "timeZone=America/New_York");

        Assert.Equal([1, 2, 3, 4], file.Imports);
        Assert.Equal([WarningCode.SkippedTime], file.Codes);
    }

    [Theory]
    [InlineData("26/10/2024", 24, 0, "2024-10-25T22:00:00Z")]
    [InlineData("27/10/2024", 25, 0, "2024-10-26T22:00:00Z")]
    [InlineData("31/03/2024", 23, 0, "2024-03-30T23:00:00Z")]
    [InlineData("31/03/2024", 23, 3, "2024-03-30T23:00:00Z")]
    public void Numbered_hours_are_the_right_instants(string date, int hours, int skipped, string first)
    {
        foreach (var suffix in new[] { "", ":00" }.Take(hours == 23 && skipped == 0 ? 1 : 2))
        {
            var file = Read.Text(
                Read.Table("Fecha;Hora;kWh", hours, n =>
                    $"{date};{n + (skipped > 0 && n + 1 >= skipped ? 2 : 1)}{suffix};{n % 5}"
                ),
                Madrid
            );

            Assert.Equal(
                Enumerable.Range(0, hours).Select(n => (Read.Instant(first) + (n * 3600), n % 5.0)),
                file.Readings.Select(reading => (reading.Start, reading.ImportKwh))
            );
        }
    }

    [Fact]
    public void A_25th_hour_needs_a_zone_that_has_one() =>
        Assert.Contains(
            "--time-zone",
            Read.Refused(Read.Table("Fecha;Hora;kWh", 25, n => $"27/10/2024;{n + 1};1")).Message
        );

    [Theory]
    [InlineData("2024-10-27", "00:00 1,00:30 1,01:00 2,01:30 3,01:00 4,01:30 5,02:00 6")]
    [InlineData("2024-11-03", "00:00 1,01:00 2,01:00 2,02:00 6")]
    [InlineData("2024-03-10", "00:00 1,01:00 2,03:00 3,04:00 4")]
    public void A_clock_change_without_a_zone_is_refused(string date, string rows)
    {
        var refusal = Read.Refused(Day(date, rows));

        Assert.Equal(RefusalCode.NeedsZone, refusal.Code);
        Assert.Contains("--time-zone", refusal.Message);
    }

    [Fact]
    public void Times_without_any_zone_are_UTC_with_a_warning()
    {
        var file = Read.Text(Day("2024-07-07", "00:00 1,01:00 2,03:00 3,04:00 4"));

        Assert.Equal("2024-07-07T00:00:00Z", file.Starts[0]);
        Assert.Contains("--time-zone", Assert.Single(file.Warnings).Message);
    }

    [Fact]
    public void A_meters_zone_is_asked_for_only_where_offsets_and_the_option_are_lacking()
    {
        const string text = "meter_id,timestamp,kwh\na,2024-07-01T00:00Z,1\nb,2024-07-01 00:00,1\nb,2024-07-01 01:00,1";
        var asked = new List<string>();
        DateTimeZone ZoneOf(string id)
        {
            asked.Add(id);
            return DateTimeZoneProviders.Tzdb["Asia/Tokyo"];
        }

        using var byMeter = ReadingsFile
            .Read(Read.Stream(text), "f", ReadOptions.None, new() { ZoneOf = ZoneOf })
            .Value;
        using var byOption = ReadingsFile
            .Read(Read.Stream(text), "f", Read.Options(London), new() { ZoneOf = ZoneOf })
            .Value;

        Assert.Equal(["b"], asked);
        Assert.Equal(Read.Instant("2024-06-30T15:00Z"), byMeter.Meters[1].FirstStart);
        Assert.Equal(Read.Instant("2024-06-30T23:00Z"), byOption.Meters[1].FirstStart);
    }

    [Theory]
    [InlineData("01/02/2024", "02/02/2024", "", "2024-02-01")]
    [InlineData("01/02/2024", "01/03/2024", "", "2024-01-02")]
    [InlineData("01/02/2024", "01/02/2024", "dateOrder=mdy", "2024-01-02")]
    [InlineData("01/02/2024", "13/02/2024", "dateOrder=mdy", "2024-02-01")]
    public void Date_order_is_settled_by_the_dates_the_option_or_continuity(
        string first,
        string second,
        string options,
        string expected
    ) =>
        Assert.StartsWith(
            expected,
            Read.Text($"time,kwh\n{first} 10:00,1\n{first} 11:00,1\n{second} 12:00,1", options).Starts[0]
        );

    [Theory]
    [InlineData("01/02/2024", "01/02/2024", "--date-order")]
    [InlineData("01/02/2024", "05/07/2024", "--date-order")]
    [InlineData("24-01-15", "24-01-16", "four digits")]
    public void Dates_that_stay_ambiguous_are_refused(string first, string second, string advice) =>
        Assert.Contains(advice, Read.Refused($"time,kwh\n{first} 10:00,1\n{first} 11:00,1\n{second} 12:00,1").Message);

    [Theory]
    [InlineData("2024-07-01 04:00:00-05:00", "2024-07-01T09:00:00Z")]
    [InlineData("2024-07-01T04:00-05:00", "2024-07-01T09:00:00Z")]
    [InlineData("2024-07-01 04:00:00+0530", "2024-06-30T22:30:00Z")]
    [InlineData("2024-07-01 04:00:00.000-05", "2024-07-01T09:00:00Z")]
    [InlineData("20240701T040000Z", "2024-07-01T04:00:00Z")]
    [InlineData("1 juil. 2024 04h30", "2024-07-01T04:30:00Z")]
    [InlineData("July 1st 2024 12:15 a.m. PDT", "2024-07-01T07:15:00Z")]
    [InlineData("01JUL2024:16:00:00", "2024-07-01T16:00:00Z")]
    [InlineData("202407010415", "2024-07-01T04:15:00Z")]
    [InlineData("45474.25", "2024-07-01T06:00:00Z")]
    public void Timestamps_are_read_in_many_spellings(string cell, string expected) =>
        Assert.Equal([expected], Read.Text($"timestamp,kwh\n{cell},1").Starts);

    [Fact]
    public void A_workbook_in_which_Excel_swapped_day_and_month_is_refused() =>
        Assert.Contains(
            "swapped",
            Read.Refused(File.ReadAllBytes(Read.SamplePath("Faulty/half_converted.xlsx"))).Message
        );

    [Fact]
    public void Stamps_that_begin_like_ends_but_stop_in_the_day_are_starts_with_a_warning()
    {
        var file = Read.Text("Time,kWh\n2024-01-05T00:30Z,1\n2024-01-05T01:00Z,2");

        Assert.Equal("2024-01-05T00:30:00Z", file.Starts[0]);
        Assert.Contains(WarningCode.StampsAssumed, file.Codes);
    }

    [Fact]
    public void The_interval_may_change_within_a_file()
    {
        var file = Read.Text(
            Read.Table("time,kW", 24 + 96, n =>
                $"{new DateTime(2024, 1, 5).AddMinutes(n < 24 ? n * 60 : 1440 + ((n - 24) * 15)):s}Z,2"
            )
        );

        Assert.Equal([.. Enumerable.Repeat(2.0, 24), .. Enumerable.Repeat(0.5, 96)], file.Imports);
    }

    [Fact]
    public void Gaps_and_stray_blanks_do_not_change_the_interval()
    {
        var text =
            Read.Table("time,kW", 40, n =>
                n is 7 or 20 or 21 or 22 ? "" : $"{new DateTime(2024, 1, 5).AddMinutes(n * 15):s}Z,2"
            ) + "\n2024-01-05T03:04:01Z,Null";

        Assert.Equal(Enumerable.Repeat(0.5, 36), Read.Text(text).Imports);
    }

    [Fact]
    public void A_meter_with_one_row_takes_the_interval_of_the_others()
    {
        var file = Read.Text(
            "meter_id,timestamp,kwh\na,2024-01-05T00:00Z,1\nb,2024-01-05T00:00Z,1\nb,2024-01-05T00:15Z,1"
        );

        Assert.Equal(900, file.ById["a"][0].Seconds);
    }

    private static string Day(string date, string rows) =>
        "meter_id,timestamp,kwh\n"
        + string.Join('\n', rows.Split(',').Select(row => $"m,{date} {row.Replace(' ', ',')}"));
}
