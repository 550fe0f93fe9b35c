using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using NodaTime;

namespace LoadForecast.Formats;

/// <summary>Settles what a file leaves open. What the file states wins.</summary>
internal sealed record ReadOptions(
    DateTimeZone? TimeZone = null,
    Unit? Unit = null,
    Stamps? Stamps = null,
    DateOrder? DateOrder = null,
    string? Column = null,
    string? MeterId = null,
    int? IntervalSeconds = null,
    ClockKind? Clock = null
)
{
    /// <summary>Its value names a mapping, which the caller must find and set as <see cref="Mapping"/>.</summary>
    public const string MappingOption = "mapping";

    public static ReadOptions None { get; } = new();

    /// <summary>The options' names in query strings and blob metadata.</summary>
    public static IReadOnlyList<string> Names { get; } =
    ["timeZone", "unit", "stamps", "dateOrder", "column", "meterId", "interval", "clock", MappingOption];

    /// <summary>Readings that start after this time, in Unix seconds, are left out. Only the service sets it.</summary>
    public long? LatestStart { get; init; }

    /// <summary>Makes a stream for what does not fit in memory. It is written to its end, and then read in any order.</summary>
    public Func<Stream>? CreateTemporary { get; init; }

    /// <summary>A stated layout, in place of any guessing.</summary>
    public Mapping? Mapping { get; init; }

    /// <summary>
    /// Reads options by <see cref="Names"/>, in any case. Other names and blank values are passed over.
    /// </summary>
    public static bool TryParse(
        IEnumerable<KeyValuePair<string, string>> pairs,
        out ReadOptions options,
        [NotNullWhen(false)] out string? error
    )
    {
        options = None;
        foreach (var (name, text) in pairs)
        {
            if (string.IsNullOrWhiteSpace(text))
            {
                continue;
            }

            var value = text.Trim();
            (options, error) = options.With(name.ToLowerInvariant(), value);
            if (error is not null)
            {
                return false;
            }
        }

        error = null;
        return true;
    }

    /// <summary>The IANA zone of that name, in any case; null if there is none.</summary>
    public static DateTimeZone? FindZone(string name)
    {
        if (name.Equals("UTC", StringComparison.OrdinalIgnoreCase))
        {
            return DateTimeZone.Utc;
        }

        var zones = DateTimeZoneProviders.Tzdb;
        return zones.Ids.FirstOrDefault(id => id.Equals(name, StringComparison.OrdinalIgnoreCase)) is { } known
            ? zones[known]
            : null;
    }

    /// <summary>
    /// The zone that a file's meters take if they have none. A mapping's UTC says nothing of where they are, since
    /// head-end systems everywhere export in it.
    /// </summary>
    public string? MetersZone()
    {
        var mapped = Mapping?.Time?.Zone is { } name ? FindZone(name) : null;
        return TimeZone?.Id ?? (mapped == DateTimeZone.Utc ? null : mapped?.Id);
    }

    private (ReadOptions Options, string? Error) With(string name, string value)
    {
        return (name, value.ToLowerInvariant()) switch
        {
            ("timezone", _) => FindZone(value) is { } zone
                ? (this with { TimeZone = zone }, null)
                : Bad("time zone", "an IANA name such as Europe/London"),
            ("unit", _) => Units.Find(value) is { } unit
                ? (this with { Unit = unit }, null)
                : Bad("unit", "kWh, Wh, MWh, kW, W or MW"),
            ("stamps", "start") => (this with { Stamps = Formats.Stamps.Start }, null),
            ("stamps", "end") => (this with { Stamps = Formats.Stamps.End }, null),
            ("stamps", _) => Bad("choice of stamps", "start or end"),
            ("dateorder", "dmy") => (this with { DateOrder = Formats.DateOrder.Dmy }, null),
            ("dateorder", "mdy") => (this with { DateOrder = Formats.DateOrder.Mdy }, null),
            ("dateorder", _) => Bad("date order", "dmy or mdy"),
            ("interval", _) => int.TryParse(value, NumberStyles.None, CultureInfo.InvariantCulture, out var minutes)
            && minutes is >= 1 and <= 60
                ? (this with { IntervalSeconds = minutes * 60 }, null)
                : Bad("length of interval", "a whole number of minutes from 1 to 60"),
            ("clock", "wall") => (this with { Clock = ClockKind.Wall }, null),
            ("clock", "standard") => (this with { Clock = ClockKind.Standard }, null),
            ("clock", _) => Bad("kind of clock", "wall or standard"),
            ("column", _) => (this with { Column = value }, null),
            ("meterid", _) => Identifier.Problem(value) is { } problem
                ? (this, $"The meter id {problem}.")
                : (this with { MeterId = value }, null),
            _ => (this, null),
        };

        (ReadOptions, string?) Bad(string what, string expected) =>
            (this, $"'{Refusal.Excerpt(value)}' is not a {what}: expected {expected}.");
    }
}
