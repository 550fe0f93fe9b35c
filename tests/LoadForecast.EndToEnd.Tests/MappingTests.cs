using System.Text.Json;
using System.Text.Json.Nodes;
using Json.Schema;

namespace LoadForecast.EndToEnd.Tests;

public class MappingTests(SharedService shared) : IClassFixture<SharedService>
{
    private const string Export = "Point;When;Wh\n007;13.01.2024 00:00;500\n007;13.01.2024 01:00;250\n";

    private const string Tenths = "Day;Hour;T\n20240113;1;49\n20240113;2;-12\n";

    private const string TenthsMapping = """
        {
          "time": { "columns": ["Day"], "format": "yyyyMMdd", "periodColumn": "Hour", "interval": 60, "zone": "UTC" },
          "fields": { "temperature_c": { "column": "T", "multiplier": 0.1 } }
        }
        """;

    private readonly ApiClient _api = shared.Api;

    [Fact]
    public async Task A_preview_stores_nothing_and_its_mapping_once_corrected_reads_uploads()
    {
        var preview = await _api.PostAsync(
            "previews?name=site.csv&timeZone=UTC",
            new StringContent(Export.Replace("Point", "Meter"))
        );
        Assert.Equal((2, 0.75), (preview.Items("points").Count, preview.Number("importKwh")));
        await _api.RefusedAsync(404, "meter-not-found", "GET", "meters/007");

        var corrected = preview.GetProperty("mapping").GetRawText().Replace("\"Meter\"", "\"Point\"");
        await _api.OkAsync("PUT", "mappings/site", new StringContent(corrected));
        var upload = await _api.IngestAsync("readings", Export, "mapping=site");
        var changed = await _api.IngestAsync("readings", Export.Replace(";Wh", ";kWh"), "mapping=site");

        Assert.Equal(("csv-mapped", "007"), (upload.Text("format"), upload.Items("firstMeterIds")[0].GetString()));
        Assert.Equal("missing-column", changed.Text("reason.code"));
        await _api.RefusedAsync(400, "parameter-invalid", "POST", "uploads?mapping=other", new StringContent(Export));
        await _api.RefusedAsync(400, "body-invalid", "PUT", "mappings/site", new StringContent("{}"));
        await _api.RefusedAsync(422, "empty-file", "POST", "previews", new StringContent(""));
        await (await _api.WithNewKeyAsync(["upload"], ["north"])).RefusedAsync(
            403,
            "key-limited",
            "DELETE",
            "mappings/site"
        );
        await (await _api.WithNewKeyAsync(["ingest"])).RefusedAsync(403, "scope-missing", "DELETE", "mappings/site");
    }

    [Fact]
    public async Task Weather_is_previewed_and_uploaded_with_a_mapping_of_its_own_kind()
    {
        await _api.OkAsync("PUT", "mappings/tenths", new StringContent(TenthsMapping));

        var preview = await _api.PostAsync("previews?kind=weather&mapping=tenths", new StringContent(Tenths));
        var upload = await _api.IngestAsync("weather", Tenths, "mapping=tenths");

        Assert.Equal((2, "2024-01-13T00:00:00Z"), (preview.Number("readings"), preview.Text("firstStart")));
        Assert.Equal(("ingested", "csv-mapped"), (upload.Text("state"), upload.Text("format")));
        await _api.RefusedAsync(400, "parameter-invalid", "POST", "uploads?mapping=tenths", new StringContent(Tenths));
    }

    [Fact]
    public async Task The_mapping_in_the_preview_of_a_network_reads_it_once_corrected()
    {
        const string Network = "group,Firm\nmapped-feeder,2\n";
        var preview = await _api.PostAsync("previews?kind=network", new StringContent(Network));
        var mapping = JsonNode.Parse(preview.GetProperty("mapping").GetRawText());
        mapping["fields"]["capacity_kw"] = new JsonObject { ["column"] = "Firm", ["unit"] = "MW" };
        await _api.OkAsync("PUT", "mappings/assets", new StringContent(mapping.ToJsonString()));

        await _api.IngestAsync("meters", "meter_id,group\nmapped-home,mapped-feeder\n");
        await _api.IngestAsync("network", Network, "mapping=assets");

        var groups = (await _api.GetAsync("groups")).Items("items");
        Assert.Equal(2000, groups.Single(group => group.Text("id") == "mapped-feeder").Number("capacityKw"));
    }

    [Fact]
    public async Task The_verbs_take_a_mapping_for_a_file_beside_the_readings()
    {
        using var folder = new TempFolder();
        var readings = Repository.PathTo("tests/LoadForecast.Formats.Tests/Samples/titled_month_first.csv");
        var weather = folder.Write("weather.csv", Tenths);
        var mapping = folder.Write("tenths.json", TenthsMapping);
        string[] forecast = ["forecast", readings, "--time-zone", "Europe/Paris", "--weather", weather];

        var inspected = await Tool.RunAsync(
            "inspect",
            weather,
            "--kind",
            "weather",
            "--mapping",
            mapping,
            "--readings"
        );
        var without = await Tool.RunAsync(forecast);
        var with = await Tool.RunAsync([.. forecast, "--weather-mapping", mapping]);

        Assert.Contains("2024-01-13T01:00:00Z,-1.2,", inspected.Output);
        Assert.Equal((1, 0), (without.ExitCode, with.ExitCode));
    }

    [Fact]
    public async Task The_mapping_that_inspect_prints_follows_the_schema_and_the_verbs_take_it()
    {
        using var folder = new TempFolder();
        var file = Repository.PathTo("tests/LoadForecast.Formats.Tests/Samples/titled_month_first.csv");
        var printed = await Tool.RunAsync("inspect", file, "--time-zone", "Europe/Paris", "--print-mapping");
        var mapping = folder.Write("portal.json", printed.Output);

        var inspected = await Tool.RunAsync("inspect", file, "--mapping", mapping, "--json");
        var sent = await Tool.RunAsync(
            "upload",
            file,
            "--mapping",
            mapping,
            "--url",
            _api.Url,
            "--api-key",
            ApiClient.AdminKey,
            "--wait"
        );

        var schema = JsonSchema.FromText(
            File.ReadAllText(Repository.PathTo("docs/mapping.schema.json")),
            new BuildOptions { SchemaRegistry = new() }
        );
        Assert.True(schema.Evaluate(JsonElement.Parse(printed.Output)).IsValid, printed.Output);
        Assert.Equal(146, JsonElement.Parse(inspected.Output).Items("meters")[0].Number("readings"));
        Assert.True(sent.ExitCode == 0, sent.Error);
        Assert.Equal(146, (await _api.GetAsync("meters/0070012345/readings")).Items("points").Count);
    }
}
