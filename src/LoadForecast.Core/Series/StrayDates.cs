namespace LoadForecast.Core.Series;

/// <summary>
/// Finds the few readings that a mistyped date has put long after all the others, where they would become the
/// forecast's origin.
/// </summary>
internal static class StrayDates
{
    private const long LeastGap = 180L * UnixTime.Day;

    /// <summary>A meter that has really come back soon has more.</summary>
    private const int MostStrays = 5;

    private const int LeastOthers = 24;

    /// <param name="parts">Import readings, singly or by the month, in order.</param>
    /// <param name="extentOf">A part's first start, last end and number of readings.</param>
    /// <returns>How many parts, from the first, are not strays.</returns>
    public static int SoundCount<T>(ReadOnlySpan<T> parts, Func<T, (long Start, long End, int Readings)> extentOf)
    {
        var sound = parts.Length;
        for (
            int at = parts.Length - 1, strays = 0;
            at > 0 && (strays += extentOf(parts[at]).Readings) <= MostStrays;
            at--
        )
        {
            if (extentOf(parts[at]).Start - extentOf(parts[at - 1]).End > LeastGap && HasEnough(parts[..at], extentOf))
            {
                sound = at;
            }
        }

        return sound;
    }

    private static bool HasEnough<T>(ReadOnlySpan<T> parts, Func<T, (long Start, long End, int Readings)> extentOf)
    {
        var readings = 0;
        for (var at = 0; at < parts.Length && readings < LeastOthers; at++)
        {
            readings += extentOf(parts[at]).Readings;
        }

        return readings >= LeastOthers;
    }
}
