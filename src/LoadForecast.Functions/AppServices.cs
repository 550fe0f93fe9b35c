using Azure.Monitor.OpenTelemetry.Exporter;
using LoadForecast.Functions.Access;
using LoadForecast.Functions.DemandResponse;
using LoadForecast.Functions.Pipeline;
using LoadForecast.Functions.Pipeline.Forecasting;
using LoadForecast.Functions.Pipeline.Ingestion;
using LoadForecast.Functions.Pipeline.Totals;
using LoadForecast.Functions.Pipeline.Training;
using LoadForecast.Storage;
using LoadForecast.Storage.Access;
using LoadForecast.Storage.Context;
using LoadForecast.Storage.Meters;
using LoadForecast.Storage.Totals;
using LoadForecast.Storage.Training;
using LoadForecast.Storage.Uploads;
using LoadForecast.Storage.Work;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using OpenTelemetry;
using OpenTelemetry.Resources;

namespace LoadForecast.Functions;

/// <summary>Everything that the functions depend on, alike in Azure and on the local host.</summary>
internal static class AppServices
{
    public static IServiceCollection AddLoadForecast(this IServiceCollection services, IConfiguration configuration)
    {
        // Fitting keeps a pool thread busy on every core. Requests and lease renewals must not wait for the pool to grow.
        ThreadPool.SetMinThreads(8 * Environment.ProcessorCount, 8 * Environment.ProcessorCount);

        var settings = ServiceSettings.From(configuration);
        var requests = new StorageRequestCounter();
        services.TryAddSingleton(TimeProvider.System);
        services
            .AddSingleton(settings)
            .AddSingleton(requests)
            .AddSingleton(StorageConnection.Open(configuration, requests));
        services.AddSingleton(provider =>
            ActivatorUtilities.CreateInstance<WorkLedger>(provider, TimeSpan.FromSeconds(settings.LeaseSeconds))
        );
        services
            .AddSingleton<ModelsContainer>()
            .AddSingleton<MeterDirectory>()
            .AddSingleton<Fleet>()
            .AddSingleton<WeatherStore>()
            .AddSingleton<EventStore>()
            .AddSingleton<UploadStore>()
            .AddSingleton<Inbox>()
            .AddSingleton(new DiskBudget(settings.TemporaryDiskMegabytes * 1_000_000L))
            .AddSingleton<Staging>()
            .AddSingleton<RetentionSchedule>()
            .AddSingleton<TotalsStore>()
            .AddSingleton<ShareStore>()
            .AddSingleton<KeyStore>()
            .AddSingleton<AuditLog>()
            .AddSingleton<TrainingStore>();

        services
            .AddSingleton<Gate>()
            .AddSingleton<KeyRing>()
            .AddSingleton<VisibleMeters>()
            .AddSingleton<ForecastCache>()
            .AddSingleton<ServedForecasts>();

        services
            .AddSingleton<PredictionStore>()
            .AddSingleton<EventBook>()
            .AddSingleton<LoadReader>()
            .AddSingleton<Predictions>();

        services
            .AddSingleton<WorkRunner>()
            .AddSingleton<Sweeper>()
            .AddSingleton<Refits>()
            .AddSingleton<ContextLoader>()
            .AddSingleton<PooledModelCache>()
            .AddSingleton<ResultWriter>()
            .AddSingleton<GroupUpdater>()
            .AddSingleton<ReadingsImport>()
            .AddSingleton<CohortImport>()
            .AddSingleton<ContextImport>()
            .AddSingleton<TrainingSchedule>()
            .AddSingleton<SampleLoader>();
        services
            .AddSingleton<IStage, IngestStage>()
            .AddSingleton<IStage, RetentionStage>()
            .AddSingleton<IStage, ForecastStage>()
            .AddSingleton<IStage, UnfinishedPairStage>()
            .AddSingleton<IStage, TotalsStage>()
            .AddSingleton<IStage, TrainStage>();

        AddTelemetry(services, configuration);
        return services;
    }

    private static void AddTelemetry(IServiceCollection services, IConfiguration configuration)
    {
        var (toAzure, toCollector) = (
            configuration[Telemetry.AzureSetting] is { Length: > 0 },
            configuration[Telemetry.CollectorSetting] is { Length: > 0 }
        );
        if (!toAzure && !toCollector)
        {
            return;
        }

        var telemetry = services
            .AddOpenTelemetry()
            .ConfigureResource(resource => resource.AddService(Telemetry.Name))
            .WithTracing(tracing => tracing.AddSource(Telemetry.Name))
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
