namespace LoadForecast.Core.Series;

/// <summary>An hour's place in an event or beside it: the preheating before it, and the rebound after it.</summary>
/// <param name="Phase">From 0 to <see cref="Phases"/>, in order of time.</param>
/// <param name="Cover">The share of the hour that is in the event; 1 for an hour beside it.</param>
internal readonly record struct EventHour(DemandEvent Event, int Phase, double Cover)
{
    /// <summary>On each side of an event, so long is not taken for ordinary load.</summary>
    public const long MarginSeconds = HoursBefore * UnixTime.Hour;

    /// <summary>
    /// Each hour before; the first, second, further and last hours of the event; and each hour after.
    /// </summary>
    public const int Phases = FirstAfter + HoursAfter;

    private const int HoursBefore = 3;
    private const int HoursAfter = 5;
    private const int FirstAfter = HoursBefore + 4;

    public bool IsDuring => Phase is >= HoursBefore and < FirstAfter;

    /// <summary>Whether an event has any of its phases in a span.</summary>
    public static bool Reaches(DemandEvent called, long from, long to) =>
        called.Overlaps(from - (HoursAfter * UnixTime.Hour), to + MarginSeconds);

    /// <summary>An hour belongs to the event that covers most of it, or else to the nearest.</summary>
    /// <returns>Null where no event is near.</returns>
    public static EventHour? Of(IEnumerable<DemandEvent> events, long start)
    {
        var end = start + UnixTime.Hour;
        long Overlap(DemandEvent called) => Math.Min(end, called.End) - Math.Max(start, called.Start);
        if (events.Where(called => Reaches(called, start, end)).MaxBy(Overlap) is not { } nearest)
        {
            return null;
        }

        if (end <= nearest.Start)
        {
            return new EventHour(nearest, HoursBefore - 1 - WholeHours(nearest.Start - end), Cover: 1);
        }

        if (start >= nearest.End)
        {
            return new EventHour(nearest, FirstAfter + WholeHours(start - nearest.End), Cover: 1);
        }

        var hoursIn = WholeHours(end - 1 - nearest.Start);
        var isLast = hoursIn > 0 && end >= nearest.End;
        var phase = isLast ? FirstAfter - 1 : HoursBefore + Math.Min(hoursIn, 2);
        return new EventHour(nearest, phase, (double)Overlap(nearest) / UnixTime.Hour);
    }

    private static int WholeHours(long seconds) => (int)(seconds / UnixTime.Hour);
}
