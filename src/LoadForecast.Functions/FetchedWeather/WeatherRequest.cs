using LoadForecast.Core.Series;

namespace LoadForecast.Functions.FetchedWeather;

/// <summary>One call to the weather service: the hours of some whole UTC days, at some points of the grid.</summary>
/// <param name="From">A midnight, in Unix seconds.</param>
/// <param name="To">The same; excluded.</param>
internal sealed record WeatherRequest(Place[] Places, long From, long To, bool IsHistory)
{
    /// <summary>
    /// The service counts a place's three series for a year as 7.8 calls, so this many count as 157. Its free plan
    /// allows 600 a minute.
    /// </summary>
    public const int MostPlaces = 20;

    public const long LongestHistory = 366L * UnixTime.Day;

    /// <summary>The archive runs some five days behind, so the last ten come from the forecast service.</summary>
    public static long HistoryEnd(long now) => Midnight(now) - (10 * UnixTime.Day);

    /// <summary>A week's forecast, with days to spare for an outage.</summary>
    public static long ForecastEnd(long now) => Midnight(now) + (10 * UnixTime.Day);

    /// <summary>Models also look at the weather of the days before a reading.</summary>
    public static long StartFor(long firstReading) => Midnight(firstReading) - (2 * UnixTime.Day);

    /// <summary>The first reading, or so many years before the last if that is earlier.</summary>
    public static long FirstWanted(long firstReading, long end, int years) =>
        Math.Min(firstReading, Math.Max(0, end - (years * LongestHistory)));

    public static long Midnight(long time) => time - (((time % UnixTime.Day) + UnixTime.Day) % UnixTime.Day);

    /// <summary>The calls that give as much of a span as is known or forecast by now.</summary>
    public static IEnumerable<WeatherRequest> Covering(IEnumerable<Place> places, long from, long to, long now)
    {
        var historyEnd = Math.Min(to, HistoryEnd(now));
        var forecastStart = Math.Max(from, historyEnd);
        var forecastEnd = Math.Min(to, ForecastEnd(now));
        foreach (var some in places.Chunk(MostPlaces))
        {
            if (forecastStart < forecastEnd)
            {
                yield return new WeatherRequest(some, forecastStart, forecastEnd, IsHistory: false);
            }

            for (var end = historyEnd; end > from; end -= LongestHistory)
            {
                yield return new WeatherRequest(some, Math.Max(from, end - LongestHistory), end, IsHistory: true);
            }
        }
    }
}
