using LoadForecast.Core.DemandResponse.Baselines;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.DemandResponse.Prediction;

/// <summary>
/// All that is known of a meter for one event: its morning, its baseline, and its past events laid on the same
/// intervals.
/// </summary>
internal sealed class EventHistory
{
    /// <summary>The latest past events that a prediction draws on.</summary>
    public const int MostEvents = 100;

    private readonly MeterLoad _load;
    private readonly DayRule _rule;

    private EventHistory(MeterLoad all, Period period, string? strategy, DayRule rule, int mostEvents, bool leaveOneOut)
    {
        var known = all.Before(period.Start);
        _load = leaveOneOut ? all : known;
        _rule = rule;
        Period = period;
        Intervals = known.IntervalsOf(period);
        Baseline = DayBaseline.Of(known, Intervals, rule);
        Cover = [.. Enumerable.Range(0, Intervals.Count).Select(i => Intervals.ShareIn(period, i))];

        // A morning of zeros is more often a fault than a building at rest.
        var morning = MorningBefore(Intervals.Start);
        HasZeroMorning = Array.Exists(morning, double.IsFinite) && !Array.Exists(morning, kwh => kwh > 0);
        morning =
            HasZeroMorning || morning.Count(double.IsFinite) < 4 ? Array.ConvertAll(morning, _ => double.NaN) : morning;
        Now = new AlignedEvent(period.Start, strategy, morning, CelsiusBefore(period.Start), [])
        {
            Baseline = Baseline.Value?.Kwh,
            PriorBaseline = Baseline.Value?.Kwh,
        };

        var others = Array.FindAll(_load.Events, each =>
            Period.Of(each).Hours <= Period.MostHours
            && (leaveOneOut ? !each.Overlaps(period.Start, period.End) : each.End <= period.Start)
        );
        var read = others
            .Reverse()
            .Select(each => (Event: each, AlignedEvent: Lay(each)))
            .Where(each => each.AlignedEvent is not null)
            .Take(mostEvents)
            .Reverse()
            .ToList();

        // Overlapping events show neither's effect alone, so they serve only where there is nothing else.
        read = read.FindAll(each => _load.Overlap(Period.Of(each.Event)) is null) is [_, ..] alone ? alone : read;
        Past = [.. read.Select(each => each.AlignedEvent!)];
        OtherStarts = read.Count(each => _load.TimeOfDay(each.Event.Start) != _load.TimeOfDay(period.Start));
        OtherLengths = read.Count(each => Period.Of(each.Event).Hours != period.Hours);
    }

    public MeterInfo Meter => _load.Meter;

    /// <summary>Takes the lift of a net load off the energy of the event's intervals.</summary>
    public double[] WithoutLift(double[] kwh) => _load.WithoutLift(kwh, Intervals);

    public Period Period { get; }

    public Intervals Intervals { get; }

    /// <summary>The share of each interval that lies in the event.</summary>
    public double[] Cover { get; }

    public Answer<Baseline> Baseline { get; }

    public AlignedEvent Now { get; }

    /// <summary>The events that were read whole, in order of start.</summary>
    public AlignedEvent[] Past { get; }

    public bool HasZeroMorning { get; }

    /// <summary>True where neither ordinary days nor past events have any import at the time of the event.</summary>
    public bool HasNoImport =>
        Baseline.Value is { } baseline && NoImport.In(baseline.Kwh) && Past.All(past => NoImport.In(past.Kwh));

    private int OtherStarts { get; }

    private int OtherLengths { get; }

    /// <summary>
    /// Only readings that ended by the event's start are seen, unless <paramref name="leaveOneOut"/> lets later events
    /// count as past ones.
    /// </summary>
    public static Answer<EventHistory> Of(
        MeterLoad load,
        Period period,
        string? strategy,
        DayRule rule,
        int mostEvents = MostEvents,
        bool leaveOneOut = false
    ) =>
        load.Before(period.Start).Obstacle(period) is { } obstacle
            ? obstacle
            : new EventHistory(load, period, strategy, rule, mostEvents, leaveOneOut);

    /// <summary>How the event differs from those that it is predicted from, or from a plain one.</summary>
    public IEnumerable<Note> Notes()
    {
        var how = Array.Exists(Past, past => past.IsMoved)
            ? "Their reductions are carried over to this event's baseline, by the time since the start."
            : "They are matched by the time since the start, and a shorter one's last interval is repeated.";
        Note?[] notes =
        [
            OtherStarts > 0
                ? new Note(
                    "other-start",
                    $"{OtherStarts} of the {Past.Length} past events started at another time of day. {how}"
                )
                : null,
            OtherLengths > 0
                ? new Note(
                    "other-length",
                    $"{OtherLengths} of the {Past.Length} past events were of another length. {how}"
                )
                : null,
            Array.Exists(Cover, share => share < 1)
                ? new Note(
                    "partial-interval",
                    "The event starts or ends inside an interval of the meter. The figures are for whole intervals."
                )
                : null,
            _load.Calendar.OffsetSeconds(Period.Start) != _load.Calendar.OffsetSeconds(Period.End - 1)
                ? new Note(
                    "clock-change",
                    "The clock changes during the event. Past events are matched by the time since the "
                        + "start, and the baseline by the clock."
                )
                : null,
            _load.Overlap(Period),
            Baseline.Reason,
            .. Baseline.Value?.Notes ?? [],
        ];
        return notes.OfType<Note>();
    }

    private double[] MorningBefore(long start)
    {
        var quarters = new Intervals(
            start - (AlignedEvent.MorningQuarters * AlignedEvent.Quarter),
            AlignedEvent.Quarter,
            AlignedEvent.MorningQuarters
        );
        return
        [
            .. _load
                .Kwh(quarters)
                .Select((kwh, i) => _load.IsCalled(quarters.StartOf(i), quarters.StartOf(i + 1)) ? double.NaN : kwh),
        ];
    }

    private double CelsiusBefore(long start) =>
        _load.Celsius([start - (3 * UnixTime.Hour), start - (2 * UnixTime.Hour), start - UnixTime.Hour]).Average();

    private AlignedEvent? Lay(DemandEvent past)
    {
        var period = Period.Of(past);
        var own = Intervals.Covering(period, Intervals.Seconds, Intervals.Start);
        var isAlike = _load.TimeOfDay(past.Start) == _load.TimeOfDay(Period.Start) && period.Hours >= Period.Hours;
        var first = isAlike || own.ShareIn(period, 0) == 1 || own.Count == 1 ? 0 : 1;
        var last = Math.Max(first, isAlike || own.ShareIn(period, own.Count - 1) == 1 ? own.Count - 1 : own.Count - 2);
        own = own with { Count = Math.Min(last + 1, first + Intervals.Count) };
        var kwh = _load.Kwh(own);
        if (Array.Exists(kwh, double.IsNaN))
        {
            return null;
        }

        double[] Laid(double[] values) => [.. Cover.Select((_, i) => values[Math.Min(first + i, values.Length - 1)])];
        var baseline = Baseline.IsRefused ? null : DayBaseline.Of(_load, own, _rule).Value;
        if (isAlike || baseline is null || Baseline.Value is not { } now || !(baseline.Kwh.Sum() > 0))
        {
            double[] morning =
            [
                .. MorningBefore(own.Start).Select((value, i) => double.IsNaN(Now.Morning[i]) ? double.NaN : value),
            ];
            return new AlignedEvent(past.Start, past.Strategy, morning, CelsiusBefore(past.Start), Laid(kwh))
            {
                Baseline = isAlike && baseline is not null ? Laid(baseline.Kwh) : null,
                PriorBaseline =
                    isAlike && baseline is not null
                        ? Laid(Baseline.Value!.Adjustment is null ? baseline.Unadjusted : baseline.Kwh)
                        : null,
            };
        }

        // Each interval's reduction is taken as a share of the event's mean baseline: one interval's own may be next to
        // nothing.
        var before = Laid(baseline.Kwh);
        var used = Laid(kwh);
        var level = before.Average();
        double[] moved =
        [
            .. now.Kwh.Select(
                (usual, i) => level > 0 ? usual * (1 - (Cover[i] * (before[i] - used[i]) / level)) : usual
            ),
        ];
        return new AlignedEvent(past.Start, past.Strategy, Now.Morning, double.NaN, moved)
        {
            Baseline = now.Kwh,
            PriorBaseline = now.Kwh,
            IsMoved = true,
            Weight = Closeness(past.Start) * Math.Min(3, level / Math.Max(1e-9, now.Kwh.Average())),
        };
    }

    /// <summary>From 1 for the event's own time of day, down to a half for one that is many hours away.</summary>
    private double Closeness(long start)
    {
        var hours = Math.Abs(_load.TimeOfDay(start) - _load.TimeOfDay(Period.Start)) / (double)UnixTime.Hour;
        return 0.5 + (0.5 * Math.Exp(-Math.Pow(Math.Min(hours, 24 - hours) / 3, 2)));
    }
}
