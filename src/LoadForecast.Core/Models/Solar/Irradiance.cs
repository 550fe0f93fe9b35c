using LoadForecast.Core.Numerics;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Models.Solar;

/// <summary>The sunshine in each hour of a history and of the week after it, in W/m².</summary>
/// <param name="IsGuessed">Where a meter that usually has <c>ghi_wm2</c> lacks it for an hour.</param>
/// <param name="IsMeasured">False where it is a clear sky's throughout.</param>
internal sealed record Irradiance(double[] Wm2, bool[] IsGuessed, bool IsMeasured)
{
    private const int RecentHours = 21 * 24;

    public static Irradiance Of(MeterHistory history, int hoursAhead)
    {
        var past = history.Kwh.Length;
        long[] starts =
        [
            .. Enumerable.Range(0, past + hoursAhead).Select(hour => history.Start + ((long)hour * UnixTime.Hour)),
        ];
        var given = Array.ConvertAll(starts, history.Weather[SeriesNames.Irradiance].MeanInHour);
        var recent = given.AsSpan(Math.Max(0, past - RecentHours)..past);
        if (2 * recent.Count(double.NaN) > recent.Length)
        {
            var sun = SunAt(history);
            var clearSky = Array.ConvertAll(starts, start => sun?.ClearSkyWm2(start) ?? 0);
            return new Irradiance(clearSky, new bool[starts.Length], IsMeasured: false);
        }

        var usual = MovingAverage.Trailing(given, memory: 7, period: 24);
        var isGuessed = Array.ConvertAll(given, double.IsNaN);
        return new Irradiance(
            [.. given.Select((wm2, hour) => isGuessed[hour] ? usual[hour] : wm2)],
            isGuessed,
            IsMeasured: true
        );
    }

    /// <summary>
    /// At the place of the meter or its group, else at its time zone's city; null where neither is known.
    /// </summary>
    public static Sun? SunAt(MeterHistory history) =>
        history.Weather.Place is { } place ? new Sun(place.Latitude, place.Longitude) : history.Calendar.Daylight?.Sun;
}
