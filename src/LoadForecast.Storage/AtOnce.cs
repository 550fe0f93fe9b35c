namespace LoadForecast.Storage;

/// <summary>Bounds for parallel loops.</summary>
internal static class AtOnce
{
    public static ParallelOptions Most(int count, CancellationToken cancel) =>
        new() { MaxDegreeOfParallelism = count, CancellationToken = cancel };

    public static ParallelOptions AllCores(CancellationToken cancel) => Most(Environment.ProcessorCount, cancel);
}
