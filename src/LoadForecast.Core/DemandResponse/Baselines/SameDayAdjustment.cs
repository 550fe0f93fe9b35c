using LoadForecast.Core.Series;

namespace LoadForecast.Core.DemandResponse.Baselines;

/// <summary>Moves a baseline by how the event's own day differs from its days, in the hours that its rule compares.</summary>
internal sealed class SameDayAdjustment(
    MeterLoad load,
    Intervals intervals,
    List<OrdinaryDay> days,
    DayRule rule,
    WeatherCorrection weather
)
{
    /// <summary>The evidence, as a sum of squared ratios less one, that is assumed for a fitted adjustment being whole.</summary>
    private const double AssumedEvidence = 0.1;

    /// <summary>A fitted ratio is taken over at least this share of the event's usual power.</summary>
    private const double LeastReference = 0.25;

    private const int ThreeHours = 3 * UnixTime.Hour;

    private static readonly Note Zero = Unadjusted("the hours that its adjustment compares read zero");
    private static readonly Note Unread = Unadjusted("the hours that its adjustment compares have not all been read");
    private static readonly Note Called = Unadjusted(
        "the hours that its adjustment compares lie in another event or its rebound"
    );
    private static readonly Note Unusable = Unadjusted(
        "its days show no load in the hours that its adjustment compares"
    );

    private static readonly Note Preheating = new(
        "preheating",
        "The load rose unusually just before the event, as with preheating or precooling. This baseline's adjustment "
            + "follows that rise, and may credit too much. The default baseline does not."
    );

    private readonly Intervals[] _spans = SpansOf(rule, intervals);

    private int Seconds => _spans.Sum(span => span.Seconds);

    /// <summary>The hours compared over the event's hours.</summary>
    private double LengthRatio => (double)Seconds / (intervals.End - intervals.Start);

    private bool IsAdditive => rule.Adjustment is Adjustment.Additive or Adjustment.FittedAdditive;

    public Baseline Apply(Baseline baseline)
    {
        if (_spans.Length == 0)
        {
            return baseline;
        }

        var today = _spans.Sum(span => load.Kwh(span)[0]);
        var compared = days.Select(day => new Compared(KwhOn(day), day.Total))
            .Where(day => double.IsFinite(day.Kwh))
            .ToList();
        var usual = compared.Select(day => day.Kwh).DefaultIfEmpty(double.NaN).Average();
        if (ObstacleTo(today, usual) is { } obstacle)
        {
            return baseline with { Notes = [.. baseline.Notes, obstacle], IsProvisional = obstacle == Unread };
        }

        var adjusted = IsAdditive
            ? Shifted(baseline, today, usual, compared)
            : Scaled(baseline, today, usual, compared);
        return IsMovedByPreheating() ? adjusted with { Notes = [.. adjusted.Notes, Preheating] } : adjusted;
    }

    private static Note Unadjusted(string why) => new("baseline-unadjusted", $"The baseline is unadjusted: {why}.");

    private static Intervals[] SpansOf(DayRule rule, Intervals intervals)
    {
        var before = (int)(rule.AdjustHours * UnixTime.Hour);
        var gap = (int)(rule.AdjustGapHours * UnixTime.Hour);
        var after = (int)(rule.AdjustAfterHours * UnixTime.Hour);
        Intervals[] spans = [new(intervals.Start - gap - before, before, 1), new(intervals.End + gap, after, 1)];
        return Array.FindAll(spans, span => span.Seconds > 0);
    }

    /// <summary>The slope, from 0 to 1, of the load in the event's hours on that in the hours compared, as shares.</summary>
    private static double Lasting(List<Compared> compared, double usual, double reference)
    {
        var mean = compared.Average(day => day.Total);
        var together = mean > 0 ? compared.Sum(day => (day.Kwh - usual) / reference * ((day.Total / mean) - 1)) : 0;
        var squares = compared.Sum(day => Math.Pow((day.Kwh - usual) / reference, 2));
        return Math.Clamp((together + AssumedEvidence) / (squares + AssumedEvidence), 0, 1);
    }

    /// <summary>The same slope for departures in kW. One more day is assumed, on which a departure lasted whole.</summary>
    private double LastingInKw(List<Compared> compared, double usual)
    {
        var mean = compared.Average(day => day.Total);
        var together = LengthRatio * compared.Sum(day => (day.Kwh - usual) * (day.Total - mean));
        var squares = compared.Sum(day => Math.Pow(day.Kwh - usual, 2));
        var assumed = squares / compared.Count;
        return squares > 1e-12 ? Math.Clamp((together + assumed) / (squares + assumed), 0, 1) : 1;
    }

    private double KwhOn(OrdinaryDay day) =>
        _spans.Sum(span => load.Kwh(span, day.DaysEarlier)[0] + weather.ShiftKwh(span, day.DaysEarlier));

    private Note? ObstacleTo(double today, double usual)
    {
        // A fitted rule also keeps clear of the rebound after another event.
        var rebound = rule.IsFitted() ? Rebound.Hours * UnixTime.Hour : 0;
        bool IsDisturbed(Intervals span) =>
            load.IsCalled(span.End <= intervals.Start ? span.Start - rebound : span.Start, span.End);

        if (Array.Exists(_spans, IsDisturbed))
        {
            return Called;
        }

        if (double.IsNaN(today))
        {
            return Unread;
        }

        if (double.IsNaN(usual) || (usual <= 0 && !IsAdditive))
        {
            return Unusable;
        }

        return today == 0 && rule.Adjustment == Adjustment.Fitted ? Zero : null;
    }

    private Baseline Scaled(Baseline baseline, double today, double usual, List<Compared> compared)
    {
        var ratio = today / usual;
        if (rule.IsFitted())
        {
            // Otherwise a lamp in an empty house would double the evening's heating.
            var reference = Math.Max(usual, LeastReference * LengthRatio * baseline.Kwh.Sum());
            ratio = 1 + (Lasting(compared, usual, reference) * (today - usual) / reference);
        }

        var held = Math.Clamp(ratio, rule.AdjustMin, rule.AdjustMax);
        return baseline with { Kwh = Array.ConvertAll(baseline.Kwh, kwh => kwh * held), Adjustment = held };
    }

    private Baseline Shifted(Baseline baseline, double today, double usual, List<Compared> compared)
    {
        var lasting = rule.IsFitted() ? LastingInKw(compared, usual) : 1;
        var kw = lasting * (today - usual) * UnixTime.Hour / Seconds;
        var least = load.IsNet ? double.NegativeInfinity : 0;
        var added = kw * intervals.Seconds / UnixTime.Hour;
        return baseline with
        {
            Kwh = Array.ConvertAll(baseline.Kwh, kwh => Math.Max(least, kwh + added)),
            Adjustment = kw,
        };
    }

    /// <summary>
    /// Whether the rule compares some of the last three hours, and the load rose into those from the hours before by
    /// far more than it does on the baseline's days.
    /// </summary>
    private bool IsMovedByPreheating()
    {
        var last = new Intervals(intervals.Start - ThreeHours, ThreeHours, 1);
        if (!Array.Exists(_spans, span => span.End > last.Start && span.Start < last.End))
        {
            return false;
        }

        var earlier = last with { Start = last.Start - ThreeHours - UnixTime.Hour };
        var usualLast = days.Average(day => load.Kwh(last, day.DaysEarlier)[0]);
        var level = load.Kwh(earlier)[0] / days.Average(day => load.Kwh(earlier, day.DaysEarlier)[0]);
        var scatter = Math.Sqrt(days.Average(day => Math.Pow(load.Kwh(last, day.DaysEarlier)[0] - usualLast, 2)));
        var excess = load.Kwh(last)[0] - (usualLast * Math.Max(1, level));
        return usualLast > 0 && excess > Math.Max(0.15 * usualLast, scatter);
    }

    /// <param name="Kwh">In the hours compared.</param>
    /// <param name="Total">In the event's hours.</param>
    private readonly record struct Compared(double Kwh, double Total);
}
