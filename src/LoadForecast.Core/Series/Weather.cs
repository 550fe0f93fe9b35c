namespace LoadForecast.Core.Series;

/// <summary>All the weather that is known, observed and forecast alike. Immutable, and shared by every meter.</summary>
internal sealed class Weather
{
    private readonly Lazy<GroupWeather> _shared;
    private readonly Dictionary<string, Lazy<GroupWeather>> _byGroup = [];

    private readonly Func<string, IEnumerable<string>> _lineageOf;

    /// <summary>The readings may come in any order; of two for one instant and group, the later one wins.</summary>
    public Weather(IEnumerable<WeatherReading> readings, Func<string, IEnumerable<string>>? lineageOf = null)
        : this(
            readings
                .GroupBy(reading => reading.Group ?? MeterInfo.AllGroup)
                .ToDictionary(group => group.Key, group => group.AsEnumerable()),
            lineageOf
        ) { }

    /// <param name="readingsByGroup">With the fleet's under <c>all</c>. Each is read when it is first needed.</param>
    /// <param name="lineageOf">Gives a group and those above it, the nearest first. Without it none has a parent.</param>
    public Weather(
        IReadOnlyDictionary<string, IEnumerable<WeatherReading>> readingsByGroup,
        Func<string, IEnumerable<string>>? lineageOf = null
    )
    {
        _lineageOf = lineageOf ?? (group => [group]);
        _shared = new(() => new GroupWeather([.. readingsByGroup.GetValueOrDefault(MeterInfo.AllGroup, [])], null));
        foreach (var (group, readings) in readingsByGroup.Where(group => group.Key != MeterInfo.AllGroup))
        {
            var above = SourcesOf(group).Skip(1);
            _byGroup[group] = new(() => new GroupWeather([.. readings], For(above.FirstOrDefault())) { Group = group });
        }
    }

    public static Weather None { get; } = new(Array.Empty<WeatherReading>());

    /// <summary>The group whose own weather applies to a group; null where only the fleet's does.</summary>
    public string? SourceOf(string? group) => SourcesOf(group).FirstOrDefault();

    /// <summary>Those of a group and the groups above it that have weather of their own, the nearest first.</summary>
    public IEnumerable<string> SourcesOf(string? group) =>
        group is null ? [] : _lineageOf(group).Where(_byGroup.ContainsKey);

    /// <summary>For each instant, the weather of the nearest group that has some, else the fleet's.</summary>
    public GroupWeather For(string? group) => SourceOf(group) is { } source ? _byGroup[source].Value : _shared.Value;
}

/// <summary>The weather of one group.</summary>
internal sealed class GroupWeather(WeatherReading[] readings, GroupWeather? shared)
{
    /// <summary>The group whose own weather this is; null for the fleet's.</summary>
    public string? Group { get; init; }

    public WeatherSeries TemperatureC { get; } = new(readings, reading => reading.TemperatureC, shared?.TemperatureC);

    public WeatherSeries HumidityPct { get; } = new(readings, reading => reading.HumidityPct, shared?.HumidityPct);

    public WeatherSeries PrecipitationMm { get; } =
        new(readings, reading => reading.PrecipitationMm, shared?.PrecipitationMm);
}

/// <summary>
/// One quantity over time: linear between readings up to two days apart, held for three hours beyond, else NaN.
/// </summary>
internal sealed class WeatherSeries
{
    private const long LongestGap = 2 * UnixTime.Day;
    private const long LongestHold = 3 * UnixTime.Hour;

    private readonly long[] _times;
    private readonly double[] _values;
    private readonly WeatherSeries? _fallback;

    public WeatherSeries(WeatherReading[] readings, Func<WeatherReading, double> quantity, WeatherSeries? fallback)
    {
        var known = readings
            .Where(reading => double.IsFinite(quantity(reading)))
            .Reverse()
            .DistinctBy(reading => reading.Time)
            .OrderBy(reading => reading.Time)
            .ToArray();
        _times = [.. known.Select(reading => reading.Time)];
        _values = [.. known.Select(quantity)];
        _fallback = fallback;
    }

    public double At(long time) => At([time])[0];

    /// <summary>The values at ascending instants.</summary>
    public double[] At(ReadOnlySpan<long> instants)
    {
        var result = new double[instants.Length];
        var next = instants.IsEmpty ? 0 : Array.BinarySearch(_times, instants[0]);
        next = next < 0 ? ~next : next;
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
