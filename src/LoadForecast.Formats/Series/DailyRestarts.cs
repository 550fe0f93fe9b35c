using LoadForecast.Core.Series;
using LoadForecast.Formats.Values;

namespace LoadForecast.Formats.Series;

/// <summary>Knows a counter such as "Energy today", which starts again from zero at the same time each day.</summary>
internal static class DailyRestarts
{
    /// <summary>Cuts totals at their daily restarts. Any other register is one run.</summary>
    /// <param name="totals">In order of time, without blanks.</param>
    public static List<FileValue[]> Split(FileValue[] totals)
    {
        var drops = Enumerable
            .Range(0, totals.Length)
            .Where(at => at > 0 && totals[at].Value < totals[at - 1].Value / 2)
            .ToList();
        var restarts = drops.GroupBy(at => totals[at].Time % UnixTime.Day).MaxBy(same => same.Count()) is { } usual
            ? drops.FindAll(at => IsAtTimeOfDay(totals[at].Time, usual.Key))
            : [];
        var days = totals.Length == 0 ? 0 : (totals[^1].Time - totals[0].Time) / UnixTime.Day;
        if (restarts.Count < 2 || 2 * restarts.Count < days || restarts.Exists(at => LeapsBack(totals, at)))
        {
            return [totals];
        }

        List<FileValue[]> runs = [totals[..restarts[0]]];
        foreach (var (first, end) in restarts.Zip([.. restarts.Skip(1), totals.Length]))
        {
            // The day's total was read just before, so the counter stood at zero then.
            var closing = totals[first - 1];
            var followsClosing = totals[first].Value > 0 && totals[first].Time - closing.Time <= closing.Seconds;
            runs.Add(followsClosing ? [closing with { Value = 0 }, .. totals[first..end]] : totals[first..end]);
        }

        return runs;
    }

    /// <summary>Give or take the hour of a clock change.</summary>
    private static bool IsAtTimeOfDay(long time, long timeOfDay) =>
        (time - timeOfDay) % UnixTime.Day is 0 or UnixTime.Hour or UnixTime.Day - UnixTime.Hour;

    /// <summary>A logger that writes one zero each night has not restarted its register.</summary>
    private static bool LeapsBack(FileValue[] totals, int at) =>
        at + 1 < totals.Length && totals[at + 1].Value >= totals[at - 1].Value;
}
