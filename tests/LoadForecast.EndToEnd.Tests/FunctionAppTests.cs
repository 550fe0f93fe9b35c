using System.Text.Json;
using LoadForecast.Cli.Hosting;
using LoadForecast.Functions;
using LoadForecast.Storage;
using Microsoft.AspNetCore.Routing;
using Microsoft.Azure.WebJobs;
using Microsoft.Extensions.Configuration;

namespace LoadForecast.EndToEnd.Tests;

/// <summary>Holds what the build tells Azure against what the local host runs.</summary>
public class FunctionAppTests(SharedService shared) : IClassFixture<SharedService>
{
    /// <summary>Each function's name and trigger, from the built <c>functions.metadata</c>.</summary>
    internal static List<(string Name, JsonElement Trigger)> Declared { get; } =
    [
        .. JsonElement
            .Parse(
                File.ReadAllText(
                    Path.Combine(
                        Path.GetDirectoryName(Tool.Dll).Replace("LoadForecast.Cli", "LoadForecast.Functions"),
                        "functions.metadata"
                    )
                )
            )
            .EnumerateArray()
            .Select(function =>
                (
                    function.Text("name"),
                    function
                        .Items("bindings")
                        .Single(binding => binding.Text("type").EndsWith("Trigger", StringComparison.Ordinal))
                )
            ),
    ];

    /// <summary>Every HTTP function's method and route.</summary>
    internal static List<(string Method, string Route)> Routes { get; } =
    [
        .. Declared
            .Where(function => function.Trigger.Text("type") == "httpTrigger")
            .Select(function =>
                (
                    function.Trigger.Items("methods").Single().GetString().ToUpperInvariant(),
                    function.Trigger.Text("route")
                )
            ),
    ];

    [Fact]
    public void The_local_host_maps_exactly_the_declared_routes()
    {
        var mapped = shared
            .Service.Get<EndpointDataSource>()
            .Endpoints.Cast<RouteEndpoint>()
            .Select(endpoint =>
                $"{endpoint.Metadata.GetMetadata<IHttpMethodMetadata>().HttpMethods.Single().ToUpperInvariant()} {endpoint.RoutePattern.RawText}"
            );

        Assert.Contains(("GET", "meters/{id}/forecast"), Routes);
        Assert.Equal(Routes.Select(route => $"{route.Method} api/v1/{route.Route}").Order(), mapped.Order());
    }

    [Fact]
    public void The_local_host_listens_on_exactly_the_declared_blob_queue_and_timer_triggers()
    {
        var declared = Declared
            .Where(function => function.Trigger.Text("type") != "httpTrigger")
            .Select(function =>
                $"{function.Name} "
                + function.Trigger.Text("type") switch
                {
                    "blobTrigger" => $"blob {function.Trigger.Text("path")}",
                    "queueTrigger" => $"queue {function.Trigger.Text("queueName")}",
                    _ => $"timer {function.Trigger.Text("schedule")}",
                }
            )
            .ToList();
        var listening = shared
            .Service.Get<TriggerShims>()
            .GetTypes()
            .SelectMany(type => type.GetMethods())
            .Where(method => method.IsStatic)
            .Select(method =>
                $"{method.Name} "
                + method.GetParameters()[0].GetCustomAttributes(false).Single() switch
                {
                    BlobTriggerAttribute blob => $"blob {blob.BlobPath}",
                    QueueTriggerAttribute queue => $"queue {queue.QueueName}",
                    var timer => $"timer {((TimerTriggerAttribute)timer).ScheduleExpression}",
                }
            );

        Assert.Equal(declared.Order(), listening.Order());
        Assert.Equal(
            StorageNames.WorkQueues.Order(),
            declared.Where(each => each.Contains(" queue ")).Select(each => each.Split(' ')[^1]).Order()
        );
        Assert.Equal(
            "EventGrid",
            Declared.Single(function => function.Trigger.Text("type") == "blobTrigger").Trigger.Text("source")
        );
    }

    [Theory]
    [InlineData("Model", "crystal-ball")]
    [InlineData("LeaseSeconds", "0")]
    [InlineData("LeaseSeconds", "long")]
    [InlineData("Modle", "lasso")]
    public void A_wrong_setting_stops_the_app_and_is_named(string name, string value)
    {
        var configuration = new ConfigurationBuilder()
            .AddInMemoryCollection([new($"LoadForecast:{name}", value)])
            .Build();

        Assert.Contains(
            name,
            Assert.Throws<InvalidOperationException>(() => ServiceSettings.From(configuration)).Message
        );
    }
}
