using System.Text;
using System.Text.RegularExpressions;
using LoadForecast.Core.Series;
using LoadForecast.Formats.Kinds;
using LoadForecast.Formats.Mappings;

namespace LoadForecast.Formats.Tests;

public partial class MappingTests
{
    private const string HeadEnd = """
        {
          "encoding": "windows-1250", "separator": "~", "skipRows": 1, "ignoreRows": ["TRL"], "decimalMark": ",",
          "meterColumn": "Měřidlo", "missingValues": ["-1"],
          "time": { "columns": ["D", "T"], "format": "yyMMdd HHmm", "stamps": "end", "interval": 15, "zone": "Europe/Prague", "clock": "standard" },
          "values": [{ "column": "V", "unit": "W", "multiplier": 2, "multiplierColumn": "K" }],
          "codes": [
            { "column": "C", "meanings": { "1": "import", "2": "export", "9": "ignore" } },
            { "column": "S", "meanings": { "X": "missing" }, "otherwise": "keep" }
          ]
        }
        """;

    private const string HeadEndFile = """
        HDR~x
        Měřidlo~D~T~C~V~K~S
        ř1~240630~2400~1~500,0~4~
        ř1~240630~2400~2~250~4~ok
        ř1~240630~2400~9~oops~4~
        ř1~240701~0015~1~0~4~X
        ř1~240701~0030~1~-1~4~
        TRL~5
        """;

    [Fact]
    public void A_mapping_states_all_that_could_be_guessed()
    {
        using var file = ReadWith(HeadEnd, HeadEndBytes(HeadEndFile)).Value;

        Assert.Equal([new Reading(Read.Instant("2024-06-30T22:45Z"), 900, 1, 0.5)], file.ReadingsOf("ř1"));
        Assert.Equal(WarningCode.MarkedMissing, Assert.Single(file.Warnings).Code);
    }

    [Theory]
    [InlineData("~V~", "~Value~", RefusalCode.MissingColumn)]
    [InlineData("240701~0015", "2024-07-01~00:15", RefusalCode.BadTime)]
    [InlineData("2400~2~", "2400~3~", RefusalCode.BadValue)]
    [InlineData("500,0", "500.0", RefusalCode.BadNumber)]
    [InlineData("TRL~5", "END~5", RefusalCode.BadValue)]
    public void A_file_that_no_longer_fits_is_refused(string before, string after, string code) =>
        Assert.Equal(code, ReadWith(HeadEnd, HeadEndBytes(HeadEndFile.Replace(before, after))).Refusal?.Code);

    [Fact]
    public void The_examples_in_the_manual_give_what_it_says()
    {
        var manual = File.ReadAllText(Repository.PathTo("docs/mappings.md"));
        var examples = ManualExample().Matches(manual);

        Assert.Equal(3, examples.Count);
        foreach (var example in examples.Select(match => match.Groups))
        {
            using var file = ReadWith(example["mapping"].Value, Encoding.UTF8.GetBytes(example["file"].Value)).Value;
            var meter = Assert.Single(file.Meters);
            Assert.Equal(
                example["result"].Value,
                $"Meter {meter.Id} has {meter.ImportKwh} kWh of import and {meter.ExportKwh} kWh of export, "
                    + $"from {UnixTime.Format(meter.FirstStart)}."
            );
        }
    }

    [Theory]
    [InlineData("\"unit\": \"W\"", "\"units\": \"W\"", "$.values[0].units")]
    [InlineData("\"unit\": \"W\"", "\"unit\": \"kVA\"", "'unit'")]
    [InlineData("yyMMdd HHmm", "HHmm", "'time.format'")]
    [InlineData("Europe/Prague", "Prague", "'time.zone'")]
    public void A_mistake_in_a_mapping_is_named(string before, string after, string words) =>
        Assert.Contains(words, MappingJson.Parse(HeadEnd.Replace(before, after)).Refusal?.Message);

    [Fact]
    public void A_mutated_mapping_or_file_gives_readings_or_a_refusal()
    {
        var refused = 0;
        for (var seed = 0; seed < 3000; seed++)
        {
            var random = new Random(seed);
            var text =
                seed % 2 == 0
                    ? Encoding.UTF8.GetString(PropertyTests.Mutate(Encoding.UTF8.GetBytes(HeadEnd), random))
                    : HeadEnd;
            var bytes =
                seed % 2 == 0 ? HeadEndBytes(HeadEndFile) : PropertyTests.Mutate(HeadEndBytes(HeadEndFile), random);
            refused += MappingJson.Parse(text).IsRefused || ReadWith(text, bytes).IsRefused ? 1 : 0;
        }

        Assert.InRange(refused, 1000, 2990);
    }

    [Theory]
    [MemberData(nameof(SampleFileTests.Generated), MemberType = typeof(SampleFileTests))]
    public void The_mapping_inferred_for_a_table_reads_it_as_the_guess_did(string name) =>
        AssertInferredReadsAlike(File.ReadAllBytes(Read.SamplePath(name)));

    [Fact]
    public void So_does_that_of_every_shared_table()
    {
        var tables = 0;
        foreach (var (path, options) in SharedFiles.OfReadings())
        {
            var bytes = File.ReadAllBytes(path);
            using var guessed = ReadingsFile
                .Read(new MemoryStream(bytes), "file", options, new() { DescribesGuess = true })
                .Value;
            if (guessed?.Guess is not null)
            {
                var difference = Infer(guessed, bytes).Difference;
                Assert.True(difference is null, $"{path}: {difference}");
                tables++;
            }
        }

        Assert.InRange(tables, 45, 500);
    }

    [Theory]
    [InlineData("Time;Power (W)\n14/01/2025;\n00:00;500\n01:00;700\n02:00;300\n03:00;400\n")]
    [InlineData("Start,Unit,Export,Import\n2025-01-14T00:00Z,kWh,1,2\n2025-01-14T01:00Z,kWh,3,4\n")]
    public void So_does_that_of_dates_above_their_rows_or_of_a_unit_beside_both_directions(string text) =>
        AssertInferredReadsAlike(Encoding.UTF8.GetBytes(text));

    /// <summary>The second reading has no options, so the mapping must hold all that they said.</summary>
    private static InferredMapping Infer(ReadingsFile guessed, byte[] bytes) =>
        InferredMapping.Of(guessed, mapping =>
            ReadingsFile.Read(new MemoryStream(bytes), "file", new() { Mapping = mapping })
        );

    private static void AssertInferredReadsAlike(byte[] bytes)
    {
        var options = Read.Options("timeZone=Europe/Paris");
        using var guessed = ReadingsFile
            .Read(new MemoryStream(bytes), "file", options, new() { DescribesGuess = true })
            .Value;

        var inferred = Infer(guessed, bytes);

        Assert.Equal(guessed.Format is "espi" or "nem12" or "mscons", inferred is null);
        Assert.Null(inferred?.Difference);
    }

    [GeneratedRegex(@"```(csv|jsonc)\n(?<file>[^`]+)```\s+```json\n(?<mapping>[^`]+)```\s+(?<result>Meter .+)")]
    private static partial Regex ManualExample();

    private static byte[] HeadEndBytes(string text) =>
        CodePagesEncodingProvider.Instance.GetEncoding(1250).GetBytes(text);

    private static ReadResult<ReadingsFile> ReadWith(string mapping, byte[] file)
    {
        var parsed = MappingJson.Parse(mapping);
        Assert.False(parsed.IsRefused, parsed.Refusal?.Message);
        return ReadingsFile.Read(new MemoryStream(file), "file", new ReadOptions { Mapping = parsed.Value });
    }
}
