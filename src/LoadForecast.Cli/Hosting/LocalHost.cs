using System.Net;
using LoadForecast.Functions;
using LoadForecast.Functions.Http;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Worker = Microsoft.Azure.Functions.Worker;

namespace LoadForecast.Cli.Hosting;

/// <summary>
/// Runs the function app on loopback: its HTTP functions on Kestrel, and the others on the WebJobs listeners.
/// </summary>
internal static class LocalHost
{
    /// <param name="port">0 takes a free one.</param>
    /// <param name="settings">App settings, which override the environment's.</param>
    /// <param name="corsOrigins">
    /// The sites whose pages may call the API. In Azure the platform sees to this, before the app.
    /// </param>
    /// <param name="replace">Changes the app's services once they are registered.</param>
    public static WebApplication Build(
        int port,
        IEnumerable<KeyValuePair<string, string?>> settings,
        string[] corsOrigins,
        Action<IServiceCollection>? replace = null
    )
    {
        // Empty, so that no file in the working folder and no ASPNETCORE_ variable can move the host off loopback.
        var builder = WebApplication.CreateEmptyBuilder(
            new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory }
        );
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, port));
        // Here the listeners are always running.
        builder.Configuration[$"{ServiceSettings.Section}:{nameof(ServiceSettings.ColdStartSeconds)}"] = "0";
        builder.Configuration.AddEnvironmentVariables().AddInMemoryCollection(settings);

        // A failure to start is told once, in the verb's own words.
        builder
            .Logging.AddFilter("Microsoft.Extensions.Hosting", LogLevel.None)
            .AddSimpleConsole(console => console.TimestampFormat = "HH:mm:ss ")
            .AddConsole(console => console.LogToStandardErrorThreshold = LogLevel.Trace);
        builder
            .Services.AddRouting()
            .AddCors()
            .AddLoadForecast(builder.Configuration)
            .AddHostedService<Listeners>()
            .AddSingleton<TriggerShims>()
            .AddSingleton<SameSecondBlobs>()
            .AddSingleton<IHostLifetime, CallerLifetime>()
            .Configure<HostOptions>(host => host.ShutdownTimeout = Listeners.StopWithin);
        replace?.Invoke(builder.Services);

        var app = builder.Build();
        app.UseCors(cors => cors.WithOrigins(corsOrigins).AllowAnyHeader().AllowAnyMethod());
        MapHttpFunctions(app, FunctionCatalog.Extensions["http:routePrefix"]!);
        return app;
    }

    private static void MapHttpFunctions(WebApplication app, string prefix)
    {
        app.UseStatusCodePages(page =>
            (
                page.HttpContext.Response.StatusCode == StatusCodes.Status405MethodNotAllowed
                    ? new Problem(405, "method-not-allowed", "The route does not take this method.")
                    : new Problem(404, "route-not-found", $"There is no such route. See /{prefix}/openapi.json.")
            ).ExecuteAsync(page.HttpContext)
        );
        foreach (var function in FunctionCatalog.Functions)
        {
            if (function.Trigger is Worker.HttpTriggerAttribute http)
            {
                app.MapMethods($"{prefix}/{http.Route}", http.Methods!, async context =>
                    {
                        context.Features.Set(new DirectConnection());
                        var result = await (Task<IResult>)
                            function.InvokeAsync(context.RequestServices, context.Request, context.RequestAborted);
                        await result.ExecuteAsync(context);
                    })
                    .WithName(function.Name);
            }
        }
    }
}
