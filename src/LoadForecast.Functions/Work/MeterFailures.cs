using System.Collections.Concurrent;
using LoadForecast.Storage;

namespace LoadForecast.Functions.Work;

/// <summary>
/// Collects the meters that fail in a batch, so that the rest are finished before the batch reports them.
/// </summary>
internal sealed class MeterFailures
{
    private const int MostNamed = 5;

    private readonly ConcurrentDictionary<string, Exception> _failures = new();

    public IReadOnlySet<string> Ids => _failures.Keys.ToHashSet();

    public void Add(string meterId, Exception failure) => _failures.TryAdd(meterId, failure);

    /// <returns>Null if the step failed for this meter.</returns>
    public T? Try<T>(string meterId, Func<T?> step)
        where T : class
    {
        try
        {
            return step();
        }
        catch (Exception failure) when (!StorageFaults.IsTransient(failure))
        {
            Add(meterId, failure);
            return null;
        }
    }

    /// <summary>
    /// Runs a step for each meter on all cores, and returns the results in order, without those that failed or gave
    /// null.
    /// </summary>
    public List<TOut> TryEach<TIn, TOut>(
        IReadOnlyList<TIn> meters,
        Func<TIn, string> idOf,
        Func<TIn, TOut?> step,
        CancellationToken cancel
    )
        where TOut : class
    {
        var results = new TOut?[meters.Count];
        var options = AtOnce.AllCores(cancel);
        Parallel.For(0, meters.Count, options, at => results[at] = Try(idOf(meters[at]), () => step(meters[at])));
        return [.. results.OfType<TOut>()];
    }

    public void ThrowIfAny()
    {
        var failures = _failures.OrderBy(pair => pair.Key, StringComparer.Ordinal).ToList();
        if (failures.Count > 0)
        {
            var named = string.Join(
                " ",
                failures.Take(MostNamed).Select(pair => $"Meter {pair.Key}: {pair.Value.Message}")
            );
            throw new MetersFailedException(
                failures.Count,
                failures.Count > MostNamed ? $"{named} And {failures.Count - MostNamed} more." : named,
                failures[0].Value
            );
        }
    }
}

/// <summary>
/// Some meters of a batch failed. Their ids are in <see cref="Reason"/>, for <c>status</c>, and not in the message,
/// which is logged.
/// </summary>
internal sealed class MetersFailedException(int count, string reason, Exception first)
    : Exception($"{count} of the batch's meters failed.", first)
{
    public string Reason => reason;
}
