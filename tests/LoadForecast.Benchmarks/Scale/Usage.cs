using System.Diagnostics;
using LoadForecast.Core.Numerics;
using LoadForecast.Testing;

namespace LoadForecast.Benchmarks.Scale;

/// <summary>What a piece of work took of a running service.</summary>
/// <param name="Requests">To storage, by the classes that Azure prices apart.</param>
/// <param name="PeakBytes">The host's, since it started.</param>
internal sealed record Usage(double Seconds, double CpuSeconds, Dictionary<string, double> Requests, double PeakBytes)
{
    private static readonly string[] RequestKinds = ["table", "tableBatch", "queue", "blobRead", "blobWrite"];

    public static string[] RequestNames { get; } = ["table", "table batch", "queue", "blob read", "blob write"];

    public static string[] Header { get; } = ["", "seconds", "host CPU s", "peak MB", .. RequestNames];

    public static async Task<Usage> OfAsync(ApiClient api, Func<Task> work)
    {
        var (before, clock) = (await api.GetAsync("diagnostics"), Stopwatch.StartNew());
        await work();
        var (seconds, after) = (clock.Elapsed.TotalSeconds, await api.GetAsync("diagnostics"));
        double Earlier(string name) =>
            before.At("storageRequests").TryGetProperty(name, out var count) ? count.GetDouble() : 0;
        return new Usage(
            seconds,
            after.Number("cpuSeconds") - before.Number("cpuSeconds"),
            after
                .At("storageRequests")
                .EnumerateObject()
                .ToDictionary(kind => kind.Name, kind => kind.Value.GetDouble() - Earlier(kind.Name)),
            after.Number("peakMemoryBytes")
        );
    }

    /// <summary>The median of each figure by itself.</summary>
    public static Usage Median(List<Usage> runs)
    {
        double Of(Func<Usage, double> figure) => OrderStatistics.Quantile(runs.Select(figure), 0.5);

        return new Usage(
            Of(run => run.Seconds),
            Of(run => run.CpuSeconds),
            RequestKinds.ToDictionary(kind => kind, kind => Of(run => run.Requests.GetValueOrDefault(kind))),
            Of(run => run.PeakBytes)
        );
    }

    public IEnumerable<object> RequestCounts() =>
        RequestKinds.Select(kind => (object)(long)Requests.GetValueOrDefault(kind));

    public object[] Row(string name) =>
        [name, $"{Seconds:F1}", $"{CpuSeconds:F2}", (int)(PeakBytes / 1e6), .. RequestCounts()];
}
