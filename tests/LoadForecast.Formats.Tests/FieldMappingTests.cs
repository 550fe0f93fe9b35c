using System.Text.RegularExpressions;
using LoadForecast.Core.Series;
using LoadForecast.Formats.Kinds;
using LoadForecast.Formats.Mappings;

namespace LoadForecast.Formats.Tests;

/// <summary>Mappings of weather, meters, events and networks.</summary>
public partial class FieldMappingTests
{
    private const string Stations = """
        {
          "time": { "columns": ["t"], "zone": "UTC" },
          "fields": { "temperature_c": { "column": "v", "unit": "F", "multiplier": 0.1, "missingValues": ["9999"] }, "group": { "value": "north" } },
          "codes": [{ "column": "site", "meanings": { "A": "keep" }, "otherwise": "ignore" }]
        }
        """;

    private const string StationRows =
        "site,t,v\nA,2024-01-01 00:00,500\nB,2024-01-01 00:00,900\nA,2024-01-01 01:00,9999\n";

    [Fact]
    public void The_weather_in_the_manual_gives_what_it_says()
    {
        Assert.Equal(2, ManualExamples().Count);
        foreach (var example in ManualExamples().Select(match => match.Groups))
        {
            var row = Assert.Single(
                WeatherFile.Read(Read.Stream(example["file"].Value), With(example["mapping"].Value)).Value.Readings
            );
            Assert.Equal(
                example["result"].Value,
                $"It is {row[SeriesNames.Temperature]:0.0} °C at {UnixTime.Format(row.Time)}."
            );
        }
    }

    [Fact]
    public void Weather_is_scaled_before_its_unit_applies_and_codes_choose_its_station()
    {
        var row = Assert.Single(WeatherFile.Read(Read.Stream(StationRows), With(Stations)).Value.Readings);

        Assert.Equal((10, "north"), (Math.Round(row[SeriesNames.Temperature], 9), row.Group));
    }

    [Fact]
    public void The_library_takes_a_mapping_of_weather()
    {
        var result = MeterFiles.ReadWeather(Read.Stream(StationRows), new() { Mapping = Stations });

        Assert.Equal(10, Assert.Single(result.Value).TemperatureC, 9);
    }

    [Fact]
    public void Meters_are_read_from_columns_of_any_name()
    {
        const string Mapping = """
            {"fields": {"meter_id": {"column": "Zp"}, "group": {"column": "Trafo"}, "time_zone": {"value": "Europe/Berlin"},
              "active_from": {"column": "Ab", "format": "yyyyMMdd"}}}
            """;

        var meter = Assert.Single(
            MetersFile.Read(Read.Stream("Zp;Trafo;Ab\n007;T1;20240701\n"), With(Mapping)).Value.Meters
        );

        Assert.Equal(("007", "T1", Read.Instant("2024-06-30T22:00Z")), (meter.Id, meter.Group, meter.ActiveFrom));
    }

    [Fact]
    public void Events_take_one_strategy_for_all_rows()
    {
        const string Mapping = """
            {"time": {"columns": ["Day", "On"], "format": "mdy", "endColumns": ["Day", "Off"], "zone": "America/Chicago"},
              "fields": {"strategy": {"value": "peak"}, "group": {"column": "Zone"}}}
            """;

        var file = EventsFile.Read(Read.Stream("Day,On,Off,Zone\n07/01/2024,15:00,18:00,west\n"), With(Mapping)).Value;

        Assert.Equal(
            [
                new DemandEvent(
                    Read.Instant("2024-07-01T20:00Z"),
                    Read.Instant("2024-07-01T23:00Z"),
                    "peak",
                    null,
                    "west"
                ),
            ],
            file.Events
        );
    }

    [Fact]
    public void A_network_may_give_its_capacities_in_megawatts()
    {
        const string Mapping =
            """{"fields": {"group": {"column": "Asset"}, "parent": {"column": "Fed by"}, "capacity_kw": {"column": "Firm", "unit": "MW"}}}""";

        var file = NetworkFile.Read(Read.Stream("Asset,Fed by,Firm\nS,,12.5\nF1,S,\n"), With(Mapping)).Value;

        Assert.Equal(
            [("S", null, 12500), ("F1", "S", null)],
            file.Rows.Select(row => (row.Group.Id, row.Group.Parent, row.Group.CapacityKw))
        );
    }

    [Theory]
    [InlineData("meters", "has no field 'temperature_c'")]
    [InlineData("events", "has no field 'temperature_c'")]
    [InlineData("readings", "one for readings has 'values'")]
    public void A_mapping_of_another_kind_is_refused(string kind, string words) =>
        Assert.Contains(words, MappingCheck.ForKind(With(Stations).Mapping, kind)?.Message);

    [Theory]
    [InlineData("weather", "Station 4\nDate;Time;Temp (°F)\n13.07.2024;01:00;50,5\n13.07.2024;02:00;59\n")]
    [InlineData("meters", "Meter;Feeder;active_from\na;f;13.07.2024\nTotal;1\n")]
    [InlineData("events", "Start,End,Program,Meter ID\n7/13/2024 3:00 PM,7/13/2024 6:00 PM,peak,a\n")]
    [InlineData("enrolments", "Programme;Meter ID;Start date\npeak;a;13.07.2024\n")]
    [InlineData("network", "Feeder;Parent;capacity_kw\nf;;1200,5\ng;f;300\n")]
    public void The_printed_mapping_reads_a_file_as_the_guess_did(string kind, string text)
    {
        var options = Read.Options("timeZone=Europe/Paris");
        var guessed = ContextFile.Read(kind, Read.Stream(text), options, zoneOf: null).Value;

        // These kinds have no time of their own that could hold the zone.
        var again = With(MappingJson.Write(guessed.Guess)) with
        {
            TimeZone = kind is "meters" or "enrolments" ? options.TimeZone : null,
        };
        var mapped = ContextFile.Read(kind, Read.Stream(text), again, zoneOf: null).Value;

        Assert.NotEmpty(RowsOf(guessed));
        Assert.Equal(RowsOf(guessed), RowsOf(mapped));
    }

    [Fact]
    public void A_mutated_mapping_of_weather_gives_rows_or_a_refusal()
    {
        var texts = ManualExamples()
            .Select(match => (Mapping: match.Groups["mapping"].Value, File: match.Groups["file"].Value))
            .Append((Mapping: Stations, File: StationRows))
            .ToList();
        var read = 0;
        for (var seed = 0; seed < 1500; seed++)
        {
            var (mapping, file) = texts[seed % texts.Count];
            byte[] Mutated(string text) => PropertyTests.Mutate(Read.Stream(text).ToArray(), new Random(seed));
            var parsed = MappingJson.Parse(
                seed % 2 == 0 ? System.Text.Encoding.UTF8.GetString(Mutated(mapping)) : mapping
            );
            var stream = seed % 2 == 0 ? Read.Stream(file) : new MemoryStream(Mutated(file));
            read += parsed.IsRefused || WeatherFile.Read(stream, new() { Mapping = parsed.Value }).IsRefused ? 0 : 1;
        }

        Assert.InRange(read, 10, 1400);
    }

    internal static MatchCollection ManualExamples() =>
        WeatherExample().Matches(File.ReadAllText(Repository.PathTo("docs/mappings.md")));

    private static object[] RowsOf(ContextFile file) =>
        file switch
        {
            WeatherFile weather => [.. weather.Readings.Select(row => (row.Time, row[SeriesNames.Temperature]))],
            MetersFile meters => [.. meters.Meters],
            EventsFile events => [.. events.Events],
            EnrolmentsFile enrolments => [.. enrolments.Rows],
            _ => [.. ((NetworkFile)file).Rows],
        };

    private static ReadOptions With(string mapping)
    {
        var parsed = MappingJson.Parse(mapping);
        Assert.False(parsed.IsRefused, parsed.Refusal?.Message);
        return new() { Mapping = parsed.Value };
    }

    [GeneratedRegex(@"```csv\n(?<file>[^`]+)```\s+```json\n(?<mapping>[^`]+)```\s+(?<result>It is .+)")]
    private static partial Regex WeatherExample();
}
