using LoadForecast.Cli.Hosting;
using LoadForecast.Functions.Http;
using Microsoft.Azure.Functions.Worker;

namespace LoadForecast.EndToEnd.Tests.OpenApi.Generation;

/// <summary>A route, joined to the HTTP function of its name.</summary>
/// <param name="Feature">The folder that declares it.</param>
internal sealed record ListedRoute(string Name, string Feature, string Method, string Path, Route Route)
{
    public static List<ListedRoute> All { get; } = [.. RouteTable.All.Select(Of)];

    private static ListedRoute Of(NamedRoute named)
    {
        var trigger = (HttpTriggerAttribute)
            FunctionCatalog.Functions.Single(function => function.Name == named.Name).Trigger;
        return new(named.Name, named.Feature, trigger.Methods.Single(), trigger.Route, named.Route);
    }
}
