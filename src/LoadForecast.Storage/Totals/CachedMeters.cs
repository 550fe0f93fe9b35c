using System.Collections.Concurrent;

namespace LoadForecast.Storage.Totals;

/// <summary>
/// Which meters the <see cref="ForecastCache"/> keeps, and their cohorts. Beyond a limit it gives up the cohort that has
/// gone unread for longest.
/// </summary>
internal sealed class CachedMeters(int most)
{
    private readonly ConcurrentDictionary<string, CohortUse> _byKey = new();
    private readonly Dictionary<int, CohortUse> _cohorts = [];
    private readonly Lock _gate = new();
    private long _reads;
    private int _count;

    /// <summary>The cohort of a meter that is kept, which now counts as read; null for any other meter.</summary>
    public int? CohortOf(string key)
    {
        if (!_byKey.TryGetValue(key, out var cohort))
        {
            return null;
        }

        cohort.LastRead = Interlocked.Increment(ref _reads);
        return cohort.Number;
    }

    /// <returns>The cohorts that were given up to make room.</returns>
    public List<int> Add(int cohort, IEnumerable<string> keys)
    {
        lock (_gate)
        {
            var added = _cohorts[cohort] = _cohorts.GetValueOrDefault(cohort) ?? new CohortUse(cohort);
            added.LastRead = Interlocked.Increment(ref _reads);
            foreach (var key in keys)
            {
                _byKey[key] = added;
                _count += added.Keys.Add(key) ? 1 : 0;
            }

            List<int> evicted = [];
            while (_count > most)
            {
                var oldest = _cohorts.Values.MinBy(each => each.LastRead)!;
                Evict(oldest);
                evicted.Add(oldest.Number);
            }

            return evicted;
        }
    }

    private void Evict(CohortUse cohort)
    {
        _cohorts.Remove(cohort.Number);
        _count -= cohort.Keys.Count;
        foreach (var key in cohort.Keys)
        {
            // A meter that was deleted and sent again is in another cohort, and stays.
            _byKey.TryRemove(KeyValuePair.Create(key, cohort));
        }
    }

    private sealed class CohortUse(int number)
    {
        public int Number => number;

        public HashSet<string> Keys { get; } = [];

        public long LastRead { get; set; }
    }
}
