using NodaTime;

namespace LoadForecast.Formats.Text;

/// <summary>Reads the names of time zones.</summary>
internal static class ZoneText
{
    /// <summary>The zone meant by an IANA name or by <c>UTC+10</c>.</summary>
    public static DateTimeZone? Named(string text) =>
        text.Contains('/', StringComparison.Ordinal) ? ReadOptions.FindZone(text)
        : text.Trim() is ['U' or 'G' or '+' or '-', ..] or "AEST"
        && TimeText.TryParse($"00:00 {text}", DateOrder.Dmy, out var moment)
            ? DateTimeZone.ForOffset(NodaTime.Offset.FromSeconds(moment.Offset))
        : null;

    /// <summary>
    /// The zone in a header such as <c>time_utc</c> or <c>Start (GMT+1)</c>. CET and the like are left out, as people
    /// write them for the local clock.
    /// </summary>
    public static DateTimeZone? InHeader(string header)
    {
        var words = Words.Split(header);
        var at = Math.Max(
            header.IndexOf("UTC", StringComparison.OrdinalIgnoreCase),
            header.IndexOf("GMT", StringComparison.OrdinalIgnoreCase)
        );
        return at >= 0 && (words.Contains("utc") || words.Contains("gmt")) && !words.Contains("bst")
                ? Named(header[at..].Split(')', ']')[0].Trim().ToUpperInvariant()) ?? DateTimeZone.Utc
            : words.Contains("aedt") ? null
            : header
                .Split(['(', ')', '[', ']', ' '], 20)
                .Select(word => word.Contains('/', StringComparison.Ordinal) || word == "AEST" ? Named(word) : null)
                .FirstOrDefault(zone => zone is not null);
    }

    /// <summary>The zone in a mapping, which may be any IANA name.</summary>
    public static DateTimeZone? Stated(string? name) => name is null ? null : ReadOptions.FindZone(name) ?? Named(name);
}
