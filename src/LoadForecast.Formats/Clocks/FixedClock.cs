using LoadForecast.Core.Series;
using LoadForecast.Formats.Text;
using LoadForecast.Formats.Values;
using NodaTime;
using NodaTime.TimeZones;

namespace LoadForecast.Formats.Clocks;

/// <summary>Notices times that stay in winter time all year, although their zone's clock changes.</summary>
internal static class FixedClock
{
    private const int DaysCompared = 14;

    /// <summary>An hour with this much more energy than its neighbours may be two hours in one.</summary>
    private const double DoubledHour = 1.7;

    /// <summary>What the rows around one clock change show.</summary>
    private enum Evidence
    {
        None,

        /// <summary>An autumn day of exactly 24 hours. A file on the wall clock may have lost an hour, too.</summary>
        NoRepeatedHour,
        FollowsChange,
        ValuesInSkippedHour,
    }

    /// <summary>The zone to read wall-clock values in. Unless the user has stated the clock, it is checked.</summary>
    public static DateTimeZone Settle(
        ReadOnlySpan<FileValue> values,
        DateTimeZone zone,
        Stamps stamps,
        ClockKind? stated,
        WarningLog log
    )
    {
        if (stated is null && zone.MinOffset != zone.MaxOffset && !log.Has(WarningCode.FixedClock))
        {
            Check(values, zone, stamps, log);
        }

        return stated == ClockKind.Standard ? WallClock.Standard(zone, values[0].Time) : zone;
    }

    private static void Check(ReadOnlySpan<FileValue> values, DateTimeZone zone, Stamps stamps, WarningLog log)
    {
        var findings = new List<(Evidence Evidence, long Hour)>();
        foreach (var (hour, isSpring) in ChangesAmong(values, zone))
        {
            var day = Around(values, hour, UnixTime.Day, stamps);
            findings.Add((isSpring ? JudgeSpring(day, hour) : JudgeAutumn(day, hour), hour));
        }

        var (evidence, time) = findings.DefaultIfEmpty().MaxBy(finding => finding.Evidence);
        var date = TimeText.FormatLocal(time)[..10];
        var advice =
            $"They were read on the wall clock of {zone.Id}. "
            + "If they are in winter time all year, summer is an hour early: say --clock standard (clock).";
        if (evidence == Evidence.ValuesInSkippedHour)
        {
            log.Add(
                WarningCode.FixedClock,
                "The times do not follow the clock change: "
                    + $"there are values in the hour that was skipped on {date}. {advice}"
            );
        }
        else if (evidence == Evidence.NoRepeatedHour)
        {
            var shape = ShapeRemark(Around(values, time, DaysCompared * UnixTime.Day, stamps), time);
            log.Add(
                WarningCode.FixedClock,
                $"The times may not follow the clock change: {date} has 24 hours of values, not 25.{shape} {advice}"
            );
        }
    }

    /// <summary>The wall-clock start of each hour that was skipped or repeated.</summary>
    private static List<(long Hour, bool IsSpring)> ChangesAmong(ReadOnlySpan<FileValue> values, DateTimeZone zone)
    {
        var first = long.MaxValue;
        var last = long.MinValue;
        foreach (ref readonly var value in values)
        {
            first = Math.Min(first, value.Time);
            last = Math.Max(last, value.Time);
        }

        var spans = zone.GetZoneIntervals(
                Instant.FromUnixTimeSeconds(first - UnixTime.Day),
                Instant.FromUnixTimeSeconds(last + UnixTime.Day)
            )
            .ToList();
        return
        [
            .. spans
                .Zip(spans.Skip(1))
                .Where(pair => Math.Abs((pair.First.WallOffset - pair.Second.WallOffset).Seconds) == UnixTime.Hour)
                .Select(pair => (ChangedHour(pair.First, pair.Second), pair.Second.WallOffset > pair.First.WallOffset)),
        ];
    }

    private static long ChangedHour(ZoneInterval before, ZoneInterval after) =>
        after.Start.ToUnixTimeSeconds() + Offset.Min(before.WallOffset, after.WallOffset).Seconds;

    /// <summary>The wall-clock values within a reach of a time, each moved inside its interval.</summary>
    private static List<FileValue> Around(ReadOnlySpan<FileValue> values, long time, long reach, Stamps stamps)
    {
        var near = new List<FileValue>();
        foreach (ref readonly var value in values)
        {
            if (Math.Abs(value.Time - time) < reach && value.Clock != Clock.Utc && !double.IsNaN(value.Value))
            {
                near.Add(stamps == Stamps.End ? value with { Time = value.Time - 1 } : value);
            }
        }

        return near;
    }

    private static List<FileValue> InHour(List<FileValue> values, long hour) =>
        values.FindAll(value => value.Time >= hour && value.Time < hour + UnixTime.Hour);

    private static Evidence JudgeSpring(List<FileValue> day, long hour)
    {
        var skipped = InHour(day, hour);
        var before = InHour(day, hour - UnixTime.Hour);
        var after = InHour(day, hour + UnixTime.Hour);
        if (!after.Exists(value => value.Value != 0))
        {
            return Evidence.None;
        }

        // Numbered intervals run through the skipped hour even on the wall clock, and stop an hour sooner.
        var lastHour = InHour(day, WallClock.Midnight(hour) + UnixTime.Day - UnixTime.Hour);
        var isWholeDay = after[0].Clock == Clock.Local || lastHour.Exists(value => value.Value != 0);

        // The end of the last interval before the change is written as the hour that follows it.
        var isFull = before.Count > 0 && skipped.Count >= Math.Max(before.Count, after.Count);
        var isFilled = isFull && skipped.Exists(value => value.Value != 0);
        return isFilled && isWholeDay ? Evidence.ValuesInSkippedHour : Evidence.FollowsChange;
    }

    private static Evidence JudgeAutumn(List<FileValue> day, long hour)
    {
        var repeated = InHour(day, hour);
        var before = InHour(day, hour - UnixTime.Hour);
        var after = InHour(day, hour + UnixTime.Hour);
        if (before.Count == 0 || after.Count == 0)
        {
            return Evidence.None;
        }

        var neighbours = Math.Max(before.Sum(value => value.Value), after.Sum(value => value.Value));
        var isDoubled = neighbours > 0 && repeated.Sum(value => value.Value) > DoubledHour * neighbours;
        var hasExtraHour =
            repeated.Count > Math.Min(before.Count, after.Count)
            || day.Exists(value => value.Clock == Clock.NumberedExtra);
        if (hasExtraHour || isDoubled)
        {
            return Evidence.FollowsChange;
        }

        // Numbered intervals show a 25th hour only at the end of the day.
        var reachesMidnight = InHour(day, WallClock.Midnight(hour) + UnixTime.Day - UnixTime.Hour).Count > 0;
        return repeated.Count == before.Count && reachesMidnight ? Evidence.NoRepeatedHour : Evidence.None;
    }

    /// <summary>
    /// People keep to the wall clock, so in winter time all year their day seems an hour later in autumn.
    /// </summary>
    private static string ShapeRemark(List<FileValue> weeks, long change)
    {
        var before = Profile(weeks.Where(value => value.Time < change));
        var after = Profile(weeks.Where(value => value.Time >= change));
        if (before is null || after is null)
        {
            return "";
        }

        double Distance(int shift) =>
            Enumerable.Range(0, 24).Sum(hour => Math.Pow(before[hour] - after[(hour + shift) % 24], 2));
        if (Distance(1) < Distance(0) / 2)
        {
            return " The daily shape of the load moves by an hour then, as it does on a fixed clock.";
        }

        return Distance(0) < Distance(1) / 2
            ? " The daily shape of the load does not move, so an hour may simply be missing."
            : "";
    }

    /// <summary>Each hour's share of the day's load; null without three days of every hour.</summary>
    private static double[]? Profile(IEnumerable<FileValue> values)
    {
        var byHour = values.ToLookup(value => (value.Time - WallClock.Midnight(value.Time)) / UnixTime.Hour);
        if (byHour.Count < 24 || byHour.Any(hour => hour.DistinctBy(value => value.Time / UnixTime.Hour).Count() < 3))
        {
            return null;
        }

        var means = Enumerable
            .Range(0, 24)
            .Select(hour => byHour[hour].Average(value => Math.Abs(value.Value)))
            .ToArray();
        var total = means.Sum();
        return total > 0 ? Array.ConvertAll(means, mean => mean / total) : null;
    }
}
