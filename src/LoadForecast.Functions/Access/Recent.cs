using System.Collections.Concurrent;

namespace LoadForecast.Functions.Access;

/// <summary>Keys or grants as they were read in the last few seconds, which spares most requests a read.</summary>
internal sealed class Recent<T>(TimeProvider clock)
    where T : class
{
    private const int MostKept = 50_000;

    /// <summary>How long another instance may go on using what has been revoked or changed.</summary>
    private static readonly TimeSpan KeepFor = TimeSpan.FromSeconds(5);

    private readonly ConcurrentDictionary<string, (T? Value, DateTimeOffset ReadAt)> _kept = new();
    private int _reads;

    /// <param name="read">Its null is kept too.</param>
    public async Task<T?> GetAsync(string id, Func<Task<T?>> read)
    {
        var now = clock.GetUtcNow();
        if (_kept.TryGetValue(id, out var kept) && now - kept.ReadAt < KeepFor)
        {
            return kept.Value;
        }

        var value = await read();
        if (Interlocked.Increment(ref _reads) % MostKept == 0)
        {
            _kept.Clear();
        }

        _kept[id] = (value, now);
        return value;
    }

    public void Forget(string id) => _kept.TryRemove(id, out _);
}
