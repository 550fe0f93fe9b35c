using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net;
using System.Text;
using System.Text.Json;
using Google.Protobuf;
using LoadForecast.EndToEnd.Tests.Worker.Protocol;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;
using Kind = LoadForecast.EndToEnd.Tests.Worker.Protocol.Envelope.ContentOneofCase;

namespace LoadForecast.EndToEnd.Tests.Worker;

/// <summary>
/// Starts the published app as Azure does, and plays the Functions host to it. It is also the OpenTelemetry collector
/// to which the app exports.
/// </summary>
internal sealed class StandInHost : IAsyncDisposable
{
    private const int Success = 1;
    private const int MostBodyBytes = 100 << 20;

    private readonly WorkerLink _link = new();
    private readonly ConcurrentQueue<string> _exported = new();
    private readonly HttpClient _http = new(new SocketsHttpHandler { UseProxy = false });
    private WebApplication _server;
    private Process _worker;

    /// <summary>Each loaded function's trigger, by the function's name.</summary>
    public Dictionary<string, JsonElement> Triggers { get; } = [];

    /// <summary>All logs, traces and metrics so far, with their text readable.</summary>
    public string Telemetry => string.Concat(_exported.Concat(_link.Logs));

    public static async Task<StandInHost> StartAsync(string app, string storage)
    {
        var host = new StandInHost();
        try
        {
            var (grpc, collector) = await host.ListenAsync();
            host._worker = Process.Start(WorkerCommand(app, storage, grpc, collector));
            await host.LoadFunctionsAsync(app);
            return host;
        }
        catch
        {
            await host.DisposeAsync();
            throw;
        }
    }

    /// <summary>
    /// The invocation goes over gRPC, and the request itself to the worker's own server. As on the real host, its path
    /// is encoded anew, and a body that is too long or that the worker cuts off ends in an empty 500.
    /// </summary>
    public async Task<HttpResponseMessage> RequestAsync(
        string function,
        string path,
        string? body = null,
        string key = ApiClient.AdminKey
    )
    {
        if (body?.Length > MostBodyBytes)
        {
            return new(HttpStatusCode.InternalServerError);
        }

        var id = Begin(function, new Value { Http = new Http() });
        var method = HttpMethod.Parse(Triggers[function].Items("methods")[0].GetString());
        using var request = new HttpRequestMessage(method, $"/api/v1/{Forwarded(path)}");
        request.Content = body is null ? null : new StringContent(body);
        request.Headers.Add("x-ms-invocation-id", id);
        request.Headers.Add("X-Api-Key", key);
        try
        {
            var response = await _http.SendAsync(request);
            await EndAsync(id);
            return response;
        }
        catch (HttpRequestException)
        {
            return new(HttpStatusCode.InternalServerError);
        }
    }

    /// <returns>The invocation's id.</returns>
    public string BeginWithBinding(string function, string source, object content)
    {
        var json = ByteString.CopyFrom(JsonSerializer.SerializeToUtf8Bytes(content));
        return Begin(
            function,
            new Value
            {
                Binding = new()
                {
                    Version = "1.0",
                    Source = source,
                    ContentType = "application/json",
                    Content = json,
                },
            }
        );
    }

    public Task RunTimerAsync(string function) =>
        EndAsync(Begin(function, new Value { Json = """{"IsPastDue": false}""" }));

    public void Cancel(string id) => _link.Send(new() { Cancel = new() { Id = id } });

    /// <summary>Waits for an invocation, and asserts that it succeeded.</summary>
    public async Task EndAsync(string id) => AssertSucceeded((await _link.ReplyAsync(Kind.Invoked, id)).Invoked.Result);

    public async ValueTask DisposeAsync()
    {
        _worker?.Kill(entireProcessTree: true);
        _worker?.Dispose();
        _http.Dispose();
        await _server.DisposeAsync();
    }

    /// <summary>The host decodes all of a path but %2F, and then encodes every % that is left.</summary>
    private static string Forwarded(string address)
    {
        var parts = address.Split('?', 2);
        var segments = PathString.FromUriComponent($"/{parts[0]}").Value[1..].Split('/');
        return string.Join('?', [string.Join('/', segments.Select(Uri.EscapeDataString)), .. parts[1..]]);
    }

    private static void AssertSucceeded(Result result) => Assert.True(result.Status == Success, result.Failure?.Text);

    private static ProcessStartInfo WorkerCommand(string app, string storage, string grpc, string collector)
    {
        string[] arguments =
        [
            Path.Combine(app, "LoadForecast.Functions.dll"),
            "--functions-uri",
            grpc,
            "--functions-worker-id",
            "worker",
            "--functions-request-id",
            "start",
            "--functions-grpc-max-message-length",
            $"{int.MaxValue}",
        ];
        return new ProcessStartInfo(Tool.Dotnet, arguments)
        {
            WorkingDirectory = app,
            Environment =
            {
                ["FUNCTIONS_APPLICATION_DIRECTORY"] = app,
                ["FUNCTIONS_WORKER_DIRECTORY"] = app,
                ["AzureWebJobsStorage"] = storage,
                ["LoadForecast__ApiKey"] = ApiClient.AdminKey,
                ["LoadForecast__Training"] = "false",
                ["NO_PROXY"] = "127.0.0.1,localhost",
                ["OTEL_EXPORTER_OTLP_ENDPOINT"] = collector,
                ["OTEL_EXPORTER_OTLP_PROTOCOL"] = "http/protobuf",
                ["OTEL_TRACES_SAMPLER"] = "always_off",
                ["OTEL_BSP_SCHEDULE_DELAY"] = "200",
                ["OTEL_BLRP_SCHEDULE_DELAY"] = "200",
                ["OTEL_METRIC_EXPORT_INTERVAL"] = "1000",
            },
        };
    }

    private async Task<(string Grpc, string Collector)> ListenAsync()
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder
            .WebHost.UseKestrelCore()
            .ConfigureKestrel(kestrel =>
            {
                kestrel.Listen(IPAddress.Loopback, 0, port => port.Protocols = HttpProtocols.Http2);
                kestrel.Listen(IPAddress.Loopback, 0);
            });
        builder.Services.AddRouting().AddSingleton(_link).AddGrpc();
        _server = builder.Build();
        _server.MapGrpcService<WorkerLink>();
        _server.MapPost("/v1/{signal}", CollectAsync);
        await _server.StartAsync();
        return (_server.Urls.First(), _server.Urls.Last());
    }

    private async Task CollectAsync(HttpContext context)
    {
        using var body = new StreamReader(context.Request.Body, Encoding.Latin1);
        _exported.Enqueue(await body.ReadToEndAsync());
    }

    private async Task LoadFunctionsAsync(string app)
    {
        await _link.ReplyAsync(Kind.Started);
        _link.Send(
            new()
            {
                Initialise = new() { HostVersion = "4.1040.0", AppDirectory = app },
            }
        );
        var initialised = (await _link.ReplyAsync(Kind.Initialised)).Initialised;
        AssertSucceeded(initialised.Result);
        _http.BaseAddress = new Uri(initialised.Capabilities["HttpUri"]);

        _link.Send(new() { ListFunctions = new() { AppDirectory = app } });
        foreach (var function in (await _link.ReplyAsync(Kind.FunctionList)).FunctionList.Functions)
        {
            _link.Send(
                new()
                {
                    Load = new() { FunctionId = function.Name, Function = function },
                }
            );
            AssertSucceeded((await _link.ReplyAsync(Kind.Loaded, function.Name)).Loaded.Result);
            Triggers[function.Name] = function
                .BindingsJson.Select(json => JsonElement.Parse(json))
                .Single(binding => binding.Text("type").EndsWith("Trigger", StringComparison.Ordinal));
        }
    }

    private string Begin(string function, Value trigger)
    {
        var invocation = new Invocation
        {
            Id = Guid.NewGuid().ToString(),
            FunctionId = function,
            Arguments =
            {
                new Argument { Name = Triggers[function].Text("name"), Value = trigger },
            },
            Trace = new() { Parent = $"00-{ActivityTraceId.CreateRandom()}-{ActivitySpanId.CreateRandom()}-00" },
        };
        _link.Send(new() { Invocation = invocation });
        return invocation.Id;
    }
}
