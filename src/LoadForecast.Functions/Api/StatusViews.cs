using LoadForecast.Functions.FetchedWeather;
using LoadForecast.Storage.Totals;
using LoadForecast.Storage.Work;

namespace LoadForecast.Functions.Api;

internal sealed record HealthView(string Status);

internal sealed record RetriesView(int Retried);

internal sealed record DiagnosticsView(
    string Version,
    int FormatVersion,
    double CpuSeconds,
    long PeakMemoryBytes,
    IReadOnlyDictionary<string, long> StorageRequests
);

/// <summary>Work that was given up on.</summary>
/// <param name="Stage">By its stored name, which programs match on.</param>
internal sealed record FailureView(WorkKind Stage, string Subject, string? Reason)
{
    public static FailureView Of(WorkItem work) => new(work.Key.Kind, work.Key.Subject, work.Error);
}

internal sealed record StatusView(
    long Meters,
    long Forecasts,
    int Pending,
    int Failed,
    long Flagged,
    LiveView? Live,
    FailureView[] Failures,
    TrainingView? Training
)
{
    /// <summary>Null unless weather is fetched.</summary>
    public WeatherView? Weather { get; init; }

    /// <summary>With nothing of the work that spans groups.</summary>
    public static StatusView Of(Tally tally, int pending) =>
        new(
            tally.Meters,
            tally.Forecasts,
            pending,
            Failed: 0,
            tally.Flagged,
            LiveView.Of(tally.Live),
            Failures: [],
            Training: null
        );
}
