using LoadForecast.Core.Models;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Quality;

/// <summary>What is wrong with the readings that a meter is forecast from. Ready for JSON.</summary>
/// <param name="Hours">The complete hours among them.</param>
/// <param name="MissingHours">The other hours between the first and the last.</param>
internal sealed record DataQuality(int Hours, int MissingHours, Note[] Flags)
{
    private const int EnoughHours = 14 * 24;

    /// <param name="firstStart">The start of the meter's first reading ever, where <paramref name="history"/> holds only recent ones.</param>
    /// <param name="strayEnd">The end of the last of any <see cref="StrayDates"/>.</param>
    public static DataQuality Of(MeterHistory history, long? firstStart = null, long? strayEnd = null)
    {
        if (history.IsEmpty)
        {
            return new DataQuality(0, 0, [new Note("no-readings", "There is no complete hour of import readings.")]);
        }

        var window = new LoadWindow(history, MeterFitter.DefaultHistoryDays);
        var recent = history.Since(window.Times[0]).Kwh.Span;
        int missing = 0,
            longest = 0,
            run = 0;
        foreach (var kwh in recent)
        {
            run = double.IsNaN(kwh) ? run + 1 : 0;
            (missing, longest) = (missing + Math.Min(run, 1), Math.Max(longest, run));
        }

        var hours = recent.Length - missing;
        List<Note> flags = [];
        if (hours < EnoughHours)
        {
            flags.Add(
                new Note(
                    "short-history",
                    $"Only {hours} complete hours in the last {MeterFitter.DefaultHistoryDays} days of readings; forecasts improve up to {EnoughHours} and beyond."
                )
            );
        }

        if (missing > 0)
        {
            flags.Add(
                new Note(
                    "gaps",
                    $"{missing} of the last {recent.Length} hours are missing; the longest gap is {longest} h."
                )
            );
        }

        if (window.Outliers > 0)
        {
            flags.Add(
                new Note(
                    "outliers",
                    $"{window.Outliers} hour(s) are over ten times the meter's other peaks. They are kept, but no model learns from them."
                )
            );
        }

        if (Flatline.Find(window) is { } flat)
        {
            flags.Add(new Note(Flatline.Code, $"{flat.Description} It may be stuck, or the premises empty."));
        }
        else if (window.Observed >= 48 && !window.Kwh.Where(double.IsFinite).Distinct().Skip(1).Any())
        {
            flags.Add(new Note(Flatline.Code, "Every hour has the same reading."));
        }

        // Readings begin inside the window, yet there is one from long before it.
        var first = Math.Min(firstStart ?? history.Start, history.Start);
        if (
            recent.Length < (MeterFitter.DefaultHistoryDays - 1) * 24
            && window.Times[0] - first > 365L * UnixTime.Day
            && history.Before(window.Times[0]).Kwh.ToArray().Count(double.IsFinite) < 24
        )
        {
            flags.Add(
                new Note(
                    "stray-date",
                    $"A reading at {UnixTime.Format(first)} lies more than a year before the recent ones. It is kept, but no model learns from it."
                )
            );
        }

        if (strayEnd is { } end)
        {
            flags.Add(
                new Note(
                    "stray-date",
                    $"A reading that ends at {UnixTime.Format(end)} lies over six months after the rest. It is kept, but not forecast from."
                )
            );
        }

        return new DataQuality(hours, missing, [.. flags]);
    }
}
