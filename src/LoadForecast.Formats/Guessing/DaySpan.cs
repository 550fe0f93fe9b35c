using System.Runtime.CompilerServices;
using LoadForecast.Core.Series;

namespace LoadForecast.Formats.Guessing;

/// <summary>Watches a table's wall-clock stamps for the signs that they mark ends.</summary>
internal sealed class DaySpan
{
    private long _second = long.MaxValue;

    private bool _hasMidnight;
    private bool _hasLateMidnight;

    public long First { get; private set; } = long.MaxValue;

    public long Last { get; private set; } = long.MinValue;

    /// <summary>From the first stamp to the second; null if there is none.</summary>
    public long? Step => _second == long.MaxValue ? null : _second - First;

    /// <summary>Days close with 24:00 and none opens with 00:00.</summary>
    public bool ClosesAt24 => _hasLateMidnight && !_hasMidnight;

    /// <summary>The stamps begin one interval after a midnight.</summary>
    public bool BeginsAsEnds => Step <= UnixTime.Hour && First % UnixTime.Day == Step;

    /// <summary>They also stop at a later midnight.</summary>
    public bool CoversWholeDaysAsEnds => BeginsAsEnds && Last % UnixTime.Day == 0;

    /// <summary>The stamps are the last minute or second of a quarter hour or more, as 00:59 and 01:59 are.</summary>
    public bool AreLastMoments =>
        Step is >= 900 and <= UnixTime.Hour and var step
        && step - (First % step) is 1 or 60
        && (Last - First) % step == 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(long wallClock, int timeOfDay)
    {
        _hasMidnight |= timeOfDay == 0;
        _hasLateMidnight |= timeOfDay == UnixTime.Day;
        Last = Math.Max(Last, wallClock);
        if (wallClock < _second && wallClock != First)
        {
            (First, _second) = wallClock < First ? (wallClock, First) : (First, wallClock);
        }
    }
}
