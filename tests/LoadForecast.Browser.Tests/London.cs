using NodaTime;

namespace LoadForecast.Browser.Tests;

/// <summary>The demo's zone, which is not the browser's.</summary>
internal static class London
{
    public static int HourOf(long time) =>
        Instant.FromUnixTimeSeconds(time).InZone(DateTimeZoneProviders.Tzdb["Europe/London"]).Hour;
}
