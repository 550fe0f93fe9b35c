using LoadForecast.Core.Series;

namespace LoadForecast.Core.Forecasting.Quality;

/// <summary>What is wrong with the readings that a meter is forecast from. Ready for JSON.</summary>
/// <param name="Hours">The complete hours among them.</param>
/// <param name="MissingHours">The other hours between the first and the last.</param>
internal sealed record DataQuality(int Hours, int MissingHours, Note[] Flags)
{
    private const int EnoughHours = 14 * 24;

    /// <param name="firstStart">
    /// The start of the meter's first reading ever, where <paramref name="history"/> holds only recent ones.
    /// </param>
    /// <param name="strayEnd">The end of the last of any <see cref="StrayDates"/>.</param>
    public static DataQuality Of(MeterHistory history, long? firstStart = null, long? strayEnd = null)
    {
        if (history.IsEmpty)
        {
            return new DataQuality(0, 0, [new Note("no-readings", "There is no complete hour of import readings.")]);
        }

        var window = new LoadWindow(FlowOf(history), MeterFitter.DefaultHistoryDays);
        var recent = history.Since(window.Times[0]).Kwh.Span;
        var missing = recent.Count(double.NaN);
        var hours = recent.Length - missing;
        List<Note> flags = [];
        if (hours < EnoughHours)
        {
            flags.Add(
                new Note(
                    "short-history",
                    $"Only {hours} complete hours in the last {MeterFitter.DefaultHistoryDays} days of readings; "
                        + $"forecasts improve up to {EnoughHours} and beyond."
                )
            );
        }

        if (missing > 0)
        {
            flags.Add(
                new Note(
                    "gaps",
                    $"{missing} of the last {recent.Length} hours are missing; "
                        + $"the longest gap is {LongestGap(recent)} h."
                )
            );
        }

        flags.AddRange(OddValues(window));
        flags.AddRange(HeadFaults.NotesOn(window));
        flags.AddRange(OddDates(window, recent.Length, firstStart ?? history.Start, strayEnd));
        return new DataQuality(hours, missing, [.. flags]);
    }

    /// <summary>
    /// The energy in both directions, so that a meter that exports instead of importing is not stuck.
    /// </summary>
    private static MeterHistory FlowOf(MeterHistory history) =>
        history.ExportKwh.IsEmpty
            ? history
            : history.WithKwh([
                .. history.Kwh.ToArray().Zip(history.ExportKwh.ToArray(), (taken, sent) => taken + sent),
            ]);

    private static int LongestGap(ReadOnlySpan<double> kwh)
    {
        var longest = 0;
        var run = 0;
        foreach (var value in kwh)
        {
            run = double.IsNaN(value) ? run + 1 : 0;
            longest = Math.Max(longest, run);
        }

        return longest;
    }

    private static IEnumerable<Note> OddValues(LoadWindow window)
    {
        if (window.Outliers > 0)
        {
            yield return new Note(
                "outliers",
                $"{window.Outliers} hour(s) are over ten times the meter's other peaks. "
                    + "They are kept, but no model learns from them."
            );
        }

        var varies = window.Kwh.Where(double.IsFinite).Distinct().Skip(1).Any();
        if (Flatline.Find(window) is { } flat)
        {
            yield return new Note(Flatline.Code, $"{flat.Description} It may be stuck, or the premises empty.");
        }
        else if (window.Observed >= Flatline.FewestHours && !varies)
        {
            yield return new Note(Flatline.Code, "Every hour has the same reading.");
        }
    }

    private static IEnumerable<Note> OddDates(LoadWindow window, int recentHours, long firstStart, long? strayEnd)
    {
        var first = Math.Min(firstStart, window.History.Start);
        var beginsInWindow = recentHours < (MeterFitter.DefaultHistoryDays - 1) * 24;
        var hasOldReading = window.Times[0] - first > 365L * UnixTime.Day;
        if (beginsInWindow && hasOldReading && HoursBefore(window) < 24)
        {
            yield return new Note(
                "stray-date",
                $"A reading at {UnixTime.Format(first)} lies more than a year before the recent ones. "
                    + "It is kept, but no model learns from it."
            );
        }

        if (strayEnd is { } end)
        {
            yield return new Note(
                "stray-date",
                $"A reading that ends at {UnixTime.Format(end)} lies over six months after the rest. "
                    + "It is kept, but not forecast from."
            );
        }
    }

    private static int HoursBefore(LoadWindow window) =>
        window.History.Before(window.Times[0]).Kwh.ToArray().Count(double.IsFinite);
}
