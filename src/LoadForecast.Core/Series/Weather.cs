using System.Collections.Concurrent;
using System.Numerics.Tensors;

namespace LoadForecast.Core.Series;

/// <summary>The tree of groups, as far as weather depends on it.</summary>
internal interface IGroupLayout
{
    /// <summary>A group and those above it, the nearest first.</summary>
    IEnumerable<string> LineageOf(string group);

    /// <summary>The place of a group, or of the nearest above it that has one.</summary>
    Place? PlaceOf(string? group);
}

/// <summary>All the weather that is known, observed and forecast alike. Immutable, and shared by every meter.</summary>
/// <param name="readingsBySource">
/// By group, with the fleet's under <c>all</c> and fetched weather under <see cref="Place.WeatherSource"/>. Each is
/// read when it is first needed.
/// </param>
/// <param name="groups">Without it no group has a parent or a place.</param>
internal sealed class Weather(
    IReadOnlyDictionary<string, IEnumerable<WeatherReading>> readingsBySource,
    IGroupLayout? groups = null
)
{
    private ConcurrentDictionary<(string? Source, Place? Place), Lazy<GroupWeather>> _made = new();
    private Sequel? _followed;

    /// <summary>The readings may come in any order; of two for one instant and group, the later one wins.</summary>
    public Weather(IEnumerable<WeatherReading> readings, IGroupLayout? groups = null)
        : this(
            readings
                .GroupBy(reading => reading.Group ?? MeterInfo.AllGroup)
                .ToDictionary(group => group.Key, group => group.AsEnumerable()),
            groups
        ) { }

    public static Weather None { get; } = new(Array.Empty<WeatherReading>());

    /// <summary>The group whose own weather applies to a group; null where only the fleet's does.</summary>
    public string? SourceOf(string? group) => SourcesOf(group).FirstOrDefault();

    /// <summary>Those of a group and the groups above it that have weather of their own, the nearest first.</summary>
    public IEnumerable<string> SourcesOf(string? group) =>
        group is null
            ? []
            : (groups?.LineageOf(group) ?? [group]).Where(id =>
                id != MeterInfo.AllGroup && readingsBySource.ContainsKey(id)
            );

    public Place? PlaceOf(string? group) => groups?.PlaceOf(group);

    /// <summary>
    /// For each instant, the weather of the nearest group that has some, else the fleet's, else what was fetched for
    /// the meter's place.
    /// </summary>
    public GroupWeather For(MeterInfo meter)
    {
        var own = For(SourceOf(meter.Group), meter.GridPlace(groups));
        return _followed is { } followed ? followed.Join(own, meter) : own;
    }

    /// <summary>This weather before an instant, and other weather from then on.</summary>
    public Weather FollowedBy(Weather later, long time) =>
        new(readingsBySource, groups) { _made = _made, _followed = new Sequel(later, time) };

    private GroupWeather For(string? source, Place? place) =>
        _made.GetOrAdd((source, place), key => new(() => Make(key.Source, key.Place))).Value;

    private GroupWeather Make(string? source, Place? place)
    {
        var fetched = place is { } point ? readingsBySource.GetValueOrDefault(point.WeatherSource()) : null;
        if (place is not null && fetched is null)
        {
            return new GroupWeather([], For(source, null)) { Group = source, Place = place };
        }

        var fallback =
            source is not null ? For(SourcesOf(source).Skip(1).FirstOrDefault(), place)
            : fetched is not null ? new GroupWeather([.. fetched], null)
            : null;
        var own = readingsBySource.GetValueOrDefault(source ?? MeterInfo.AllGroup, []);
        return new GroupWeather([.. own], fallback) { Group = source, Place = place };
    }

    private sealed class Sequel(Weather later, long time)
    {
        private readonly ConcurrentDictionary<(GroupWeather, GroupWeather), GroupWeather> _joined = new();

        public GroupWeather Join(GroupWeather earlier, MeterInfo meter) =>
            _joined.GetOrAdd((earlier, later.For(meter)), pair => earlier.FollowedBy(pair.Item2, time));
    }
}

/// <summary>The series of one group, by name. Each is made when it is first asked for.</summary>
internal sealed class GroupWeather(Func<string, WeatherSeries> seriesNamed)
{
    private readonly ConcurrentDictionary<string, WeatherSeries> _series = new();

    /// <param name="shared">Stands in wherever the readings give nothing.</param>
    public GroupWeather(WeatherReading[] readings, GroupWeather? shared)
        : this(name => new WeatherSeries(readings, name, shared?[name])) { }

    /// <summary>
    /// The point of the grid nearest to the meters that have this weather; null if they have no place.
    /// </summary>
    public Place? Place { get; init; }

    /// <summary>The group whose own weather this is; null for the fleet's.</summary>
    public string? Group { get; init; }

    /// <summary>A series that nobody gave is NaN throughout.</summary>
    public WeatherSeries this[string name] => _series.GetOrAdd(name, seriesNamed);

    /// <summary>Nothing from the instant on can be reached from the result.</summary>
    public GroupWeather Before(long time) => FollowedBy(new GroupWeather([], shared: null), time);

    public GroupWeather FollowedBy(GroupWeather later, long time) =>
        new(name => this[name].FollowedBy(later[name], time)) { Group = Group, Place = Place };
}

/// <summary>
/// One quantity over time: linear between readings up to two days apart, held for three hours beyond, else NaN.
/// </summary>
internal sealed class WeatherSeries
{
    private const long LongestGap = 2 * UnixTime.Day;
    private const long LongestHold = 3 * UnixTime.Hour;

    private static readonly WeatherSeries Unknown = new([], Array.Empty<double>(), null);

    private readonly long[] _times;
    private readonly double[] _values;
    private readonly WeatherSeries? _fallback;

    public WeatherSeries(WeatherReading[] readings, string name, WeatherSeries? fallback)
    {
        var known = readings
            .Where(reading => double.IsFinite(reading[name]))
            .Reverse()
            .DistinctBy(reading => reading.Time)
            .OrderBy(reading => reading.Time)
            .ToArray();
        if (name == SeriesNames.Temperature)
        {
            var faults = SensorFaults.In(
                Array.ConvertAll(known, reading => reading.Time),
                Array.ConvertAll(known, reading => reading[name])
            );
            known = faults.Count == 0 ? known : [.. known.Where((_, at) => !faults.Contains(at))];
        }

        _times = [.. known.Select(reading => reading.Time)];
        _values = [.. known.Select(reading => reading[name])];
        _fallback = fallback;
    }

    private WeatherSeries(long[] times, double[] values, WeatherSeries? fallback)
    {
        _times = times;
        _values = values;
        _fallback = fallback;
    }

    /// <param name="times">Ascending.</param>
    /// <param name="values">NaN where it is not known.</param>
    public static WeatherSeries Of(long[] times, double[] values) => new(times, values, fallback: null);

    /// <summary>
    /// Its readings before an instant, and another series' from then on. The same goes for their fallbacks.
    /// </summary>
    public WeatherSeries FollowedBy(WeatherSeries later, long time)
    {
        var end = FirstFrom(time);
        var first = later.FirstFrom(time);
        var fallback = (_fallback ?? later._fallback) is null
            ? null
            : (_fallback ?? Unknown).FollowedBy(later._fallback ?? Unknown, time);
        return new(
            [.. _times.AsSpan(..end), .. later._times.AsSpan(first..)],
            [.. _values.AsSpan(..end), .. later._values.AsSpan(first..)],
            fallback
        );
    }

    public double At(long time) => At([time])[0];

    /// <summary>The values at ascending instants.</summary>
    public double[] At(ReadOnlySpan<long> instants)
    {
        var result = new double[instants.Length];
        if (_times.Length == 0 && _fallback is null)
        {
            Array.Fill(result, double.NaN);
            return result;
        }

        var next = instants.IsEmpty ? 0 : FirstFrom(instants[0]);
        double[]? others = null;
        for (var i = 0; i < result.Length; i++)
        {
            while (next < _times.Length && _times[next] < instants[i])
            {
                next++;
            }

            result[i] =
                next < _times.Length && _times[next] == instants[i] ? _values[next] : Between(next, instants[i]);
            if (double.IsNaN(result[i]) && _fallback is not null)
            {
                result[i] = (others ??= _fallback.At(instants))[i];
            }
        }

        return result;
    }

    /// <summary>
    /// The mean of the readings in the hour from an instant, without interpolation; NaN if it has none.
    /// </summary>
    public double MeanInHour(long start)
    {
        var first = FirstFrom(start);
        var end = first;
        while (end < _times.Length && _times[end] < start + UnixTime.Hour)
        {
            end++;
        }

        return end > first
            ? TensorPrimitives.Average<double>(_values.AsSpan(first..end))
            : _fallback?.MeanInHour(start) ?? double.NaN;
    }

    /// <summary>The index of the first reading at or after an instant.</summary>
    private int FirstFrom(long time)
    {
        var found = Array.BinarySearch(_times, time);
        return found < 0 ? ~found : found;
    }

    private double Between(int next, long time)
    {
        var ahead = next < _times.Length ? _times[next] - time : int.MaxValue;
        var behind = next > 0 ? time - _times[next - 1] : int.MaxValue;
        if (ahead > 0 && ahead + behind <= LongestGap)
        {
            return _values[next - 1] + ((_values[next] - _values[next - 1]) * behind / (ahead + behind));
        }

        return ahead <= LongestHold ? _values[next]
            : behind <= LongestHold ? _values[next - 1]
            : double.NaN;
    }
}
