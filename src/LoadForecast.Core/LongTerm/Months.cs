using LoadForecast.Core.Series;
using NodaTime;

namespace LoadForecast.Core.LongTerm;

/// <summary>The months and seasons of a meter's local calendar.</summary>
internal static class Months
{
    public const int Most = 24;
    public const int Usual = 12;
    public const double DaysInYear = 365.2425;

    public const string Winter = "winter";
    public const string Summer = "summer";

    /// <summary>The same local time so many months after an instant, in Unix seconds.</summary>
    public static long After(long time, int months, DateTimeZone zone) =>
        LocalAt(time, zone).PlusMonths(months).InZoneLeniently(zone).ToInstant().ToUnixTimeSeconds();

    /// <summary>The start of the month that lies so many after the one that holds an instant.</summary>
    public static long StartAfter(long time, int months, DateTimeZone zone)
    {
        var first = LocalAt(time, zone).Date.With(DateAdjusters.StartOfMonth);
        return zone.AtStartOfDay(first.PlusMonths(months)).ToInstant().ToUnixTimeSeconds();
    }

    /// <summary>From 1 for January.</summary>
    public static int NumberOf(LocalHour hour) => DateTime.UnixEpoch.AddDays(hour.Day).Month;

    /// <summary>October to March is the northern winter, and the rest of the year its summer.</summary>
    public static string SeasonOf(int month, bool isSouthern) =>
        (month is >= 4 and <= 9) == isSouthern ? Winter : Summer;

    /// <summary>The days between two times of year, the shorter way round.</summary>
    public static double DaysApart(double day, double other) => Math.Abs(Math.IEEERemainder(day - other, DaysInYear));

    /// <summary>The number of hours, counted from an origin, that start before an instant.</summary>
    public static int HoursUntil(long time, long origin) => (int)Math.Ceiling((time - origin) / (double)UnixTime.Hour);

    private static LocalDateTime LocalAt(long time, DateTimeZone zone) =>
        Instant.FromUnixTimeSeconds(time).InZone(zone).LocalDateTime;
}
