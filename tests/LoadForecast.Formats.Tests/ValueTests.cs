using System.Globalization;
using LoadForecast.Core.Series;

namespace LoadForecast.Formats.Tests;

public class ValueTests
{
    private static readonly long Start = Read.Instant("2024-01-05T00:00:00Z");

    [Theory]
    [InlineData("Power (kW)", "", 0.5)]
    [InlineData("value", "unit=kW", 0.5)]
    [InlineData("value", "unit=MWh", 2000)]
    [InlineData("Usage (Wh)", "unit=kW", 0.002)]
    [InlineData("kWh/h", "", 2)]
    public void Units_become_kWh_and_the_file_outranks_the_option(string header, string options, double expected) =>
        Assert.Equal([expected, expected], Read.Text(Series($"time,{header}", "2.0", "2.0"), options).Imports);

    [Fact]
    public void A_value_without_a_unit_is_kWh_with_a_warning() =>
        Assert.Contains(WarningCode.UnitAssumed, Read.Text(Series("time,value", "1", "2")).Codes);

    [Fact]
    public void Import_and_export_rows_of_one_time_stay_apart()
    {
        var file = Read.Text(
            "time,direction,kwh\n2024-01-05T00:00Z,import,1\n2024-01-05T00:00Z,export,0.25\n2024-01-05T01:00Z,import,2"
        );

        Assert.Equal([new Reading(Start, 3600, 1, 0.25), new Reading(Start + 3600, 3600, 2)], file.Readings);
    }

    [Theory]
    [InlineData("timestamp,kwh")]
    [InlineData("Time,Net (kWh)")]
    public void A_negative_value_is_export_with_no_import(string header) =>
        Assert.Equal(new Reading(Start, 900, 0, 0.5), Read.Text(Series(header, "-0.5", "1")).Readings[0]);

    [Fact]
    public void Tariffs_add_up_whether_columns_or_rows()
    {
        Assert.Equal([3, 1], Read.Text(Series("time,Day (kWh),Night (kWh)", "1,2", "1,")).Imports);
        Assert.Equal(
            [3, 1],
            Read.Text(
                "time,register,kwh\n2024-01-05T00:00Z,Import T1,1\n2024-01-05T00:00Z,Import T2,2\n"
                    + "2024-01-05T01:00Z,Import T1,1"
            ).Imports
        );
    }

    [Theory]
    [InlineData("time,Usage (therms)\n2024-01-05T00:00Z,1\n2024-01-05T01:00Z,1")]
    [InlineData("time,Gas (kWh)\n2024-01-05T00:00Z,1\n2024-01-05T01:00Z,1")]
    [InlineData("time,Volume (m³),Energie (kWh)\n2024-01-05T00:00Z,1,11\n2024-01-05T01:00Z,1,11")]
    [InlineData("Resource,Gas\ntime,kWh\n2024-01-05T00:00Z,1\n2024-01-05T01:00Z,1")]
    [InlineData("date,Usage (CCF)\n2024-01-05,1\n2024-01-06,1")]
    [InlineData("Your natural gas usage report\ntime,kWh\n2024-01-05T00:00Z,1\n2024-01-05T01:00Z,1")]
    [InlineData("time,Heat (kWh)\n2024-01-05T00:00Z,1\n2024-01-05T01:00Z,1")]
    public void Gas_alone_is_refused_by_name(string text) => Assert.Contains("gas", Read.Refused(text).Message);

    [Fact]
    public void Electricity_beside_gas_is_read_with_a_warning()
    {
        var file = Read.Text(Series("time,Gas (kWh),Electricity (kWh)", "9,1", "9,2"));

        Assert.Equal([1, 2], file.Imports);
        Assert.Contains(WarningCode.NotElectricity, file.Codes);
    }

    [Theory]
    [InlineData("date,kwh\n2024-01-05,10\n2024-01-06,11")]
    [InlineData(
        "meter_id,timestamp,kwh\nm,2024-01-05T00:00:00Z,10\nm,2024-01-06T00:00:00Z,11\nm,2024-01-07T00:00:00Z,9"
    )]
    [InlineData("month,kwh\n2024-01,300\n2024-02,280")]
    [InlineData("Period,kwh\nJan 2024,300\nFeb 2024,280")]
    [InlineData("year,month,kwh\n2024,1,300\n2024,2,280")]
    [InlineData("start,end,kwh\n2024-01-01T00:00Z,2024-02-01T00:00Z,300")]
    [InlineData("Date,Start Time,End Time,kwh\n2024-01-01,0:00,23:59,10\n2024-01-02,0:00,23:59,10")]
    public void Daily_or_monthly_totals_are_refused_for_their_interval(string text) =>
        Assert.Equal(RefusalCode.CoarseInterval, Read.Refused(text).Code);

    [Theory]
    [InlineData("Meter reading (kWh)")]
    [InlineData("Import T1 kWh")]
    [InlineData("kwh")]
    public void A_register_that_glitches_or_is_replaced_gives_no_negative_and_no_spike(string header)
    {
        Assert.Equal([0.5, 0.5, 0.5], Read.Text(Series($"time,{header}", "1000", "1000.5", "0", "1001.5")).Imports);
        Assert.Equal([1, 0.7], Read.Text(Series($"time,{header}", "5422", "5423", "0.2", "0.9")).Imports);
        Assert.Equal(
            [0.5, 0.5, 0.5, 1],
            Read.Text(Series($"time,{header}", "1000", "1000.5", "99999", "1001.5", "1002.5")).Imports
        );
    }

    [Fact]
    public void A_new_meter_with_a_higher_register_is_no_spike() =>
        Assert.Equal([1, 0.5, 1], Read.Text(Series("time,Register kWh", "10", "11", "11.5", "70000", "70001")).Imports);

    [Fact]
    public void A_total_that_starts_again_each_day_is_known_for_a_running_total()
    {
        var file = Read.Text(
            Read.Table("time,Import today (kWh)", 120, n =>
                $"{UnixTime.Format(Start + (n * 3600))},{Enumerable.Range(0, (n % 24) + 1).Sum(hour => 1 + (hour % 3))}"
            )
        );

        Assert.Contains(WarningCode.Register, file.Codes);
        Assert.All(file.Imports, kwh => Assert.InRange(kwh, 1, 3));
    }

    [Fact]
    public void A_meters_number_is_never_taken_for_its_readings() =>
        Assert.Equal(
            RefusalCode.MissingColumn,
            Read.Refused(Series("time,Meter", "70012345", "70012345", "70012345")).Code
        );

    [Fact]
    public void Directions_in_an_unknown_code_are_not_guessed_silently()
    {
        Assert.Contains(WarningCode.LayoutAssumed, Read.Text(Series("time,Direction,kWh", "X,1", "X,2")).Codes);
        Assert.Equal("import or export", Read.Refused(Series("time,Direction,kWh", "X,1", "I,2")).Expected);
    }

    [Fact]
    public void Rising_values_in_the_plain_form_are_not_a_register() =>
        Assert.Equal(
            Enumerable.Range(1000, 60).Select(n => (double)n),
            Read.Text(Series("timestamp,kwh", [.. Enumerable.Range(1000, 60).Select(n => $"{n}")])).Imports
        );

    [Theory]
    [InlineData("m,2024-01-24T00:30:00Z,23944", WarningCode.Outlier)]
    [InlineData("m,2000-01-01T00:00:00Z,0.5", WarningCode.StrayDate)]
    public void A_wild_row_among_sixty_normal_days_is_kept_and_flagged(string row, string code)
    {
        var file = Read.Text(
            Read.Table("meter_id,timestamp,kwh", 2880, n =>
                n == 913 ? row : $"m,{UnixTime.Format(Start + (n * 1800))},0.{1 + (n % 7)}"
            )
        );

        Assert.Equal(2880, file.Readings.Length);
        Assert.Equal([code], file.Codes);
    }

    [Fact]
    public void The_later_of_two_values_wins_with_a_warning()
    {
        var file = Read.Text(
            "meter_id,timestamp,kwh\nm,2024-01-05T01:00Z,2\nm,2024-01-05T00:00Z,1\n"
                + "m,2024-01-05T02:00+01:00,3\nm,2024-01-05T00:00Z,"
        );

        Assert.Equal([1, 3], file.Imports);
        Assert.Equal([WarningCode.Conflict], file.Codes);
    }

    [Fact]
    public void Two_series_told_apart_by_an_unknown_column_are_refused()
    {
        var refusal = Read.Refused(
            Read.Table("suund,time,kwh", 48, n =>
                $"{(n % 2 == 0 ? "sisse" : "valja")},{UnixTime.Format(Start + (n / 2 * 3600))},0.{n + 1}"
            )
        );

        Assert.Equal(RefusalCode.AmbiguousColumn, refusal.Code);
    }

    [Fact]
    public void Rival_value_columns_need_the_option()
    {
        var text = Series("meter,Consumption raw,Consumption corrected", "1,2", "1,3")
            .Replace("meter,", "meter,time,")
            .Replace("\n", "\nm,");

        Assert.Contains("--column", Read.Refused(text).Message);
        Assert.Equal([2, 3], Read.Text(text, "column=consumption corrected").Imports);
    }

    [Theory]
    [InlineData("kWh", "1,234", "0,5", 1.234)]
    [InlineData("kWh", "1,234", "1,250", 1.234)]
    [InlineData("kWh", "1.234,5", "2", 1234.5)]
    [InlineData("kWh", "1 234,5", "2", 1234.5)]
    [InlineData("kWh", "1,234.5", "2", 1234.5)]
    [InlineData("kWh", "1.5E-2", "2", 0.015)]
    [InlineData("Wh", "1.234", "850", 1.234)]
    [InlineData("Wh", "1,234", "850", 1.234)]
    public void The_decimal_mark_is_settled_by_the_whole_column(
        string unit,
        string first,
        string second,
        double expected
    ) =>
        Assert.Equal(
            expected,
            Read.Text($"time;{unit}\n2024-01-05T00:00Z;{first}\n2024-01-05T01:00Z;{second}").Imports[0]
        );

    [Fact]
    public void A_mark_that_could_be_either_is_refused() =>
        Assert.Equal(
            RefusalCode.AmbiguousNumber,
            Read.Refused("time;kWh\n2024-01-05T00:00Z;1.234\n2024-01-05T01:00Z;850").Code
        );

    [Theory]
    [InlineData("m,2024-01-05T01:00Z,abc", RefusalCode.BadNumber, "kwh", "abc")]
    [InlineData("m,2024-01-05T01:00Z,Infinity", RefusalCode.BadNumber, "kwh", "Infinity")]
    [InlineData("m,2024-02-30T01:00Z,1", RefusalCode.BadTime, "timestamp", "2024-02-30T01:00Z")]
    [InlineData("m,yesterday,1", RefusalCode.BadTime, "timestamp", "yesterday")]
    [InlineData("m,2024-01-05T01:00Z,0,5", RefusalCode.BadRow, "4", "5")]
    [InlineData(",2024-01-05T01:00Z,1", RefusalCode.BadId, "meter_id", "")]
    public void A_bad_row_is_refused_with_its_place_wherever_it_is(string row, string code, string column, string found)
    {
        const string good = "m,2024-01-05T00:00Z,1.5";
        foreach (
            var (rows, line) in new[]
            {
                ($"{row}\n{good}\n{good}", 2),
                ($"{good}\n{row}\n{good}", 3),
                ($"{good}\n\n{row}", 4),
                (row, 2),
            }
        )
        {
            var refusal = Read.Refused($"meter_id,timestamp,kwh\n{rows}");

            Assert.Equal((code, line, column, found), (refusal.Code, refusal.Line, refusal.Column, refusal.Found));
            Assert.NotEmpty(refusal.Expected);
        }
    }

    [Fact]
    public void A_stray_quote_swallows_no_rows()
    {
        Assert.Equal([1, 2, 3], Read.Text(Series("time,kwh,note", "1,5\" pipe", "2,", "3,6\" pipe")).Imports);
        Assert.Equal(RefusalCode.BadRow, Read.Refused(Series("time,kwh,note", "1,\"open", "2,", "3,\"shut\"")).Code);
    }

    [Theory]
    [InlineData("time,\e[31mWh\e[0m", "250")]
    [InlineData("time,Usage (\e[1;31mWh\e[0m)", "250")]
    [InlineData("time,value,unit", "250,\e[31mWh\e[0m")]
    [InlineData("time,value,unit", "250,Watthours")]
    public void Watt_hours_are_known_in_colour_and_in_words(string header, string row) =>
        Assert.Equal([0.25, 0.25], Read.Text(Series(header, row, row)).Imports);

    [Fact]
    public void A_unit_that_is_not_known_is_named()
    {
        var text = Series("time,value,UOM", "1,KH", "2,KH");

        Assert.Contains(Read.Text(text).Warnings, warning =>
            warning.Code == WarningCode.UnitAssumed && warning.Message.Contains("'KH'")
        );
        Assert.DoesNotContain(WarningCode.UnitAssumed, Read.Text(text, "unit=kWh").Codes);
        Assert.Equal("KH", Read.Refused(Series("time,value,UOM", "1,kWh", "2,KH")).Found);
        Assert.Contains("known unit", Read.Refused(Series("time,value,UOM", "1,GWh", "2,GWh")).Message);
    }

    [Theory]
    [InlineData("Series", "Actual", "Forecast", 4)]
    [InlineData("Series", "Actual", "Forecast", 300)]
    [InlineData("Scenario", "Measured", "Predicted", 300)]
    [InlineData("Type", "Usage", "Forecast usage (kWh)", 300)]
    [InlineData("Status", "OK", "Forecast", 4)]
    public void Forecast_rows_are_left_out_with_a_warning(string header, string actual, string forecast, int count)
    {
        var file = Read.Text(
            Series($"time,{header},kWh", [.. Enumerable.Repeat($"{actual},1", count), $"{forecast},9", $"{forecast},9"])
        );

        Assert.Equal("home", Assert.Single(file.Meters).Id);
        Assert.Equal(Enumerable.Repeat(1.0, count), file.Imports);
        Assert.Contains(file.Warnings, warning =>
            warning.Code == WarningCode.IgnoredRows && warning.Message.Contains("forecast")
        );
    }

    [Theory]
    [InlineData("time,kWh In,kWh Out", "1,0.25")]
    [InlineData("timestamp,Energy Out,Energy In", "0.25,1")]
    [InlineData("timestamp,meter_id,in_wh,out_wh", "m,1000,250")]
    public void Out_beside_in_is_export_with_a_warning(string header, string row)
    {
        var file = Read.Text(Series(header, row, row));

        Assert.Equal(new Reading(Start, 900, 1, 0.25), file.Readings[0]);
        Assert.Contains(WarningCode.ExportAssumed, file.Codes);
    }

    [Fact]
    public void Of_columns_repeated_at_two_intervals_the_shorter_is_read()
    {
        static string Time(int seconds) => UnixTime.Format(Start + seconds);
        var withHours = Series(
            "time,Usage,Units,Interval,Usage,Units,Interval",
            [.. Enumerable.Range(0, 96).Select(n => $"{(n % 4 == 0 ? "4,kwh,60min" : "-,-,-")},1,kwh,15min")]
        );
        var withDays = Read.Table("From;To;kWh;From;To;kWh", 96, n =>
            $"{(n < 3 ? $"{Time(n * 86400)};{Time((n * 86400) + 86340)};96" : ";;")};{Time(n * 900)};"
            + $"{Time((n * 900) + 840)};1"
        );

        foreach (var file in new[] { Read.Text(withHours), Read.Text(withDays) })
        {
            Assert.Equal(Enumerable.Range(0, 96).Select(n => new Reading(Start + (n * 900), 900, 1)), file.Readings);
            Assert.Contains(WarningCode.IgnoredColumn, file.Codes);
        }

        Assert.Equal(
            RefusalCode.AmbiguousColumn,
            Read.Refused(Series("time,Usage,Interval,Usage,Interval", "1,15min,2,15min", "1,15min,2,15min")).Code
        );
    }

    [Fact]
    public void A_title_that_gives_the_direction_is_believed_among_unknown_words() =>
        Assert.Equal(
            3,
            Read.Text("Energierichtung;Einspeisung gemessen\n" + Series("Zeit,kWh", "1", "2").Replace(',', ';'))
                .Meters[0]
                .ExportKwh
        );

    [Fact]
    public void Sparse_amounts_under_a_registers_code_are_no_running_total()
    {
        int[] noon = [1, 2, 3, 2, 1];
        var file = Read.Text(
            Series(
                "time,2.8.0 (kWh)",
                [.. Enumerable.Range(0, 960).Select(n => $"{noon.ElementAtOrDefault((n % 96) - 46)}")]
            )
        );

        Assert.Equal(90, file.Meters[0].ExportKwh);
    }

    private static string Series(string header, params string[] values) =>
        Read.Table(header, values.Length, n =>
            string.Create(CultureInfo.InvariantCulture, $"{UnixTime.Format(Start + (n * 900))},{values[n]}")
        );
}
