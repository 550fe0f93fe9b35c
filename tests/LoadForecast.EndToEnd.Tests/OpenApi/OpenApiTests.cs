using System.Diagnostics;
using System.Net;
using LoadForecast.EndToEnd.Tests.OpenApi.Generation;
using LoadForecast.Formats;
using LoadForecast.Functions.Uploads;

namespace LoadForecast.EndToEnd.Tests.OpenApi;

public class OpenApiTests
{
    [Fact]
    public async Task The_committed_description_is_the_one_that_the_routes_and_the_wire_types_give()
    {
        var generated = await new DescriptionGenerator().GenerateAsync();
        if (Environment.GetEnvironmentVariable("LOADFORECAST_RECORD") == "1")
        {
            await File.WriteAllTextAsync(Repository.PathTo(ApiDescription.File), generated);
        }

        Assert.Equal(generated, await File.ReadAllTextAsync(Repository.PathTo(ApiDescription.File)));
    }

    [Fact]
    public void Uploads_take_every_option_of_the_readers() =>
        Assert.Equal(ReadOptions.Names.Order(), UploadRoutes.ReadingOptions.Select(option => option.Name).Order());

    [Fact]
    public void The_description_has_an_operation_for_each_function_and_no_other()
    {
        var functions = FunctionAppTests
            .Declared.Where(function => function.Trigger.Text("type") == "httpTrigger")
            .Select(function => function.Name)
            .Zip(FunctionAppTests.Routes);

        Assert.Equal(
            functions.Order(),
            ApiDescription.Operations.Select(operation => (operation.Id, (operation.Method, operation.Route))).Order()
        );
    }

    [Fact]
    public async Task The_examples_work_on_the_demo_as_written_and_reach_every_route_and_each_answer_is_as_described()
    {
        using var data = new TempFolder();
        await using var demo = await ServeProcess.StartAsync(["--demo", "--data", data.Path]);
        await demo.LineAfterAsync("Press Ctrl-C");
        var examples = new HttpFile(
            Repository.PathTo("docs/examples.http"),
            new() { ["api"] = $"{demo.Api.Url}/api/v1", ["key"] = ApiClient.AdminKey }
        );
        var reached = new HashSet<string>();

        await foreach (var (response, json) in examples.SendAllAsync(demo.Api))
        {
            Assert.True(
                response.IsSuccessStatusCode,
                $"{response.RequestMessage.RequestUri}: {await response.Content.ReadAsStringAsync()}"
            );
            reached.Add((await ApiDescription.AssertDescribesAsync(response, json)).Id);
            if (response.StatusCode == HttpStatusCode.Accepted)
            {
                await demo.Api.SettleAsync();
            }
        }

        Assert.Equal(ApiDescription.Operations.Select(operation => operation.Id).Order(), reached.Order());
        await AssertOtherAnswersAreDescribedAsync(demo.Api);
    }

    [Fact]
    public async Task The_consoles_scripts_fit_the_types_that_are_generated_from_the_description()
    {
        using var folder = await InstallToolsAsync();
        CopyFiles("src/LoadForecast.Functions/Console/Files", folder);
        CopyFiles("src/LoadForecast.Functions/Console/Types", folder);
        File.Copy(Repository.PathTo(ApiDescription.File), folder.PathTo("openapi.json"));

        // The check fails if this fault passes, as it would if the types were lost on their way.
        folder.Write(
            "misspelt.js",
            """
            import { get } from "./api.js";
            const meter = await get("/meters/{id}", { id: "a" });
            // @ts-expect-error
            meter.lastEnds;
            """
        );

        await NpmAsync(folder, "run", "check-console");
    }

    [Fact]
    public async Task The_description_passes_the_linter_and_a_client_generated_from_it_uploads_a_file_and_reads_its_forecast()
    {
        using var folder = await InstallToolsAsync();
        await using var service = await TestService.StartAsync();
        folder.Write("openapi.json", await service.Api.WithKey(null).TextAsync("openapi.json", "application/json"));
        var readings = folder.Write("readings.csv", Files.Header + Files.Rows("a/b #1", 0, 3, _ => 0.5));

        await NpmAsync(folder, "run", "lint");
        await NpmAsync(folder, "run", "build");
        var client = await Tool.RunProgramAsync(
            "node",
            folder.PathTo("client.js"),
            service.Api.Url,
            ApiClient.AdminKey,
            readings
        );

        Assert.True(client.ExitCode == 0, client.Error);
        Assert.Equal("a/b #1 2024-01-04T00:00:00Z 6 0.5", client.Output.Trim());
    }

    private static async Task AssertOtherAnswersAreDescribedAsync(ApiClient api)
    {
        var rejected = await api.IngestAsync("readings", Files.Header + "a,soon,1\n");
        await api.IngestAsync("readings", Files.Header + Files.Rows("solar", 0, 1, _ => -1));
        var tag = (await api.SendAsync("GET", "groups/all/forecast")).Headers.ETag.Tag;
        (HttpStatusCode, Task<HttpResponseMessage>)[] answers =
        [
            (HttpStatusCode.OK, api.SendAsync("GET", $"uploads/{rejected.Text("id")}")),
            (HttpStatusCode.OK, api.SendAsync("GET", "meters/solar")),
            (HttpStatusCode.OK, api.SendAsync("GET", "meters/solar/readings")),
            (HttpStatusCode.OK, api.SendAsync("GET", "meters/solar/model")),
            (HttpStatusCode.OK, api.SendAsync("GET", "forecasts?format=parquet&hours=1")),
            (HttpStatusCode.NotModified, api.SendAsync("GET", "groups/all/forecast", null, ("If-None-Match", tag))),
            (HttpStatusCode.BadRequest, api.SendAsync("GET", "meters/solar/forecast?hours=0")),
            (HttpStatusCode.NotFound, api.SendAsync("GET", "meters/nobody")),
            (HttpStatusCode.Forbidden, (await api.WithNewKeyAsync(["read"])).SendAsync("GET", "keys")),
            (HttpStatusCode.UnsupportedMediaType, api.SendAsync("POST", "uploads", new MultipartFormDataContent())),
        ];
        foreach (var (status, answer) in answers)
        {
            Assert.Equal(status, (await answer).StatusCode);
            await ApiDescription.AssertDescribesAsync(await answer);
        }

        foreach (var operation in ApiDescription.Operations.Where(operation => operation.Spec["security"] is null))
        {
            await ApiDescription.AssertDescribesAsync(
                await api.WithKey(null).SendAsync(operation.Method, operation.Route.Replace("{id}", "abc"))
            );
        }
    }

    private static async Task<TempFolder> InstallToolsAsync()
    {
        var folder = new TempFolder();
        CopyFiles("tests/LoadForecast.EndToEnd.Tests/OpenApi/Client", folder);
        await NpmAsync(folder, "ci", "--ignore-scripts", "--no-audit", "--no-fund");
        return folder;
    }

    private static void CopyFiles(string from, TempFolder to) =>
        Array.ForEach(Directory.GetFiles(Repository.PathTo(from)), file =>
            File.Copy(file, to.PathTo(Path.GetFileName(file)))
        );

    private static async Task NpmAsync(TempFolder folder, params string[] args)
    {
        var start = OperatingSystem.IsWindows()
            ? new ProcessStartInfo("cmd", ["/c", "npm", .. args])
            : new ProcessStartInfo("npm", args);
        (
            start.WorkingDirectory,
            start.Environment["REDOCLY_TELEMETRY"],
            start.Environment["REDOCLY_SUPPRESS_UPDATE_NOTICE"]
        ) = (folder.Path, "off", "true");
        var result = await Tool.RunProgramAsync(start);
        Assert.True(result.ExitCode == 0, $"npm {string.Join(' ', args)}: {result.Output}{result.Error}");
    }
}
