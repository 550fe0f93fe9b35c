using System.Reflection;
using LoadForecast.Functions;
using Microsoft.Azure.Functions.Worker;
using Microsoft.Azure.Functions.Worker.Extensions.Abstractions;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;

namespace LoadForecast.Cli.Hosting;

/// <summary>One function of the deployed app, as the local host runs it.</summary>
internal sealed record AppFunction(string Name, MethodInfo Method, TriggerBindingAttribute Trigger)
{
    private readonly ObjectFactory _create = ActivatorUtilities.CreateFactory(Method.DeclaringType!, []);

    /// <summary>Calls the function on a new instance of its class, as the Functions worker does.</summary>
    public Task InvokeAsync(IServiceProvider services, object trigger, CancellationToken cancel) =>
        (Task)
            Method.Invoke(
                _create(services, null),
                BindingFlags.DoNotWrapExceptions,
                null,
                [
                    .. Method
                        .GetParameters()
                        .Select(parameter => parameter.ParameterType == typeof(CancellationToken) ? cancel : trigger),
                ],
                null
            )!;
}

/// <summary>What the function app declares: its functions, and its <c>host.json</c>.</summary>
internal static class FunctionCatalog
{
    private static readonly Assembly App = typeof(ServiceSettings).Assembly;

    public static IReadOnlyList<AppFunction> Functions { get; } =
    [
        .. from type in App.GetTypes()
        from method in type.GetMethods()
        let function = method.GetCustomAttribute<FunctionAttribute>()
        where function is not null
        select new AppFunction(
            function.Name,
            method,
            method.GetParameters()[0].GetCustomAttribute<TriggerBindingAttribute>()!
        ),
    ];

    /// <summary>That section of <c>host.json</c>.</summary>
    public static IConfiguration Extensions { get; } =
        new ConfigurationBuilder()
            .AddJsonStream(App.GetManifestResourceStream("host.json")!)
            .Build()
            .GetSection("extensions");
}
