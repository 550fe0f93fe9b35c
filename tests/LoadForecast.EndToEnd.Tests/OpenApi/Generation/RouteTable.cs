using System.Reflection;
using LoadForecast.Cli.Hosting;
using LoadForecast.Functions;
using LoadForecast.Functions.Http;
using Microsoft.Azure.Functions.Worker;

namespace LoadForecast.EndToEnd.Tests.OpenApi.Generation;

/// <param name="Feature">The folder that declares it.</param>
internal sealed record ListedRoute(string Name, string Feature, string Method, string Path, Route Route);

/// <summary>Every feature's routes, each joined to the HTTP function of its name.</summary>
internal static class RouteTable
{
    public static List<ListedRoute> All { get; } =
    [
        .. typeof(ServiceSettings)
            .Assembly.GetTypes()
            .OrderBy(type => type.Name, StringComparer.Ordinal)
            .SelectMany(type => type.GetFields(BindingFlags.Public | BindingFlags.Static))
            .Where(field => field.FieldType == typeof(Route))
            .Select(Listed),
    ];

    private static ListedRoute Listed(FieldInfo field)
    {
        var trigger = (HttpTriggerAttribute)
            FunctionCatalog.Functions.Single(function => function.Name == field.Name).Trigger;
        var feature = field.DeclaringType.Namespace.Split('.')[^1];
        return new(field.Name, feature, trigger.Methods.Single(), trigger.Route, (Route)field.GetValue(null));
    }
}
