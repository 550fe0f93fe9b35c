namespace LoadForecast.Storage.Tables;

/// <summary>For lists whose keys give only a rough order, so that neighbours must be sorted together.</summary>
internal static class Runs
{
    /// <summary>Gathers the neighbours that have the same key.</summary>
    public static async IAsyncEnumerable<List<T>> RunsBy<T, TKey>(this IAsyncEnumerable<T> items, Func<T, TKey> keyOf)
        where TKey : IEquatable<TKey>
    {
        List<T> run = [];
        await foreach (var item in items)
        {
            if (run is [var first, ..] && !keyOf(first).Equals(keyOf(item)))
            {
                yield return run;
                run = [];
            }

            run.Add(item);
        }

        yield return run;
    }
}
