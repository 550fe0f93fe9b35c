using LoadForecast.Core;
using LoadForecast.Formats.Mappings;
using NodaTime;

namespace LoadForecast.Formats;

/// <summary>Settles what a file leaves open. What the file states wins.</summary>
public sealed record MeterFileOptions
{
    /// <summary>
    /// The IANA zone, such as <c>Europe/London</c>, of times without an offset and of meters without a zone.
    /// </summary>
    public string? TimeZone { get; init; }

    /// <summary>Whether those times follow the zone's clock changes. By default they do, and that is checked.</summary>
    public ClockKind? Clock { get; init; }

    /// <summary>The unit of values that state none. By default it is kWh, with a warning.</summary>
    public Unit? Unit { get; init; }

    /// <summary>Which end of its interval a timestamp marks.</summary>
    public Stamps? Stamps { get; init; }

    /// <summary>Whether the day or the month comes first, where the dates do not show it.</summary>
    public DateOrder? DateOrder { get; init; }

    /// <summary>The length of the intervals, from 1 to 60, where the rows are too few to show it.</summary>
    public int? IntervalMinutes { get; init; }

    /// <summary>The header of the column that holds the readings, or the temperature.</summary>
    public string? Column { get; init; }

    /// <summary>The id of a meter that the file does not name. By default it is <c>meter</c>, with a warning.</summary>
    public string? MeterId { get; init; }

    /// <summary>
    /// A mapping's JSON, which states the layout of a table in place of any guessing. A mapping of readings is not
    /// applied to files of other kinds.
    /// </summary>
    public string? Mapping { get; init; }

    /// <summary>
    /// What is known of the meters, as from <see cref="MeterFiles.ReadMeters"/>. Their zones apply to times without an
    /// offset unless <see cref="TimeZone"/> is set, and meters of readings get their attributes.
    /// </summary>
    public IReadOnlyList<MeterData> Meters { get; init; } = [];

    /// <summary>
    /// Events, as from <see cref="MeterFiles.ReadEvents"/>. Meters of readings get those that call them.
    /// </summary>
    public IReadOnlyList<FileEvent> Events { get; init; } = [];

    /// <summary>
    /// A bad mapping is the user's document and so a refusal. Any other bad option is the caller's mistake.
    /// </summary>
    internal ReadResult<ReadOptions> ToReadOptions()
    {
        KeyValuePair<string, string>[] texts =
        [
            new("timeZone", TimeZone ?? ""),
            new("interval", $"{IntervalMinutes}"),
            new("column", Column ?? ""),
            new("meterId", MeterId ?? ""),
        ];
        if (!ReadOptions.TryParse(texts, out var parsed, out var error))
        {
            throw new ArgumentException(error);
        }

        var options = parsed with { Clock = Clock, Unit = Unit, Stamps = Stamps, DateOrder = DateOrder };
        var mapping = Mapping is null ? null : MappingJson.Parse(Mapping);
        return mapping is { IsRefused: true }
            ? new(null, mapping.Refusal)
            : new(options with { Mapping = mapping?.Value }, null);
    }

    /// <summary>Finds the zone of one of <see cref="Meters"/> by its id.</summary>
    internal Func<string, DateTimeZone?> ZoneFinder()
    {
        var zones = Meters.ToDictionary(meter => meter.Id, meter => meter.TimeZone);
        return id => zones.GetValueOrDefault(id) is { } name ? ReadOptions.FindZone(name) : null;
    }
}
