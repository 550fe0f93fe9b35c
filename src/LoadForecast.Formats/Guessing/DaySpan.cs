using System.Runtime.CompilerServices;
using LoadForecast.Core.Series;

namespace LoadForecast.Formats.Guessing;

/// <summary>Watches a table's wall-clock stamps for the signs that they mark ends.</summary>
internal sealed class DaySpan
{
    private long _first = long.MaxValue;
    private long _second = long.MaxValue;
    private long _last = long.MinValue;
    private bool _hasMidnight;
    private bool _hasLateMidnight;

    public long First => _first;

    public long Last => _last;

    /// <summary>From the first stamp to the second; null if there is none.</summary>
    public long? Step => _second == long.MaxValue ? null : _second - _first;

    /// <summary>Days close with 24:00 and none opens with 00:00.</summary>
    public bool ClosesAt24 => _hasLateMidnight && !_hasMidnight;

    /// <summary>The stamps begin one interval after a midnight.</summary>
    public bool BeginsAsEnds => Step <= UnixTime.Hour && _first % UnixTime.Day == Step;

    /// <summary>They also stop at a later midnight.</summary>
    public bool CoversWholeDaysAsEnds => BeginsAsEnds && _last % UnixTime.Day == 0;

    /// <summary>The stamps are the last minute or second of a quarter hour or more, as 00:59 and 01:59 are.</summary>
    public bool AreLastMoments =>
        Step is >= 900 and <= UnixTime.Hour and var step
        && step - (_first % step) is 1 or 60
        && (_last - _first) % step == 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(long wallClock, int timeOfDay)
    {
        _hasMidnight |= timeOfDay == 0;
        _hasLateMidnight |= timeOfDay == UnixTime.Day;
        _last = Math.Max(_last, wallClock);
        if (wallClock < _second && wallClock != _first)
        {
            (_first, _second) = wallClock < _first ? (wallClock, _first) : (_first, wallClock);
        }
    }
}
