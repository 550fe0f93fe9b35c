using System.Reflection;

namespace LoadForecast.Functions.Http;

/// <summary>A route, with the name of its function and the folder that declares it.</summary>
internal sealed record NamedRoute(string Name, string Feature, Route Route);

/// <summary>Every feature's routes.</summary>
internal static class RouteTable
{
    public static IReadOnlyList<NamedRoute> All { get; } =
    [
        .. typeof(RouteTable)
            .Assembly.GetTypes()
            .OrderBy(type => type.Name, StringComparer.Ordinal)
            .SelectMany(type => type.GetFields(BindingFlags.Public | BindingFlags.Static))
            .Where(field => field.FieldType == typeof(Route))
            .Select(field => new NamedRoute(
                field.Name,
                field.DeclaringType!.Namespace!.Split('.')[^1],
                (Route)field.GetValue(null)!
            )),
    ];
}
