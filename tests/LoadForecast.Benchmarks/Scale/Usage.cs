using System.Diagnostics;
using LoadForecast.Testing;

namespace LoadForecast.Benchmarks.Scale;

/// <summary>What a piece of work took of a running service.</summary>
/// <param name="Requests">To storage, by the classes that Azure prices apart.</param>
/// <param name="PeakBytes">The host's, since it started.</param>
internal sealed record Usage(double Seconds, double CpuSeconds, Dictionary<string, double> Requests, double PeakBytes)
{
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

    public static string[] Header { get; } =
    ["", "seconds", "host CPU s", "peak MB", "table", "table batch", "queue", "blob read", "blob write"];

    public object[] Row(string name) =>
        [
            name,
            $"{Seconds:F1}",
            $"{CpuSeconds:F2}",
            (int)(PeakBytes / 1e6),
            .. ((string[])["table", "tableBatch", "queue", "blobRead", "blobWrite"]).Select(kind =>
                (object)(long)Requests.GetValueOrDefault(kind)
            ),
        ];
}
