using Azure.Monitor.OpenTelemetry.Exporter;
using LoadForecast.Functions.DemandResponse;
using LoadForecast.Functions.FetchedWeather;
using LoadForecast.Functions.Forecasts;
using LoadForecast.Functions.LongTerm;
using LoadForecast.Functions.Network;
using LoadForecast.Functions.Notifications;
using LoadForecast.Functions.Operations;
using LoadForecast.Functions.Training;
using LoadForecast.Functions.Uploads;
using LoadForecast.Functions.Work;
using LoadForecast.Storage;
using LoadForecast.Storage.Uploads;
using LoadForecast.Storage.Work;
using Microsoft.Azure.Functions.Worker;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Logging;
using OpenTelemetry;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;

namespace LoadForecast.Functions;

/// <summary>Everything that the functions depend on, alike in Azure and on the local host.</summary>
internal static class AppServices
{
    private static readonly Type[] Stages =
    [
        typeof(IngestStage),
        typeof(RetentionStage),
        typeof(ForecastStage),
        typeof(TotalsStage),
        typeof(TrainStage),
        typeof(ReportStage),
        typeof(WeatherStage),
        typeof(NotifyStage),
        typeof(OutlookStage),
    ];

    public static IServiceCollection AddLoadForecast(this IServiceCollection services, IConfiguration configuration)
    {
        // Fitting keeps a pool thread busy on every core. Requests and lease renewals must not wait for the pool to
        // grow.
        ThreadPool.SetMinThreads(8 * Environment.ProcessorCount, 8 * Environment.ProcessorCount);

        var settings = ServiceSettings.From(configuration);
        var requests = new StorageRequestCounter();
        services.TryAddSingleton(TimeProvider.System);
        services
            .AddSingleton(settings)
            .AddSingleton(requests)
            .AddSingleton(StorageConnection.Open(configuration, requests));
        services.AddSingleton(provider => new WorkLedger(
            provider.GetRequiredService<StorageAccount>(),
            provider.GetRequiredService<TimeProvider>(),
            TimeSpan.FromSeconds(settings.LeaseSeconds)
        )
        {
            ColdStart = TimeSpan.FromSeconds(settings.ColdStartSeconds),
        });
        services.AddSingleton(new DiskBudget(settings.TemporaryDiskMegabytes * 1_000_000L));

        Array.ForEach(Stages, stage => services.AddSingleton(typeof(IStage), stage));
        foreach (var user in typeof(AppServices).Assembly.GetTypes().Where(HasFunctions).Concat(Stages))
        {
            AddDependenciesOf(user, services);
        }
        services.AddLogging(KeepNamesOutOfLogs);
        AddTelemetry(services, configuration);
        return services;
    }

    private static bool HasFunctions(Type type) =>
        type.GetMethods().Any(method => method.IsDefined(typeof(FunctionAttribute), inherit: false));

    /// <summary>Each class of ours that a constructor asks for is a singleton, unless it is registered already.</summary>
    private static void AddDependenciesOf(Type user, IServiceCollection services)
    {
        foreach (var needed in user.GetConstructors().Single().GetParameters().Select(each => each.ParameterType))
        {
            var isOurs =
                needed.Assembly == typeof(AppServices).Assembly || needed.Assembly == typeof(StorageAccount).Assembly;
            if (isOurs && !services.Any(service => service.ServiceType == needed))
            {
                services.AddSingleton(needed);
                AddDependenciesOf(needed, services);
            }
        }
    }

    /// <summary>
    /// The level in <c>host.json</c> does not reach the worker. ASP.NET Core and the Azure SDKs log addresses, which
    /// hold meters' ids and files' names; the hosting logger also adds the address to every other record as a scope.
    /// </summary>
    private static void KeepNamesOutOfLogs(ILoggingBuilder logging) =>
        logging
            .SetMinimumLevel(LogLevel.Warning)
            .AddFilter("Microsoft.AspNetCore.Hosting", LogLevel.None)
            .AddFilter("Azure", LogLevel.None);

    private static void AddTelemetry(IServiceCollection services, IConfiguration configuration)
    {
        var toAzure = configuration[Telemetry.AzureSetting] is { Length: > 0 };
        var toCollector = configuration[Telemetry.CollectorSetting] is { Length: > 0 };
        if (!toAzure && !toCollector)
        {
            return;
        }

        // The deployment turns sampling off, since the host's own traces hold addresses. Ours do not, and stay on.
        var telemetry = services
            .AddOpenTelemetry()
            .ConfigureResource(resource => resource.AddService(Telemetry.Name))
            .WithTracing(tracing => tracing.AddSource(Telemetry.Name).SetSampler(new AlwaysOnSampler()))
            .WithMetrics(metrics => metrics.AddMeter(Telemetry.Name));
        if (toAzure)
        {
            telemetry.UseAzureMonitorExporter();
        }

        if (toCollector)
        {
            telemetry.UseOtlpExporter();
        }
    }
}
