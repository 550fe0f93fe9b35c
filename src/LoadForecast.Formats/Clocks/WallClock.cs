using LoadForecast.Core.Series;
using NodaTime;

namespace LoadForecast.Formats.Clocks;

/// <summary>Turns one zone's wall-clock times into instants, quickly where they come in runs.</summary>
internal sealed class WallClock(DateTimeZone zone)
{
    private long _from = long.MaxValue;
    private long _to;
    private int _offset;

    public DateTimeZone Zone => zone;

    /// <summary>The offset at a wall-clock time, if it is more than a day from any clock change.</summary>
    public bool IsSteady(long local, out int offset)
    {
        if (local < _from || local >= _to)
        {
            var interval = zone.GetZoneInterval(Instant.FromUnixTimeSeconds(local));
            _from = interval.HasStart ? interval.Start.ToUnixTimeSeconds() + (2 * UnixTime.Day) : long.MinValue;
            _to = interval.HasEnd ? interval.End.ToUnixTimeSeconds() - (2 * UnixTime.Day) : long.MaxValue;
            _offset = interval.WallOffset.Seconds;
        }

        offset = _offset;
        return local >= _from && local < _to;
    }

    /// <summary>
    /// How many instants show that time (0, 1 or 2), and the first and last. A skipped time gets the offset from before
    /// the change.
    /// </summary>
    public (int Count, long First, long Last) Map(long local)
    {
        if (IsSteady(local, out var offset))
        {
            return (1, local - offset, local - offset);
        }

        var mapping = zone.MapLocal(Instant.FromUnixTimeSeconds(local).InUtc().LocalDateTime);
        var first = local - mapping.EarlyInterval.WallOffset.Seconds;
        return (mapping.Count, first, mapping.Count == 2 ? local - mapping.LateInterval.WallOffset.Seconds : first);
    }

    /// <summary>A zone's winter time in the year of a wall-clock time, as a zone that never changes.</summary>
    public static DateTimeZone Standard(DateTimeZone zone, long local)
    {
        var year = Instant.FromUnixTimeSeconds(local).InUtc().Year;
        var january = zone.GetUtcOffset(Instant.FromUtc(year, 1, 1, 0, 0));
        var july = zone.GetUtcOffset(Instant.FromUtc(year, 7, 1, 0, 0));
        return DateTimeZone.ForOffset(Offset.Min(january, july));
    }

    /// <summary>The midnight at or before a time.</summary>
    public static long Midnight(long time) => time - (((time % UnixTime.Day) + UnixTime.Day) % UnixTime.Day);
}
