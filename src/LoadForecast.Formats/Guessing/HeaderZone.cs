using LoadForecast.Formats.Clocks;
using LoadForecast.Formats.Text;
using NodaTime;

namespace LoadForecast.Formats.Guessing;

/// <summary>Finds the zone that the header of a time names.</summary>
internal static class HeaderZone
{
    /// <summary>A winter and a summer time together name a wall clock.</summary>
    private static readonly (string Winter, string Summer, string Zone)[] WallClocks =
    [
        ("cet", "cest", "Europe/Berlin"),
        ("mez", "mesz", "Europe/Berlin"),
        ("eet", "eest", "Europe/Helsinki"),
        ("wet", "west", "Europe/Lisbon"),
        ("gmt", "bst", "Europe/London"),
        ("est", "edt", "America/New_York"),
        ("cst", "cdt", "America/Chicago"),
        ("mst", "mdt", "America/Denver"),
        ("pst", "pdt", "America/Los_Angeles"),
        ("aest", "aedt", "Australia/Sydney"),
        ("acst", "acdt", "Australia/Adelaide"),
        ("nzst", "nzdt", "Pacific/Auckland"),
    ];

    /// <returns>Null if the header names none, or the option is one of the zones that it may mean.</returns>
    public static DateTimeZone? Of(StampColumns stamps, DateTimeZone? option)
    {
        var header = $"{stamps.Date.Header} {stamps.Time?.Header}".Trim();
        var hasOffsets = stamps.Offset is not null || (stamps.Time ?? stamps.Date).Cells().Exists(HasOffset);
        return ZoneText.InHeader(header)
            ?? (hasOffsets ? null : WallClockIn(header, option) ?? StandardTimeIn(header, option));
    }

    /// <summary>The zone of a text such as <c>CET/CEST</c>. A lone CET may or may not follow summer time.</summary>
    public static DateTimeZone? WallClockIn(string text, DateTimeZone? option)
    {
        var words = Words.Split(text);
        foreach (var (winter, summer, id) in WallClocks)
        {
            var named = words.Intersect([winter, summer]).ToList();
            var zone = named.Count > 0 ? DateTimeZoneProviders.Tzdb[id] : null;
            if (
                zone is null
                || (
                    option is not null
                    && WinterOffset(option) == WinterOffset(zone)
                    && (named.Count == 1 || option.MinOffset != option.MaxOffset)
                )
            )
            {
                continue;
            }

            if (named.Count == 2)
            {
                return zone;
            }

            if (option is not null && IsUnmistakable(named[0], id, option))
            {
                throw new RefusalException(
                    RefusalCode.NeedsZone,
                    $"'{Refusal.Excerpt(text)}' names {named[0].ToUpperInvariant()}, which is not the time of {option.Id}. "
                        + $"Give the times' own zone, such as {id}, with --time-zone (timeZone) or in a mapping, "
                        + "and --clock standard if they stay in winter time."
                );
            }
        }

        return null;
    }

    /// <summary>Weather services write LST for local standard time.</summary>
    private static DateTimeZone? StandardTimeIn(string header, DateTimeZone? option)
    {
        var words = Words.Split(header);
        var isStandard = words.Contains("lst") || (words.Contains("local") && words.Contains("standard"));
        return isStandard && option is not null ? DateTimeZone.ForOffset(WinterOffset(option)) : null;
    }

    /// <summary>CET means the same everywhere, but EST and CST do so only in America.</summary>
    private static bool IsUnmistakable(string name, string zone, DateTimeZone option) =>
        name is "cet" or "cest" or "mez" or "mesz" or "eet" or "eest"
        || (
            zone.StartsWith("America/", StringComparison.Ordinal)
            && option.Id.StartsWith("America/", StringComparison.Ordinal)
        );

    private static bool HasOffset(string cell) =>
        (
            TimeText.TryParseRange(cell, DateOrder.Dmy, out var moment, out _)
            || TimeText.TryParseEitherOrder(cell, out moment)
            || TimeText.TryParseNumeric(cell, out moment)
        ) && moment.HasOffset;

    private static Offset WinterOffset(DateTimeZone zone) =>
        WallClock.Standard(zone, Instant.FromUtc(2024, 1, 1, 0, 0).ToUnixTimeSeconds()).MinOffset;
}
