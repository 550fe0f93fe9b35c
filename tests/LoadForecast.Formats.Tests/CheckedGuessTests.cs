using LoadForecast.Core.Series;
using LoadForecast.Formats.Kinds;
using LoadForecast.Formats.Text;
using NodaTime;

namespace LoadForecast.Formats.Tests;

/// <summary>What the reader guesses from a header is checked against the rows.</summary>
public class CheckedGuessTests
{
    private const string London = "timeZone=Europe/London";

    [Theory]
    [InlineData(0, "2024-01-01T05:00:00Z")]
    [InlineData(1, "2024-01-01T06:00:00Z")]
    public void A_register_beside_the_usage_shows_whether_times_are_ends(int lead, string firstStart)
    {
        double Total(int at) => 900 + Enumerable.Range(0, at + 1 - lead).Sum(Kwh);

        var file = Read.Text(
            Read.Table("Time,Meter reading (kWh),Usage (kWh)", 30, at =>
                $"{Hour("2024-01-01", at + 6)},{Total(at)},{Kwh(at)}"
            ),
            London
        );

        Assert.Equal(firstStart, file.Starts[0]);
    }

    [Fact]
    public void A_period_in_the_title_shows_that_times_are_ends()
    {
        var file = Read.Text(
            "Period: 2024-01-01 06:00 to 2024-01-01 18:00\n"
                + Read.Table("Time,kWh", 12, at => $"{Hour("2024-01-01", at + 7)},{Kwh(at)}"),
            London
        );

        Assert.Equal("2024-01-01T06:00:00Z", file.Starts[0]);
    }

    [Theory]
    [InlineData("2024-03-25", "do not follow")]
    [InlineData("2024-10-21", "may not follow")]
    public void Winter_time_all_year_is_noticed_and_is_exact_with_the_option(string day, string words)
    {
        var text = Read.Table("meter_id,timestamp,kwh", 24 * 14, at => $"m,{Hour(day, at)},{Kwh(at)}");

        Assert.Contains(Read.Text(text, London).Warnings, warning =>
            warning.Code == WarningCode.FixedClock && warning.Message.Contains(words)
        );
        var exact = Read.Text(text, $"{London}&clock=standard");
        Assert.Equal(
            Enumerable.Range(0, 24 * 14).Select(at => Read.Instant($"{day}T00:00Z") + (at * 3600)),
            exact.Readings.Select(reading => reading.Start)
        );
        Assert.Empty(exact.Warnings);
        Assert.DoesNotContain(WarningCode.FixedClock, Read.Text(text, $"{London}&clock=wall").Codes);
    }

    [Theory]
    [InlineData("2024-03-28", 15)]
    [InlineData("2024-03-28", 30)]
    [InlineData("2024-03-28", 60)]
    [InlineData("2024-10-24", 15)]
    [InlineData("2024-10-24", 30)]
    [InlineData("2024-10-24", 60)]
    public void Ends_on_the_wall_clock_are_not_taken_for_a_fixed_clock(string day, int minutes)
    {
        var first = Instant.FromUnixTimeSeconds(Read.Instant($"{day}T00:00Z"));
        string End(int at) =>
            $"{(first + Duration.FromMinutes(at * minutes)).InZone(DateTimeZoneProviders.Tzdb["Europe/London"]):yyyy-MM-dd HH:mm}";

        var file = Read.Text(
            Read.Table("meter_id,End time,kWh", 6 * 1440 / minutes, at => $"m,{End(at)},{Kwh(at)}"),
            London
        );

        Assert.Empty(file.Warnings);
    }

    [Fact]
    public void A_product_code_is_not_offered_in_place_of_blank_readings()
    {
        var text = Read.Table("Time,Product,kWh", 60, at =>
            $"{Hour("2024-01-01", at)},8716867000030,{(at < 30 ? Kwh(at) : "")}"
        );

        Assert.DoesNotContain(WarningCode.ColumnIncomplete, Read.Text(text, London).Codes);
    }

    [Theory]
    [InlineData(18, "does not move")]
    [InlineData(17, "moves by an hour")]
    public void The_shape_of_the_load_speaks_on_an_autumn_day_of_24_hours(int summerPeak, string words)
    {
        var text = Read.Table("meter_id,timestamp,kwh", 24 * 14, at =>
            $"m,{Hour("2024-10-21", at)},{(at % 24 == (at < 24 * 6 ? summerPeak : 18) ? 3 : 0.3)}"
        );

        Assert.Contains(words, Assert.Single(Read.Text(text, London).Warnings).Message);
    }

    [Fact]
    public void A_column_that_is_blank_where_another_has_readings_is_pointed_out()
    {
        var text = Read.Table("Time,Grid point 7,Total consumption (kWh)", 60, at =>
            $"{Hour("2024-01-01", at)},{Kwh(at)},{(at < 30 ? "" : Kwh(at))}"
        );

        Assert.Contains(Read.Text(text, London).Warnings, warning =>
            warning.Code == WarningCode.ColumnIncomplete && warning.Message.Contains("Grid point 7")
        );
    }

    [Fact]
    public void A_multiplier_in_the_titles_is_pointed_out()
    {
        var text = "Multiplier: 40\n" + Read.Table("timestamp,kwh", 6, at => $"{Hour("2024-01-01", at)},{Kwh(at)}");

        Assert.Contains(Read.Text(text, London).Warnings, warning => warning.Message.Contains("multiplier of 40"));
    }

    [Fact]
    public void So_is_a_lone_meter_that_is_read_in_watts()
    {
        var text = Read.Table("timestamp,Block A (W),Block B (E)", 6, at => $"{Hour("2024-01-01", at)},{Kwh(at)},1");

        Assert.Contains(Read.Text(text, London).Warnings, warning => warning.Message.Contains("Block A (W)"));
    }

    [Fact]
    public void A_multiplier_that_only_the_last_meter_has_is_applied()
    {
        var text = Read.Table("meter_id,timestamp,kwh,multiplier", 60 * 48, at =>
            $"m{at / 48},{Hour("2024-01-01", at % 48)},{1 + (at % 2)},{(at / 48 == 59 ? "40" : "")}"
        );

        var file = Read.Text(text, London);

        Assert.Equal([72, 40 * 72], ((string[])["m0", "m59"]).Select(id => file.ById[id].Sum(one => one.ImportKwh)));
    }

    [Theory]
    [InlineData("200/5")]
    [InlineData("x40")]
    public void A_multiplier_that_is_no_plain_number_is_refused(string factor)
    {
        var text = Read.Table("timestamp,kwh,multiplier", 6, at => $"{Hour("2024-01-01", at)},{Kwh(at)},{factor}");

        Assert.Equal("multiplier", Read.Refused(text, London).Column);
    }

    [Theory]
    [InlineData("flow", "D", "R")]
    [InlineData("register", "001", "002")]
    public void Unknown_codes_under_a_known_header_are_no_corrections(string header, string one, string other)
    {
        string Rows(int at) =>
            $"m,{Hour("2024-01-01", at)},{one},{at % 5}.5"
            + (at % 24 is >= 10 and < 16 ? $"\nm,{Hour("2024-01-01", at)},{other},0.25" : "");

        var refusal = Read.Refused(Read.Table($"meter_id,timestamp,{header},kwh", 96, Rows), London);

        Assert.Equal((RefusalCode.AmbiguousColumn, header), (refusal.Code, refusal.Column));
    }

    [Fact]
    public void Days_of_two_intervals_without_a_header_are_refused_or_if_padded_pointed_out()
    {
        static string Day(string id, int day, int values) =>
            $"{id},2024-01-0{day}" + string.Concat(Enumerable.Repeat(",0.5", values));
        string Days(string padding) =>
            string.Join('\n', Day("a", 1, 48) + padding, Day("a", 2, 48) + padding, Day("b", 1, 96), Day("b", 2, 96));

        Assert.Contains("48 values", Read.Refused(Days(""), London).Message);
        Assert.Contains(Read.Text(Days(new string(',', 48)), London).Warnings, warning =>
            warning.Message.Contains("48 values")
        );
    }

    [Fact]
    public void A_list_from_a_local_start_counts_elapsed_time_across_a_clock_change()
    {
        var values = string.Join(',', Enumerable.Range(0, 73).Select(Kwh));
        var file = Read.Text(
            $$"""
            {"meter_id": "a", "start": "2024-10-26T00:00:00", "timezone": "Europe/Berlin", "resolution": "PT1H",
             "unit": "kWh", "values": [{{values}}]}
            """
        );

        Assert.Equal(
            Enumerable.Range(0, 73).Select(at => Read.Instant("2024-10-25T22:00Z") + (at * 3600)),
            file.Readings.Select(reading => reading.Start)
        );
        Assert.Empty(file.Warnings);
    }

    [Fact]
    public void A_column_of_multipliers_is_applied()
    {
        var file = Read.Text(
            Read.Table("meter_id,timestamp,kwh,Multiplier", 6, at => $"m,{Hour("2024-01-01", at)},{Kwh(at)},40"),
            London
        );

        Assert.Equal(Enumerable.Range(0, 6).Select(at => 40 * Kwh(at)), file.Imports);
        Assert.Equal([WarningCode.Multiplied], file.Codes);
    }

    [Theory]
    [InlineData("code", "1", "2", true)]
    [InlineData("flag", "I", "X", true)]
    [InlineData("status", "Estimated", "Actual", false)]
    [InlineData("version", "1", "2", false)]
    public void Codes_that_split_the_rows_into_two_series_are_not_read_as_corrections(
        string header,
        string first,
        string second,
        bool isRefused
    )
    {
        var text = Read.Table($"meter_id,timestamp,kwh,{header}", 12, at =>
            $"m,{Hour("2024-01-01", at / 2)},{Kwh(at)},{(at % 2 == 0 ? first : second)}"
        );

        var result = ReadingsFile.Read(Read.Stream(text), "f", Read.Options(London));

        Assert.Equal(isRefused ? header : null, result.Refusal?.Column);
    }

    [Fact]
    public void A_supply_point_beside_a_name_is_offered_as_the_id()
    {
        var file = Read.Text(
            Read.Table("Site,Import MPAN,Time,kWh", 6, at =>
                $"Town Hall,2380001727391,{Hour("2024-01-01", at)},{Kwh(at)}"
            ),
            London
        );

        Assert.Equal("Town Hall", Assert.Single(file.Meters).Id);
        Assert.Contains(WarningCode.BetterId, file.Codes);
    }

    [Fact]
    public void A_unit_in_the_cells_is_a_stated_unit() =>
        Assert.Empty(
            Read.Text(
                Read.Table("meter_id,timestamp,usage", 6, at => $"m,{Hour("2024-01-01", at)},{Kwh(at)} kWh"),
                London
            ).Warnings
        );

    [Fact]
    public void A_day_to_a_row_needs_no_header_and_is_never_called_daily_totals()
    {
        static string Days(int values) =>
            string.Join(
                '\n',
                Enumerable
                    .Range(13, 2)
                    .Select(day => $"007,{day}/01/2024,{string.Join(',', Enumerable.Range(0, values).Select(Kwh))}")
            );

        Assert.Equal(
            Enumerable
                .Range(0, 96)
                .Select(at => new Reading(Read.Instant("2024-01-13T00:00Z") + (at * 1800), 1800, Kwh(at % 48))),
            Read.Text(Days(48), London).ById["007"]
        );
        Assert.Equal(RefusalCode.MissingColumn, Read.Refused(Days(49), London).Code);
    }

    [Fact]
    public void A_section_far_down_a_large_file_loses_no_rows()
    {
        static string Section(string name) =>
            Read.Table($"Start,{name} (kWh)", 9000, at => $"{Hour("2024-01-01", at)}Z,{Kwh(at)}");

        var file = Read.Text($"{Section("Import")}\n{Section("Export")}");

        Assert.Equal(
            Enumerable.Range(0, 9000).Select(at => (Kwh(at), Kwh(at))),
            file.Readings.Select(reading => (reading.ImportKwh, reading.ExportKwh))
        );
    }

    private static double Kwh(int at) => (1 + (at * 3 % 7)) / 8.0;

    private static string Hour(string day, int at) =>
        TimeText.FormatLocal(Read.Instant($"{day}T00:00Z") + (at * UnixTime.Hour));
}
