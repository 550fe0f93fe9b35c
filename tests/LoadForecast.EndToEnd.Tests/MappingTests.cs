using System.Text.Json;
using Json.Schema;

namespace LoadForecast.EndToEnd.Tests;

public class MappingTests(SharedService shared) : IClassFixture<SharedService>
{
    private const string Export = "Point;When;Wh\n007;13.01.2024 00:00;500\n007;13.01.2024 01:00;250\n";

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
