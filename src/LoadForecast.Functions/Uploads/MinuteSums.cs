using LoadForecast.Core.Series;
using LoadForecast.Formats.Series;

namespace LoadForecast.Functions.Uploads;

/// <summary>Sums intervals under a minute to whole minutes, since a month of seconds would not fit a row.</summary>
internal static class MinuteSums
{
    public const int Seconds = 60;

    public static AssembledMeter Of(AssembledMeter content)
    {
        var isTooFine =
            content.RawValues.Length > 0
                ? Array.Exists(content.RawValues, value => value.Seconds < Seconds)
                : Array.Exists(content.Readings, reading => reading.Seconds < Seconds);
        if (!isTooFine)
        {
            return content;
        }

        var minutes = content.Readings.GroupBy(reading => reading.Start / Seconds);
        return new AssembledMeter([.. minutes.Select(minute => Sum([.. minute]))], []);
    }

    private static Reading Sum(Reading[] minute) =>
        new(
            minute[0].Start,
            (int)(minute[^1].End - minute[0].Start),
            Total(minute.Select(reading => reading.ImportKwh)),
            Total(minute.Select(reading => reading.ExportKwh))
        )
        {
            IsEstimated = Array.Exists(minute, reading => reading.IsEstimated),
        };

    private static double Total(IEnumerable<double> kwh) => kwh.Where(double.IsFinite).DefaultIfEmpty(double.NaN).Sum();
}
