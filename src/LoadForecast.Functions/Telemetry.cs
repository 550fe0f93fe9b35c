using System.Diagnostics;
using System.Diagnostics.Metrics;

namespace LoadForecast.Functions;

/// <summary>The service's traces and metrics. None carries a meter's id, a file's name or a key.</summary>
internal static class Telemetry
{
    public const string Name = "LoadForecast";
    public const string AzureSetting = "APPLICATIONINSIGHTS_CONNECTION_STRING";
    public const string CollectorSetting = "OTEL_EXPORTER_OTLP_ENDPOINT";

    private static readonly Meter Instruments = new(Name);

    public static ActivitySource Traces { get; } = new(Name);

    public static Counter<long> Uploads { get; } =
        Instruments.CreateCounter<long>("loadforecast.uploads", "{upload}", "Uploads ended, by kind and state");

    public static Counter<long> Fits { get; } =
        Instruments.CreateCounter<long>("loadforecast.fits", "{meter}", "Meters fitted");

    public static Counter<long> Forecasts { get; } =
        Instruments.CreateCounter<long>("loadforecast.forecasts", "{meter}", "Forecasts stored");

    public static Counter<long> Drifts { get; } =
        Instruments.CreateCounter<long>("loadforecast.drifts", "{meter}", "Meters found to have drifted");

    public static Counter<long> Requeued { get; } =
        Instruments.CreateCounter<long>("loadforecast.work.requeued", "{work}", "Stranded work queued again");

    public static Histogram<double> WorkSeconds { get; } =
        Instruments.CreateHistogram<double>("loadforecast.work.duration", "s", "Runs of work, by stage and outcome");

    public static Gauge<long> Pending { get; } =
        Instruments.CreateGauge<long>("loadforecast.work.pending", "{work}", "Uploads and cohorts in progress");

    public static Gauge<long> Failed { get; } =
        Instruments.CreateGauge<long>("loadforecast.work.failed", "{work}", "Work given up on");

    public static Gauge<long> Poisoned { get; } =
        Instruments.CreateGauge<long>("loadforecast.queue.poisoned", "{message}", "Messages in the poison queues");

    public static Counter<long> StorageRequests { get; } =
        Instruments.CreateCounter<long>(
            "loadforecast.storage.requests",
            "{request}",
            "Requests to storage, by operation"
        );

    public static KeyValuePair<string, object?> Tag(string name, object value) =>
        new(name, value.ToString()?.ToLowerInvariant());
}
