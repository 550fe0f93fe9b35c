using System.Net;
using System.Text.Json;
using LoadForecast.Storage;
using LoadForecast.Storage.Work;

namespace LoadForecast.EndToEnd.Tests.Worker;

/// <summary>The app that Azure would run: its own <c>Program.cs</c>, and the worker's bindings.</summary>
public sealed class PublishedAppTests : IAsyncLifetime
{
    private readonly TempFolder _folder = new();
    private PlainAzurite _azurite;
    private StorageProxy _proxy;
    private StorageAccount _account;
    private StandInHost _host;

    public async ValueTask InitializeAsync()
    {
        var app = _folder.PathTo("app");
        var project = Repository.PathTo("src/LoadForecast.Functions");
        var published = await Tool.RunProgramAsync(
            Tool.Dotnet,
            "publish",
            project,
            "--no-build",
            "--disable-build-servers",
            "-c",
            Tool.Configuration,
            "-o",
            app
        );
        Assert.True(published.ExitCode == 0, published.Output);

        _azurite = await PlainAzurite.StartAsync(_folder.Path);
        _proxy = await StorageProxy.StartAsync(_azurite.ConnectionString);
        _account = new StorageAccount(_azurite.ConnectionString);
        _host = await StandInHost.StartAsync(app, _proxy.ConnectionString);
    }

    [Fact]
    public async Task It_loads_every_function_forecasts_uploads_survives_a_cancellation_and_exports_no_names()
    {
        Assert.Equal(FunctionAppTests.Declared.Select(function => function.Name).Order(), _host.Triggers.Keys.Order());

        using var accepted = await _host.RequestAsync(
            "CreateUpload",
            "uploads?name=secret-file.csv",
            Readings("secret-a")
        );
        Assert.Equal(HttpStatusCode.Accepted, accepted.StatusCode);
        Assert.Equal(
            ["ETag,Location,Retry-After,Ignored-Parameters"],
            accepted.Headers.GetValues("Access-Control-Expose-Headers")
        );
        await RunQueuesUntilIdleAsync();
        await AssertForecastAsync("secret-a");

        await DropInInboxAsync("readings/secret-blob.csv", Readings("secret-b"));
        await CancelTheForecastAsync();
        await RunQueuesUntilIdleAsync();
        await AssertForecastAsync("secret-b");

        await _host.RunTimerAsync("Sweep");
        string[] aLogATraceAndAMetric = ["failed on attempt", "loadforecast.outcome", "loadforecast.work.pending"];
        await Eventually.TrueAsync(() => aLogATraceAndAMetric.All(_host.Telemetry.Contains), "telemetry to arrive");
        Assert.DoesNotContain("secret-", _host.Telemetry);
        Assert.DoesNotContain(ApiClient.AdminKey, _host.Telemetry);
    }

    [Fact]
    public async Task An_id_that_the_host_makes_ambiguous_is_refused_and_reaches_no_meter()
    {
        string[] ids = ["a/b", "a%2Fb", "50% off ü"];
        foreach (var id in ids)
        {
            (
                await _host.RequestAsync("PutMeter", $"meters/-?id={Uri.EscapeDataString(id)}", "{}")
            ).EnsureSuccessStatusCode();
        }

        foreach (var id in ids[..2])
        {
            using var refused = await _host.RequestAsync("DeleteMeter", $"meters/{Uri.EscapeDataString(id)}");
            Assert.Contains("id-ambiguous", await refused.Content.ReadAsStringAsync());
        }

        Assert.Equal(3, (await GetAsync("ListMeters", "meters")).Items("items").Count);
        Assert.Equal(ids[2], (await GetAsync("GetMeter", $"meters/{Uri.EscapeDataString(ids[2])}")).Text("id"));
    }

    [Fact]
    public async Task The_refusal_of_a_large_body_reaches_the_caller()
    {
        var large = new string(' ', 40 << 20);

        HttpResponseMessage[] answers =
        [
            await _host.RequestAsync("CreateUpload", "uploads", large, key: "wrong"),
            await _host.RequestAsync("PreviewUpload", "previews", large),
            await _host.RequestAsync("CreateEvent", "events", large),
            await _host.RequestAsync("CreateUpload", "uploads", large),
        ];

        Assert.Equal([401, 413, 413, 202], answers.Select(answer => (int)answer.StatusCode));
    }

    public async ValueTask DisposeAsync()
    {
        await (_host?.DisposeAsync() ?? default);
        await (_proxy?.DisposeAsync() ?? default);
        _azurite?.Dispose();
        _folder.Dispose();
    }

    private static string Readings(string id) => Files.Header + Files.Rows(id, 0, 10, _ => 0.5);

    private async Task<JsonElement> GetAsync(string function, string path)
    {
        using var response = await _host.RequestAsync(function, path);
        return JsonElement.Parse(await response.EnsureSuccessStatusCode().Content.ReadAsStringAsync());
    }

    private async Task AssertForecastAsync(string id)
    {
        var forecast = await GetAsync("GetForecast", $"meters/{id}/forecast");
        Assert.Equal(Files.Day(10), forecast.Time("origin"));
        Assert.Equal(0.5, forecast.Items("points")[0].Number("meanKwh"), 0.01);
    }

    private async Task DropInInboxAsync(string name, string text)
    {
        await _account.Container(StorageNames.Inbox).UploadBlobAsync(name, new BinaryData(text));
        var blob = new
        {
            Connection = "AzureWebJobsStorage",
            ContainerName = StorageNames.Inbox,
            BlobName = name,
        };
        await _host.EndAsync(_host.BeginWithBinding("IngestBlob", "AzureStorageBlobs", blob));
    }

    /// <summary>
    /// Holds the forecast at its first read of the meters, and cancels it there as the host's timeout would.
    /// </summary>
    private async Task CancelTheForecastAsync()
    {
        var passing = _proxy.Handle;
        var isHeld = false;
        _proxy.Handle = async (context, forward) =>
        {
            if (context.Request.Path.Value.Contains(StorageNames.CohortsTable))
            {
                isHeld = true;
                await Task.Delay(Timeout.Infinite, context.RequestAborted);
            }

            await passing(context, forward);
        };

        var invocation = await BeginNextAsync("Forecast");
        await Eventually.TrueAsync(() => isHeld, "the forecast to read its meters");
        _host.Cancel(invocation);
        await _host.EndAsync(invocation);
        _proxy.Handle = passing;

        var work = await new WorkLedger(_account, TimeProvider.System, TimeSpan.Zero).FindAsync(
            WorkKey.Forecast(0),
            default
        );
        Assert.Equal(1, work.Attempts);
        Assert.Contains("cut short", work.Error);
    }

    /// <returns>The invocation's id; null if the function's queue is empty.</returns>
    private async Task<string?> BeginNextAsync(string function)
    {
        var queue = _account.Queue(_host.Triggers[function].Text("queueName"));
        if ((await queue.ReceiveMessageAsync()).Value is not { } message)
        {
            return null;
        }

        await queue.DeleteMessageAsync(message.MessageId, message.PopReceipt);
        var content = new
        {
            message.MessageId,
            message.PopReceipt,
            message.MessageText,
            message.DequeueCount,
        };
        return _host.BeginWithBinding(function, "AzureStorageQueues", content);
    }

    private async Task RunQueuesUntilIdleAsync()
    {
        async Task<JsonElement> RunEachQueueOnceAsync()
        {
            foreach (var (function, _) in _host.Triggers.Where(each => each.Value.Text("type") == "queueTrigger"))
            {
                if (await BeginNextAsync(function) is { } invocation)
                {
                    await _host.EndAsync(invocation);
                }
            }

            return await GetAsync("GetStatus", "status");
        }

        var status = await Eventually.GetAsync(RunEachQueueOnceAsync, now => now.Number("pending") == 0, "the queues");
        Assert.Equal(0, status.Number("failed"));
    }
}
