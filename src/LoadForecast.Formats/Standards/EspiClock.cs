using LoadForecast.Core.Series;
using LoadForecast.Formats.Clocks;
using LoadForecast.Formats.Values;

namespace LoadForecast.Formats.Standards;

/// <summary>
/// Spots feeds that count the wall clock as if it were UTC: they begin at UTC's midnight, and skip or repeat the hour
/// that North America does.
/// </summary>
internal sealed class EspiClock
{
    private readonly WallClock _american = new(ReadOptions.FindZone("America/New_York")!);
    private long _earliest = long.MaxValue;
    private long _previous;
    private long _step;
    private bool _showsChange;

    /// <summary>Whether the feed gives an offset from UTC for the meter's place.</summary>
    public bool HasOffset { get; set; }

    /// <summary>Notes the next start in the feed.</summary>
    public void See(long start)
    {
        var gap = start - _previous;
        _showsChange |=
            _step is > 0 and <= UnixTime.Hour
            && (
                (gap == _step - UnixTime.Hour && _american.Map(start).Count == 2)
                || (gap == _step + UnixTime.Hour && _american.Map(_previous + _step).Count == 0)
            );
        (_earliest, _previous, _step) = (Math.Min(_earliest, start), start, gap);
    }

    /// <summary>How the starts that were seen are to be read.</summary>
    public Clock Settle(ValueSink sink)
    {
        if (_earliest % UnixTime.Day != 0)
        {
            return Clock.Utc;
        }

        if (_showsChange)
        {
            sink.Warnings.Add(
                WarningCode.ZoneAssumed,
                "The feed's times should be UTC, but skip or repeat an hour as a local clock does, so they "
                    + "were read as local."
            );
            return Clock.Local;
        }

        if (HasOffset || (sink.Options.TimeZone is { } zone && new WallClock(zone).Map(_earliest).First != _earliest))
        {
            sink.Warnings.Add(
                WarningCode.ZoneAssumed,
                "The feed's times were read as UTC, but begin at its midnight and not the meter's. "
                    + "Some publishers write local time as UTC: compare the hours with the portal's."
            );
        }

        return Clock.Utc;
    }
}
