using LoadForecast.Core.Series;
using LoadForecast.Formats.Text;
using LoadForecast.Formats.Values;
using NodaTime;

namespace LoadForecast.Formats.Clocks;

/// <summary>
/// Spots wall-clock times that cannot be UTC, because they skip or repeat just the hour that some zone did.
/// </summary>
internal static class ClockChange
{
    // One zone for each set of rules in wide use.
    private static readonly string[] Zones =
    [
        "Europe/London",
        "Europe/Paris",
        "Europe/Helsinki",
        "America/New_York",
        "Australia/Sydney",
        "Pacific/Auckland",
        "America/Santiago",
        "Asia/Jerusalem",
    ];

    /// <summary>Refuses samples without a zone that show a clock change.</summary>
    public static void Refuse(ReadOnlySpan<FileValue> samples, Stamps stamps)
    {
        var times = new List<long>(samples.Length);
        foreach (var sample in samples)
        {
            if (sample.Clock != Clock.Utc && !double.IsNaN(sample.Value))
            {
                times.Add(sample.Time - (stamps == Stamps.End ? 1 : 0));
            }
        }

        times.Sort();
        for (var i = 1; i < times.Count; i++)
        {
            var gap = times[i] - times[i - 1];
            var before = i > 1 ? times[i - 1] - times[i - 2] : long.MaxValue;
            var after = i + 1 < times.Count ? times[i + 1] - times[i] : long.MaxValue;
            var step = gap - UnixTime.Hour;
            var skips =
                step is > 0 and <= UnixTime.Hour
                && (before == step || after == step)
                && (Shows(times[i - 1] + step, 0) || Shows(times[i - 1] + step + 1, 0));
            var repeats = gap == 0 && RepeatsAnHour(times, i) && (Shows(times[i], 2) || Shows(times[i] + 1, 2));
            if (skips || repeats)
            {
                throw new RefusalException(
                    RefusalCode.NeedsZone,
                    $"The times have no offset and {(skips ? "skip" : "repeat")} an hour on "
                        + $"{TimeText.FormatLocal(times[i])[..10]}, as a local clock does. "
                        + "Give their zone with --time-zone (timeZone)."
                );
            }
        }
    }

    // The doubled times must stop within the hour: a file that doubles every row shows no clock change.
    private static bool RepeatsAnHour(List<long> times, int at)
    {
        if (at > 2 && times[at - 2] == times[at - 3])
        {
            return false;
        }

        var next = at + 1;
        while (next + 1 < times.Count && times[next] == times[next + 1] && times[next] - times[at] <= UnixTime.Hour)
        {
            next += 2;
        }

        return next >= times.Count ? at > 1 : times[next] - times[at] == UnixTime.Hour;
    }

    private static bool Shows(long local, int instants)
    {
        var time = Instant.FromUnixTimeSeconds(local).InUtc().LocalDateTime;
        return time.DayOfWeek >= IsoDayOfWeek.Friday
            && time.Hour is <= 4 or 23
            && Array.Exists(Zones, zone => DateTimeZoneProviders.Tzdb[zone].MapLocal(time).Count == instants);
    }
}
