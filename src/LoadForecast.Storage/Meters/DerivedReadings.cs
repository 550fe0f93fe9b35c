using LoadForecast.Core.Series;
using LoadForecast.Formats.Series;

namespace LoadForecast.Storage.Meters;

/// <summary>
/// Works readings out from the raw values around a change. A value's meaning depends only on its neighbours, so the
/// work is the same however long the meter's history is.
/// </summary>
internal static class DerivedReadings
{
    /// <summary>How many times on each side of a change have their readings worked out anew.</summary>
    private const int RenewedTimes = 100;

    /// <summary>How many times on each side are looked at to do so.</summary>
    private const int ContextTimes = 2 * RenewedTimes;

    /// <summary>Long enough to show a counter that restarts each day, however short its interval.</summary>
    private const long LeastContext = 3L * UnixTime.Day;

    /// <summary>Longer than the longest gap over which a register's rise is spread.</summary>
    private const long Reach = 32L * UnixTime.Day;

    /// <summary>The stored months to load, beside those that change between two times, both included.</summary>
    public static IEnumerable<int> MonthsNeeded(MeterRecord meter, long from, long to, bool hasRawValues)
    {
        var near = Array.FindAll(meter.Months, month => month.End >= from - Reach && month.First <= to + Reach);
        if (!hasRawValues && !Array.Exists(near, month => month.RawValues > 0))
        {
            return [];
        }

        // The usual case: the next readings of a month that has enough to go by.
        if (
            meter.Months is [.., { Readings: >= ContextTimes } last]
            && from >= Math.Max(last.End - 1, last.First + LeastContext)
        )
        {
            return [last.Month];
        }

        // However long a meter has been silent, its last readings give its interval.
        var before = meter.Months.Where(month => month.End < from - Reach).TakeLast(1);
        var after = meter.Months.Where(month => month.First > to + Reach).Take(1);
        return before.Concat(near).Concat(after).Select(month => month.Month);
    }

    /// <summary>Renews what a change between two times, both included, can have changed.</summary>
    public static void Renew(MeterMonths months, long from, long to)
    {
        var raw = months.All.Values.SelectMany(month => month.Raw).ToList();
        if (raw.Count == 0)
        {
            return;
        }

        var times = raw.Select(value => value.Time).Distinct().Order().ToList();
        var (first, last) = Widen(times, from, to, ContextTimes);
        first = Math.Min(first, from - LeastContext);
        last = Math.Max(last, to + LeastContext);
        var context = raw.FindAll(value => value.Time >= first && value.Time <= last);
        var series = RawSeries.Of(context, GivenAround(months, first, last));

        var renewed = RenewedSpan(raw, Widen(times, from, to, RenewedTimes), from, to);
        Replace(months, renewed, series.Readings);

        // Values that have turned out to be a register's mean something else now, wherever they lie.
        var newTotals = NewTotals(context, series.Values);
        MarkAsTotals(months, newTotals);
        if (newTotals.Any(total => total.Time < renewed.From || total.Time >= renewed.To))
        {
            Renew(months, Math.Min(from, first), Math.Max(to, last));
        }
    }

    /// <summary>A span, widened to take in up to so many more of the sorted times on each side.</summary>
    private static (long First, long Last) Widen(List<long> times, long from, long to, int count)
    {
        var earlier = times.Count(time => time < from);
        var notLater = times.Count(time => time <= to);
        var first = times[Math.Clamp(earlier - count, 0, times.Count - 1)];
        var last = times[Math.Clamp(notLater + count - 1, 0, times.Count - 1)];
        return (Math.Min(from, first), Math.Max(to, last));
    }

    /// <summary>
    /// The starts of the readings that the values from one time to another settle. The end is excluded.
    /// </summary>
    private static (long From, long To) RenewedSpan(
        List<RawValue> raw,
        (long First, long Last) times,
        long from,
        long to
    )
    {
        // Nothing precedes the first value, so the interval that it ends must be included.
        var earliest = raw.MinBy(value => value.Time);
        var endsFirstInterval = earliest.InnerTime < earliest.Time && earliest.Time <= Math.Max(times.First, from) + 1;
        var start = endsFirstInterval ? times.First - UnixTime.Hour : times.First;

        // The rise from the last total depends on the next, which may not be at hand.
        var endsOnTotal = times.Last > to + 1 && raw.Exists(value => value.Time == times.Last && value.IsRegister);
        return (start, endsOnTotal ? times.Last : times.Last + 1);
    }

    private static List<Reading> GivenAround(MeterMonths months, long first, long last)
    {
        var given = new List<Reading>(months.All.Values.Sum(month => month.Given.Import.Length));
        foreach (var month in months.All.Values)
        {
            month.Given.CopyTo(given);
        }

        var start = Math.Max(0, given.Count(reading => reading.Start < first) - RenewedTimes);
        var end = Math.Min(given.Count, given.Count(reading => reading.Start <= last) + RenewedTimes);
        return given[start..end];
    }

    private static void Replace(MeterMonths months, (long From, long To) span, StampedReading[] readings)
    {
        bool IsInside(long start) => start >= span.From && start < span.To;

        var renewed = Array.FindAll(readings, each => IsInside(each.Reading.Start));
        var byMonth = ReadingMonth.Split(renewed, each => each.Reading.Start).ToDictionary();
        foreach (var month in months.All.Keys.Union(byMonth.Keys).Where(months.IsAtHand).ToList())
        {
            var inside = StoredReadings.Of(byMonth.GetValueOrDefault(month, ArraySegment<StampedReading>.Empty));
            months.Update(month, content =>
            {
                var derived = content.Derived.Where(value => !IsInside(value.Start)).Merge(inside);
                var isSame =
                    derived.Import.SequenceEqual(content.Derived.Import)
                    && derived.Export.SequenceEqual(content.Derived.Export);
                return isSame ? content : content with { Derived = derived };
            });
        }
    }

    private static HashSet<RawValue> NewTotals(List<RawValue> before, RawValue[] after)
    {
        if (before.Count(value => value.IsRegister) == after.Count(value => value.IsRegister))
        {
            return [];
        }

        var totals = after.Where(value => value.IsRegister).ToHashSet();
        return [.. before.Where(value => !value.IsRegister && totals.Contains(value.AsTotal()))];
    }

    private static void MarkAsTotals(MeterMonths months, HashSet<RawValue> totals)
    {
        RawValue Marked(RawValue value) => totals.Contains(value) ? value.AsTotal() : value;

        foreach (var month in totals.Select(total => ReadingMonth.Of(total.InnerTime)).Distinct())
        {
            months.Update(month, content => content with { Raw = Array.ConvertAll(content.Raw, Marked) });
        }
    }
}
