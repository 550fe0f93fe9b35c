using System.Globalization;

namespace LoadForecast.Core.Series;

/// <summary>Instants as whole seconds since 1970-01-01T00:00:00Z, the form that series use.</summary>
internal static class UnixTime
{
    public const int Hour = 3600;
    public const int Day = 24 * Hour;

    /// <summary>ISO 8601 in UTC, such as <c>2013-10-01T00:00:00Z</c>.</summary>
    public static string Format(long seconds) =>
        DateTimeOffset.FromUnixTimeSeconds(seconds).UtcDateTime.ToString("s", CultureInfo.InvariantCulture) + "Z";

    /// <summary>Reads ISO 8601 that ends in <c>Z</c> or an offset; a time without either is no instant.</summary>
    public static bool TryParse(string? text, out long seconds)
    {
        string[] formats =
        [
            "yyyy-MM-dd'T'HH:mm:ss.FFFFFFFzzz",
            "yyyy-MM-dd'T'HH:mmzzz",
            "yyyy-MM-dd'T'HH:mm:ss.FFFFFFF'Z'",
            "yyyy-MM-dd'T'HH:mm'Z'",
        ];
        var parsed = DateTimeOffset.TryParseExact(
            text,
            formats,
            CultureInfo.InvariantCulture,
            DateTimeStyles.AssumeUniversal,
            out var time
        );
        seconds = parsed ? time.ToUnixTimeSeconds() : 0;
        return parsed;
    }
}
