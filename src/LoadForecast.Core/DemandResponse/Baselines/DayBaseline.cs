using System.Numerics.Tensors;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.DemandResponse.Baselines;

/// <summary>An earlier day's load at an event's times of day.</summary>
internal sealed record OrdinaryDay(int DaysEarlier, DateOnly Date, double[] Kwh)
{
    public double Total { get; } = TensorPrimitives.Sum<double>(Kwh);
}

/// <summary>Baselines from a meter's own earlier days, by a <see cref="DayRule"/>.</summary>
internal static class DayBaseline
{
    public static BaselineMethod By(DayRule rule) => (load, intervals) => Of(load, intervals, rule);

    public static Answer<Baseline> Of(MeterLoad load, Intervals intervals, DayRule rule)
    {
        rule = load.IsNet ? rule.ForNetLoad() : rule;
        var isWorking = load.Calendar.At(intervals.Start).IsWorkingDay;
        var (wanted, keep) = isWorking ? (rule.Days, rule.Keep) : (rule.OtherDays, rule.OtherKeep);
        var daysToFit = rule.IsFitted() ? WeatherCorrection.DaysWanted(load, intervals) : 0;

        // One walk back serves both the baseline and its correction for the weather.
        var seen = new List<OrdinaryDay>();
        var considered = new List<OrdinaryDay>();
        var hasEnough = false;
        foreach (var day in OrdinaryDays(load, intervals, rule.LookbackDays))
        {
            seen.Add(day);
            if (!hasEnough)
            {
                considered.Add(day);
                hasEnough = considered.Count == wanted && DropLow(considered, rule.LowShare) == 0;
            }

            if (hasEnough && seen.Count >= daysToFit)
            {
                break;
            }
        }

        if (considered.Count == 0)
        {
            return new Note(
                "no-baseline",
                $"None of the {rule.LookbackDays} days before the event is a "
                    + $"{(isWorking ? "working day" : "weekend day or holiday")} without an event and with readings "
                    + "at its times."
            );
        }

        DropLow(considered, rule.LowShare);
        List<OrdinaryDay> days =
            keep >= considered.Count
                ? considered
                : [.. considered.OrderByDescending(day => day.Total).Take(keep).OrderBy(day => day.DaysEarlier)];
        var weather = new WeatherCorrection(load, intervals, [.. seen.Take(daysToFit)]);
        days = days.ConvertAll(day => new OrdinaryDay(day.DaysEarlier, day.Date, weather.Corrected(day)));

        var mean = Mean(days);
        Note[] notes =
            considered.Count < wanted
                ?
                [
                    new Note(
                        "few-days",
                        $"The baseline has only {considered.Count} of the {wanted} ordinary days that its "
                            + "rule considers."
                    ),
                ]
                : [];
        var scatter = Math.Sqrt(
            days.Sum(day => Math.Pow(TensorPrimitives.Distance<double>(day.Kwh, mean), 2))
                / (Math.Max(1, days.Count - 1) * mean.Length)
        );
        var baseline = new Baseline(mean, [.. days.Select(day => day.Date)], notes) { Scatter = scatter };
        return rule.Adjustment == Adjustment.None
            ? baseline
            : new SameDayAdjustment(load, intervals, days, rule, weather).Apply(baseline);
    }

    /// <summary>
    /// The earlier days of the same type that had no event and were read at these times, latest first.
    /// </summary>
    public static IEnumerable<OrdinaryDay> OrdinaryDays(MeterLoad load, Intervals intervals, int lookbackDays)
    {
        var isWorking = load.Calendar.At(intervals.Start).IsWorkingDay;
        for (var earlier = 1; earlier <= lookbackDays; earlier++)
        {
            if (
                load.Calendar.At(load.Earlier(intervals.Start, earlier)) is var date
                && date.IsWorkingDay == isWorking
                && KwhIfOrdinary(load, intervals, earlier) is { } kwh
            )
            {
                yield return new OrdinaryDay(earlier, Baseline.Date(date.Day), kwh);
            }
        }
    }

    /// <summary>The load some days earlier; null if that day had an event, or was not read at these times.</summary>
    public static double[]? KwhIfOrdinary(MeterLoad load, Intervals intervals, int daysEarlier)
    {
        var start = load.Earlier(intervals.Start, daysEarlier);
        var end = load.Earlier(intervals.End, daysEarlier);
        var midnight = start - load.TimeOfDay(start);
        midnight -= load.Calendar.OffsetSeconds(midnight) - load.Calendar.OffsetSeconds(start);
        return end > intervals.Start || load.MayHaveResponded(midnight, Math.Max(end, load.Earlier(midnight, -1)))
                ? null
            : load.Kwh(intervals, daysEarlier) is var kwh && !Array.Exists(kwh, double.IsNaN) ? kwh
            : null;
    }

    public static double[] Mean(IReadOnlyList<OrdinaryDay> days)
    {
        var mean = new double[days[0].Kwh.Length];
        foreach (var day in days)
        {
            TensorPrimitives.Add<double>(mean, day.Kwh, mean);
        }

        TensorPrimitives.Divide<double>(mean, days.Count, mean);
        return mean;
    }

    private static int DropLow(List<OrdinaryDay> days, double share)
    {
        if (share == 0)
        {
            return 0;
        }

        var least = Math.Min(share * days.Average(day => day.Total), days.Max(day => day.Total));
        return days.RemoveAll(day => day.Total < least);
    }
}
