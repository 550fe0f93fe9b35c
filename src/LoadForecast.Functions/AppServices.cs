using Azure.Monitor.OpenTelemetry.Exporter;
using LoadForecast.Functions.Access;
using LoadForecast.Functions.DemandResponse;
using LoadForecast.Functions.FetchedWeather;
using LoadForecast.Functions.Forecasts;
using LoadForecast.Functions.Meters;
using LoadForecast.Functions.Network;
using LoadForecast.Functions.Notifications;
using LoadForecast.Functions.Operations;
using LoadForecast.Functions.Programs;
using LoadForecast.Functions.Training;
using LoadForecast.Functions.Uploads;
using LoadForecast.Functions.Work;
using LoadForecast.Storage;
using LoadForecast.Storage.Access;
using LoadForecast.Storage.Context;
using LoadForecast.Storage.Meters;
using LoadForecast.Storage.Notifications;
using LoadForecast.Storage.Programs;
using LoadForecast.Storage.Totals;
using LoadForecast.Storage.Training;
using LoadForecast.Storage.Upgrades;
using LoadForecast.Storage.Uploads;
using LoadForecast.Storage.Work;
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
        services
            .AddSingleton<ModelsContainer>()
            .AddSingleton<MeterDirectory>()
            .AddSingleton<Fleet>()
            .AddSingleton<WeatherStore>()
            .AddSingleton<InputStore>()
            .AddSingleton<OverrideStore>()
            .AddSingleton<EventStore>()
            .AddSingleton<NetworkStore>()
            .AddSingleton<UploadStore>()
            .AddSingleton<Inbox>()
            .AddSingleton(new DiskBudget(settings.TemporaryDiskMegabytes * 1_000_000L))
            .AddSingleton<Staging>()
            .AddSingleton<Timetable>()
            .AddSingleton<TotalsStore>()
            .AddSingleton<ShareStore>()
            .AddSingleton<EarlierTotals>()
            .AddSingleton<KeyStore>()
            .AddSingleton<AuditLog>()
            .AddSingleton<TrainingStore>();

        services
            .AddSingleton<Gate>()
            .AddSingleton<KeyRing>()
            .AddSingleton<IssuerKeys>()
            .AddSingleton<BearerTokens>()
            .AddSingleton<VisibleMeters>()
            .AddSingleton<VisibleGroups>()
            .AddSingleton<FormerMembers>()
            .AddSingleton<GrantStore>()
            .AddSingleton<Grants>()
            .AddSingleton<NetworkRisks>()
            .AddSingleton<RecordedForecasts>()
            .AddSingleton<ForecastFinder>()
            .AddSingleton<ForecastCache>()
            .AddSingleton<ServedForecasts>();

        services
            .AddSingleton<PredictionStore>()
            .AddSingleton<EventBook>()
            .AddSingleton<LoadReader>()
            .AddSingleton<ReportStore>()
            .AddSingleton<CalledMeters>()
            .AddSingleton<Predictions>()
            .AddSingleton<Settlements>()
            .AddSingleton<EventOutcomes>()
            .AddSingleton<VisibleEvents>()
            .AddSingleton<EventWire>()
            .AddSingleton<EventAnnouncer>()
            .AddSingleton<PlanCandidates>()
            .AddSingleton<EventReports>();

        services
            .AddSingleton<ProgramStore>()
            .AddSingleton<EnrolmentStore>()
            .AddSingleton<StatementStore>()
            .AddSingleton<DeliveryStore>()
            .AddSingleton<EnrolledMeters>()
            .AddSingleton<EnrolmentsImport>()
            .AddSingleton<ProgramCalls>()
            .AddSingleton<ProgramResults>()
            .AddSingleton<StatementIssuer>()
            .AddSingleton<ComingEvents>()
            .AddSingleton<VtnClient>()
            .AddSingleton<VtnPublisher>();

        services
            .AddSingleton<WorkRunner>()
            .AddSingleton<Sweeper>()
            .AddSingleton<ForecastQueue>()
            .AddSingleton<ContextLoader>()
            .AddSingleton<HistoryReader>()
            .AddSingleton<PooledModelCache>()
            .AddSingleton<ResultWriter>()
            .AddSingleton<GroupUpdater>()
            .AddSingleton<ReadingsImport>()
            .AddSingleton<CohortImport>()
            .AddSingleton<MappingStore>()
            .AddSingleton<UploadOptions>()
            .AddSingleton<UploadPreview>()
            .AddSingleton<ContextImport>()
            .AddSingleton<NetworkImport>()
            .AddSingleton<InputsImport>()
            .AddSingleton<GroupSpellings>()
            .AddSingleton<EventsImport>()
            .AddSingleton<ArrivalOrder>()
            .AddSingleton<InboxWatch>()
            .AddSingleton<MeterErasure>()
            .AddSingleton<TrainingSchedule>()
            .AddSingleton<SampleLoader>();
        services
            .AddSingleton<IStage, IngestStage>()
            .AddSingleton<IStage, RetentionStage>()
            .AddSingleton<IStage, ForecastStage>()
            .AddSingleton<IStage, TotalsStage>()
            .AddSingleton<IStage, TrainStage>()
            .AddSingleton<IStage, ReportStage>()
            .AddSingleton<IStage, WeatherStage>()
            .AddSingleton<IStage, NotifyStage>();

        services
            .AddSingleton<NotificationStore>()
            .AddSingleton<WatchStore>()
            .AddSingleton<Notifier>()
            .AddSingleton<GroupWatch>()
            .AddSingleton<SettlementWatch>()
            .AddSingleton<TopicSender>();

        services.AddSingleton<OpenMeteo>().AddSingleton<WeatherPlaceStore>().AddSingleton<WantedPlaces>();
        services.AddLogging(KeepNamesOutOfLogs);
        AddTelemetry(services, configuration);
        return services;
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
