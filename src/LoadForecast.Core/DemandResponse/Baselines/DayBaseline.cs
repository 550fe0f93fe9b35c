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
    /// <summary>
    /// The evidence, as a sum of squared ratios less one, that is assumed for a fitted adjustment being whole.
    /// </summary>
    private const double AssumedEvidence = 0.1;

    private static readonly Note Zero = new(
        "baseline-unadjusted",
        "The baseline is unadjusted: the hours that its adjustment compares read zero."
    );
    private static readonly Note Unread = new(
        "baseline-unadjusted",
        "The baseline is unadjusted: the hours that its adjustment compares have not all been read."
    );
    private static readonly Note Called = new(
        "baseline-unadjusted",
        "The baseline is unadjusted: the hours that its adjustment compares lie in another event."
    );
    private static readonly Note Unusable = new(
        "baseline-unadjusted",
        "The baseline is unadjusted: its days show no load in the hours that its adjustment compares."
    );

    public static BaselineMethod By(DayRule rule) => (load, intervals) => Of(load, intervals, rule);

    public static Answer<Baseline> Of(MeterLoad load, Intervals intervals, DayRule rule)
    {
        rule = load.IsNet ? rule.ForNetLoad() : rule;
        var isWorking = load.Calendar.At(intervals.Start).IsWorkingDay;
        var (wanted, keep) = isWorking ? (rule.Days, rule.Keep) : (rule.OtherDays, rule.OtherKeep);
        var considered = new List<OrdinaryDay>();
        foreach (var day in OrdinaryDays(load, intervals, rule.LookbackDays))
        {
            considered.Add(day);
            if (considered.Count == wanted && DropLow(considered, rule.LowShare) == 0)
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
        return rule.Adjustment == Adjustment.None ? baseline : Adjusted(baseline, load, intervals, days, rule);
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
        return end > intervals.Start || load.IsCalled(midnight, Math.Max(end, load.Earlier(midnight, -1))) ? null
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

    /// <summary>
    /// The slope, from 0 to 1, of the load in the event's hours on that in the hours compared, each as a share of its
    /// mean.
    /// </summary>
    private static double Lasting(List<(double Kwh, double Total)> days, double usual)
    {
        var mean = days.Average(day => day.Total);
        var together = mean > 0 ? days.Sum(day => ((day.Kwh / usual) - 1) * ((day.Total / mean) - 1)) : 0;
        return Math.Clamp(
            (together + AssumedEvidence) / (days.Sum(day => Math.Pow((day.Kwh / usual) - 1, 2)) + AssumedEvidence),
            0,
            1
        );
    }

    /// <summary>
    /// The same slope for departures in kW. One more day is assumed, on which a departure lasted whole.
    /// </summary>
    /// <param name="lengthRatio">The hours compared over the event's hours.</param>
    private static double LastingInKw(List<(double Kwh, double Total)> days, double usual, double lengthRatio)
    {
        var mean = days.Average(day => day.Total);
        var together = lengthRatio * days.Sum(day => (day.Kwh - usual) * (day.Total - mean));
        var squares = days.Sum(day => Math.Pow(day.Kwh - usual, 2));
        var assumed = squares / days.Count;
        return squares > 1e-12 ? Math.Clamp((together + assumed) / (squares + assumed), 0, 1) : 1;
    }

    private static Baseline Adjusted(
        Baseline baseline,
        MeterLoad load,
        Intervals intervals,
        List<OrdinaryDay> days,
        DayRule rule
    )
    {
        var before = (int)(rule.AdjustHours * UnixTime.Hour);
        var gap = (int)(rule.AdjustGapHours * UnixTime.Hour);
        var after = (int)(rule.AdjustAfterHours * UnixTime.Hour);
        var spans = Array.FindAll<Intervals>(
            [new(intervals.Start - gap - before, before, 1), new(intervals.End + gap, after, 1)],
            span => span.Seconds > 0
        );
        if (spans.Length == 0)
        {
            return baseline;
        }

        var today = spans.Sum(span => load.Kwh(span)[0]);
        var compared = days.Select(day => (Kwh: spans.Sum(span => load.Kwh(span, day.DaysEarlier)[0]), day.Total))
            .Where(day => double.IsFinite(day.Kwh))
            .ToList();
        var usual = compared.Select(day => day.Kwh).DefaultIfEmpty(double.NaN).Average();
        var isAdditive = rule.Adjustment is Adjustment.Additive or Adjustment.FittedAdditive;
        var obstacle =
            Array.Exists(spans, span => load.IsCalled(span.Start, span.End)) ? Called
            : double.IsNaN(today) ? Unread
            : double.IsNaN(usual) || (usual == 0 && !isAdditive) ? Unusable
            : today == 0 && rule.Adjustment == Adjustment.Fitted ? Zero
            : null;
        if (obstacle is not null)
        {
            return baseline with { Notes = [.. baseline.Notes, obstacle], IsProvisional = obstacle == Unread };
        }

        if (!isAdditive)
        {
            var ratio = Math.Clamp(
                double.Lerp(1, today / usual, rule.Adjustment == Adjustment.Fitted ? Lasting(compared, usual) : 1),
                rule.AdjustMin,
                rule.AdjustMax
            );
            return baseline with { Kwh = Array.ConvertAll(baseline.Kwh, kwh => kwh * ratio), Adjustment = ratio };
        }

        var kw = (today - usual) * UnixTime.Hour / (before + after);
        if (rule.Adjustment == Adjustment.FittedAdditive)
        {
            kw *= LastingInKw(compared, usual, (double)(before + after) / (intervals.End - intervals.Start));
        }

        var least = load.IsNet ? double.NegativeInfinity : 0;
        return baseline with
        {
            Kwh = Array.ConvertAll(baseline.Kwh, kwh =>
                Math.Max(least, kwh + (kw * intervals.Seconds / UnixTime.Hour))
            ),
            Adjustment = kw,
        };
    }
}
