using LoadForecast.Core.Series;

namespace LoadForecast.Core.Network.Sums;

/// <summary>Whole UTC hours since 1970: the common clock on which members of any zone are added up.</summary>
internal static class UtcHours
{
    public const int Week = 168;

    /// <summary>The hour that holds an instant in Unix seconds.</summary>
    public static long Of(long time) => (time - Remainder(time, UnixTime.Hour)) / UnixTime.Hour;

    /// <summary>An hour's place in its week, from 0 to 167.</summary>
    public static int InWeek(long hour) => Remainder(hour, Week);

    /// <summary>The seconds by which an instant is past its hour.</summary>
    public static int Phase(long time) => Remainder(time, UnixTime.Hour);

    private static int Remainder(long value, int size) => (int)(((value % size) + size) % size);
}
