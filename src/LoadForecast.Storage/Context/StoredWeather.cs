using System.Collections.Concurrent;
using System.IO.Hashing;
using System.Runtime.InteropServices;
using LoadForecast.Core.Network.Tree;
using LoadForecast.Core.Series;

namespace LoadForecast.Storage.Context;

/// <summary>Some months of weather as they were loaded, with digests that tell when a span of it changes.</summary>
/// <param name="readingsByGroup">In order of time, with the fleet's under <c>all</c>.</param>
internal sealed class StoredWeather(Dictionary<string, IEnumerable<WeatherReading>> readingsByGroup, GroupTree tree)
{
    private readonly ConcurrentDictionary<(string Source, long From, long To), ulong> _digests = new();

    public Weather Weather { get; } = new(readingsByGroup, tree);

    /// <summary>A digest of all the weather that a meter sees from one instant to another, in Unix seconds.</summary>
    public string Digest(MeterInfo meter, long from, long to)
    {
        var shared = _digests.GetOrAdd((MeterInfo.AllGroup, from, to), DigestOf);
        var own = Weather
            .SourcesOf(meter.Group)
            .Aggregate(0UL, (sum, source) => (31 * sum) + _digests.GetOrAdd((source, from, to), DigestOf));
        var place = meter.GridPlace(tree)?.WeatherSource();
        var fetched = place is null ? "" : $"{place} {_digests.GetOrAdd((place, from, to), DigestOf):x}";
        return $"{shared:x} {own:x}{fetched}";
    }

    /// <returns>0 where there is none, as for a group that has no weather of its own.</returns>
    private ulong DigestOf((string Source, long From, long To) span)
    {
        var names = SeriesNames.Weather;
        var values = new List<double>();
        foreach (var row in readingsByGroup.GetValueOrDefault(span.Source, []))
        {
            if (row.Time >= span.From && row.Time < span.To)
            {
                values.Add(row.Time);
                foreach (var name in row.Further is { } further ? names.Concat(further.Keys) : names)
                {
                    values.Add(row[name]);
                }
            }
        }

        return values.Count == 0 ? 0 : XxHash3.HashToUInt64(MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(values)));
    }
}
