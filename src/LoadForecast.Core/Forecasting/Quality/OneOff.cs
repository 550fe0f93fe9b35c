using LoadForecast.Core.Series;

namespace LoadForecast.Core.Forecasting.Quality;

/// <summary>
/// A few hours of one day that are far above anything on the meter's other days, such as an hour of free power. They
/// are real, but say nothing about the days ahead until they happen again.
/// </summary>
/// <param name="Hours">Their indices in the window.</param>
internal sealed record OneOff(int[] Hours, long Time)
{
    private const int FewestHoursRead = 14 * 24;
    private const int MostHours = 3;

    /// <summary>They are over this many times the highest hour of any other day.</summary>
    private const double LeastFactor = 2.5;

    public static OneOff? Find(LoadWindow window)
    {
        if (window.Observed < FewestHoursRead)
        {
            return null;
        }

        var peak = Array.IndexOf(window.Kwh, window.Kwh.Max());
        var from = Math.Max(0, peak - MostHours);
        var to = Math.Min(window.Length, peak + MostHours + 1);
        var otherwise = 0.0;
        for (var hour = 0; hour < window.Length; hour++)
        {
            otherwise = hour >= from && hour < to ? otherwise : double.MaxNumber(otherwise, window.Kwh[hour]);
        }

        int[] hours = [.. Enumerable.Range(from, to - from).Where(hour => window.Kwh[hour] > LeastFactor * otherwise)];

        // A rise that is still going on may be a new load.
        var isOver = hours.Length is > 0 and <= MostHours && hours[^1] < window.Length - 1;
        return isOver && otherwise > 0 ? new OneOff(hours, window.Times[hours[0]]) : null;
    }

    public Note Describe() =>
        new(
            "one-off",
            $"The load at {UnixTime.Format(Time)} was far above that of any other day. It is not expected again."
        );
}
