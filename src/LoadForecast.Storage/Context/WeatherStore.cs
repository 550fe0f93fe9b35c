using System.Collections.Concurrent;
using System.Collections.Immutable;
using System.Globalization;
using LoadForecast.Core.Network.Tree;
using LoadForecast.Core.Series;
using LoadForecast.Storage.Meters;
using LoadForecast.Storage.Tables;

namespace LoadForecast.Storage.Context;

/// <summary>
/// Weather, a month of one group to a row. For each instant the later upload wins. One catalogue row has the revision
/// of each group that has weather, so a single read tells which groups to query and which cached months still hold.
/// </summary>
internal sealed class WeatherStore(StorageAccount account)
{
    public const string CatalogueKey = "catalogue";
    private const int QueriesAtOnce = 8;

    /// <summary>About 50 MB.</summary>
    private const int MostCachedMonths = 1500;

    private readonly RowTable _table = account.Table(StorageNames.WeatherTable);
    private readonly ConcurrentDictionary<(string Partition, int Month), CachedMonth> _cache = new();

    public async Task MergeAsync(IEnumerable<WeatherReading> readings, long stamp, CancellationToken cancel)
    {
        var months = readings
            .GroupBy(reading => (Partition: PartitionOf(reading.Group), Month: ReadingMonth.Of(reading.Time)))
            .ToList();
        await Parallel.ForEachAsync(months, AtOnce.Most(QueriesAtOnce, cancel), async (month, token) =>
        {
            var incoming = month.Select(reading => Observation.Of(reading, stamp)).ToList();
            await _table.UpdateAsync<Observation[]>(
                month.Key.Partition,
                KeyOf(month.Key.Month),
                stored => Merge(stored ?? [], incoming),
                token
            );
        });

        await NoteChangeAsync([.. months.Select(month => month.Key.Partition)], cancel);
    }

    /// <summary>Enters partitions in the catalogue, or gives them a new revision.</summary>
    public Task NoteChangeAsync(HashSet<string> partitions, CancellationToken cancel) =>
        _table.UpdateAsync<Catalogue>(
            CatalogueKey,
            CatalogueKey,
            stored => (stored ?? new Catalogue([])).Revising(partitions),
            cancel
        );

    /// <summary>
    /// The weather of some meters' groups and places, for the whole months from one instant to another.
    /// </summary>
    public async Task<StoredWeather> LoadAsync(
        IReadOnlyCollection<MeterInfo> meters,
        GroupTree tree,
        long from,
        long to,
        CancellationToken cancel
    )
    {
        var revisions = (await _table.GetAsync<Catalogue>(CatalogueKey, CatalogueKey, cancel))?.Value.Revisions ?? [];
        var places = meters.Select(meter => meter.GridPlace(tree)).Distinct().Select(place => place?.WeatherSource());
        var sources = meters
            .Select(meter => meter.Group)
            .OfType<string>()
            .Distinct()
            .SelectMany(group => tree.Lineage(group))
            .Append(MeterInfo.AllGroup)
            .Concat(places.OfType<string>())
            .Distinct()
            .Where(group => revisions.ContainsKey(PartitionOf(group)));
        var months = MonthsBetween(from, to);
        var loaded = new ConcurrentDictionary<string, IEnumerable<WeatherReading>>();
        await Parallel.ForEachAsync(sources, AtOnce.Most(QueriesAtOnce, cancel), async (group, token) =>
            loaded[group] = await ReadAsync(group, revisions[PartitionOf(group)], months, token)
        );
        return new StoredWeather(new(loaded), tree);
    }

    private static Observation[] Merge(Observation[] stored, List<Observation> incoming) =>
        [
            .. stored
                .Concat(incoming)
                .GroupBy(each => each.Time)
                .Select(same => same.OrderBy(each => each.Stamp).Last())
                .OrderBy(each => each.Time),
        ];

    /// <returns>As yyyyMM.</returns>
    private static List<int> MonthsBetween(long from, long to)
    {
        var months = new List<int>();
        for (var month = ReadingMonth.Of(from); month <= ReadingMonth.Of(to); month++)
        {
            if (month % 100 is >= 1 and <= 12)
            {
                months.Add(month);
            }
        }

        return months;
    }

    private static string PartitionOf(string? group) =>
        group is null or MeterInfo.AllGroup ? MeterInfo.AllGroup : "group-" + RowKeys.Of(group);

    private static string KeyOf(int month) => month.ToString("D6", CultureInfo.InvariantCulture);

    private async Task<IEnumerable<WeatherReading>> ReadAsync(
        string group,
        long revision,
        List<int> months,
        CancellationToken cancel
    )
    {
        var partition = PartitionOf(group);
        var cached = months.ConvertAll(month => _cache.GetValueOrDefault((partition, month)));
        if (cached.TrueForAll(month => month?.Revision == revision))
        {
            return cached.SelectMany(month => month!.Readings);
        }

        var rows = await _table
            .RangeAsync(partition, KeyOf(months[0]), KeyOf(months[^1] + 1), cancel)
            .ToDictionaryAsync(row => row.Key, cancellationToken: cancel);
        if (_cache.Count > MostCachedMonths)
        {
            _cache.Clear();
        }

        var read = new List<WeatherReading[]>();
        foreach (var month in months)
        {
            var observations = rows.GetValueOrDefault(KeyOf(month))?.As<Observation[]>().Value ?? [];
            read.Add(Array.ConvertAll(observations, each => each.AsReading()));
            _cache[(partition, month)] = new CachedMonth(revision, read[^1]);
        }

        return read.SelectMany(readings => readings);
    }

    private sealed record CachedMonth(long Revision, WeatherReading[] Readings);

    /// <param name="Revisions">By partition.</param>
    private sealed record Catalogue(Dictionary<string, long> Revisions)
    {
        public Catalogue Revising(IEnumerable<string> partitions)
        {
            var revisions = new Dictionary<string, long>(Revisions);
            foreach (var partition in partitions)
            {
                revisions[partition] = revisions.GetValueOrDefault(partition) + 1;
            }

            return new Catalogue(revisions);
        }
    }

    private sealed record Observation(long Time, double Celsius, double Humidity, double Rain, long Stamp)
    {
        public double? Ghi { get; init; }

        public Dictionary<string, double>? Further { get; init; }

        public static Observation Of(WeatherReading reading, long stamp) =>
            new(
                reading.Time,
                reading[SeriesNames.Temperature],
                reading[SeriesNames.Humidity],
                reading[SeriesNames.Precipitation],
                stamp
            )
            {
                Ghi = double.IsNaN(reading[SeriesNames.Irradiance]) ? null : reading[SeriesNames.Irradiance],
                Further = reading.Further?.ToDictionary(),
            };

        public WeatherReading AsReading() =>
            new(Time, Celsius, Humidity, Rain, Ghi ?? double.NaN)
            {
                Further = Further?.ToImmutableSortedDictionary(StringComparer.Ordinal),
            };
    }
}
