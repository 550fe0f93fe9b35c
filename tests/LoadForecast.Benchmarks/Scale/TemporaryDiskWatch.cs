namespace LoadForecast.Benchmarks.Scale;

/// <summary>Samples the size of the temporary files that a process holds open, from outside it. Linux only.</summary>
internal sealed class TemporaryDiskWatch : IDisposable
{
    private readonly Timer _timer;

    public TemporaryDiskWatch(int processId) =>
        _timer = new Timer(_ => PeakBytes = Math.Max(PeakBytes, BytesOf(processId)), null, dueTime: 0, period: 100);

    public long PeakBytes { get; private set; }

    public void Dispose() => _timer.Dispose();

    private static long BytesOf(int processId)
    {
        try
        {
            return Directory.GetFiles($"/proc/{processId}/fd").Where(IsTemporary).Sum(LengthOf);
        }
        catch (IOException)
        {
            // A file was closed while it was being looked at; the next sample will do.
            return 0;
        }
    }

    private static bool IsTemporary(string descriptor) =>
        new FileInfo(descriptor).LinkTarget is { } target
        && target.StartsWith(Path.GetTempPath(), StringComparison.Ordinal)
        && target.EndsWith(" (deleted)", StringComparison.Ordinal);

    private static long LengthOf(string descriptor)
    {
        using var file = File.OpenHandle(descriptor, share: FileShare.ReadWrite | FileShare.Delete);
        return RandomAccess.GetLength(file);
    }
}
