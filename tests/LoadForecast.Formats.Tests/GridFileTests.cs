using System.Globalization;
using LoadForecast.Core.Series;
using LoadForecast.Formats.Kinds;
using LoadForecast.Formats.Mappings;

namespace LoadForecast.Formats.Tests;

/// <summary>Real files of grid operators and weather services.</summary>
public class GridFileTests
{
    [Theory]
    [InlineData("total_load_2021.csv")]
    [InlineData("dk1_load.xml")]
    [InlineData("demanddata_2021.csv")]
    [InlineData("tohoku_hourly_sjis.csv")]
    [InlineData("curva_carga_2022.csv")]
    public void Load_gives_its_known_answer(string name)
    {
        var shared = Find(name);
        using var stream = File.OpenRead(shared.Path);

        using var file = ReadingsFile.Read(stream, name, shared.Options).Value;

        Assert.Equal(shared.Row["readings"], $"{file.Meters.Sum(meter => meter.Readings)}");
        Assert.Equal(
            double.Parse(shared.Row["import_kwh"], CultureInfo.InvariantCulture),
            file.Meters.Sum(meter => meter.ImportKwh),
            0.1
        );
        Assert.Equal(0, file.Meters.Sum(meter => meter.ExportKwh));
        Assert.Equal(Read.Instant(shared.Row["first_start"]), file.Meters.Min(meter => meter.FirstStart));
    }

    [Theory]
    [InlineData("dwd_poi.csv", null, 0)]
    [InlineData("tmy3.csv", null, 0)]
    [InlineData("knmi.txt", 0, 31)]
    [InlineData("amsterdam.epw", 1, 8)]
    public void Weather_gives_its_known_answer_with_its_options_or_the_mapping_in_the_manual(
        string name,
        int? example,
        int skipRows
    )
    {
        var shared = Find(name);
        var options = shared.Options;
        if (example is { } number)
        {
            var mapping = MappingJson.Parse(FieldMappingTests.ManualExamples()[number].Groups["mapping"].Value).Value;
            options = options with { Mapping = mapping with { SkipRows = skipRows } };
        }

        using var stream = File.OpenRead(shared.Path);
        var file = WeatherFile.Read(stream, options).Value;

        Assert.Equal(
            shared.Row["readings"],
            $"{file.Readings.Count(row => double.IsFinite(row[SeriesNames.Temperature]))}"
        );
        Assert.Equal(Read.Instant(shared.Row["first_start"]), file.Readings[0].Time);
    }

    [Theory]
    [InlineData("demanddata_2021.csv", "readings", "'ND', 'TSD'")]
    [InlineData("tohoku_hourly_sjis.csv", "readings", "Shift-JIS")]
    [InlineData("curva_carga_2022.csv", "readings", "'id_subsistema'")]
    [InlineData("tmy3.csv", "weather", "'Dry-bulb (C)'")]
    [InlineData("knmi.txt", "weather", "Line 32")]
    [InlineData("amsterdam.epw", "weather", "EnergyPlus")]
    public void Without_its_options_a_doubtful_file_is_refused_with_the_cause(string name, string kind, string cause)
    {
        var shared = Find(name);
        using var stream = File.OpenRead(shared.Path);

        var refusal =
            kind == "weather"
                ? WeatherFile.Read(stream, shared.ZoneAlone).Refusal
                : ReadingsFile.Read(stream, name, shared.ZoneAlone).Refusal;

        Assert.Contains(cause, refusal?.Message);
    }

    private static SharedFile Find(string name) =>
        SharedFiles.In("grid-files").Single(file => Path.GetFileName(file.Row["path"]) == name);
}
