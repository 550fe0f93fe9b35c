using System.Runtime.InteropServices;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.DemandResponse;

/// <summary>One meter's load at its own interval, with its calendar, weather and events. Immutable.</summary>
internal sealed record MeterLoad
{
    private const int ShortestInterval = 60;

    /// <summary>The times at which the meter is called, merged and in order.</summary>
    private readonly List<Period> _called = [];

    private readonly DemandEvent[] _leftLate;

    /// <param name="readings">In order of start.</param>
    /// <param name="events">Those of other meters are ignored.</param>
    public MeterLoad(MeterInfo meter, Reading[] readings, IEnumerable<DemandEvent> events, Weather? weather = null)
    {
        Meter = meter;
        Calendar = LocalCalendar.For(meter);
        Weather = weather ?? Weather.None;

        Readings = Array.TrueForAll(readings, reading => reading.HasImport)
            ? readings
            : Array.FindAll(readings, reading => reading.HasImport);

        var byStanding = events.Where(each => each.AppliesTo(meter)).ToLookup(each => each.IsStanding());
        _leftLate = [.. byStanding[false]];

        // Where a meter is called for one period both by name and through a group, the call by name holds.
        Calls = [.. byStanding[true].OrderBy(each => each.Start).ThenBy(each => each.MeterId is null)];
        Events = [.. Calls.DistinctBy(Period.Of)];
        foreach (var each in Events)
        {
            if (_called is [.., var last] && each.Start <= last.End)
            {
                _called[^1] = last with { End = Math.Max(last.End, each.End) };
            }
            else
            {
                _called.Add(Period.Of(each));
            }
        }
    }

    public MeterInfo Meter { get; }

    public LocalCalendar Calendar { get; }

    public Weather Weather { get; }

    public ReadOnlyMemory<Reading> Readings { get; private init; }

    /// <summary>One for each period, in order of start.</summary>
    public DemandEvent[] Events { get; }

    /// <summary>The same with every event that calls it, also where several have one period.</summary>
    public DemandEvent[] Calls { get; }

    /// <summary>True where its energy is import less export, and not import.</summary>
    public bool IsNet { get; private init; }

    /// <summary>What <see cref="ForPrediction"/> adds to the net load at all times, in kW.</summary>
    public double LiftKw { get; private init; }

    /// <summary>The meter with import or net load as its energy.</summary>
    public MeterLoad As(Quantity quantity) => this with { IsNet = quantity == Quantity.Net };

    /// <summary>
    /// Predictions and plans measure a response as a share of the load, which means nothing near zero. So they see net
    /// load lifted by twice the largest earlier export. The lift changes no reduction, and comes off the results.
    /// </summary>
    /// <param name="start">Of the event, in Unix seconds.</param>
    public MeterLoad ForPrediction(Quantity quantity, long start)
    {
        if (quantity != Quantity.Net)
        {
            return this;
        }

        var largestKw = 0.0;
        foreach (var reading in Before(start).Readings.Span)
        {
            largestKw = double.MaxNumber(largestKw, reading.ExportKwh * UnixTime.Hour / reading.Seconds);
        }

        return this with
        {
            IsNet = true,
            LiftKw = 2 * largestKw,
        };
    }

    /// <summary>Takes the lift off the energy of some intervals.</summary>
    public double[] WithoutLift(double[] kwh, Intervals intervals) =>
        Array.ConvertAll(kwh, value => value - (LiftKw * intervals.Seconds / UnixTime.Hour));

    /// <summary>
    /// The readings that ended by <paramref name="time"/>. Nothing later can be reached from the result.
    /// </summary>
    public MeterLoad Before(long time) => this with { Readings = Readings[..FirstEndingAfter(time)] };

    /// <summary>Why a period cannot be worked on at the meter's own interval; null if it can.</summary>
    public Note? Obstacle(Period period) =>
        period.Hours > Period.MostHours
            ? new Note("event-too-long", $"An event may last at most {Period.MostHours} hours.")
        : Readings.IsEmpty ? new Note("no-readings", "The meter has no import readings from before the event.")
        : IntervalsOf(period).Seconds > UnixTime.Hour
            ? new Note("interval-too-long", "The meter is read less often than hourly, which cannot show an event.")
        : null;

    /// <summary>
    /// The meter's own intervals that a period touches, going by the reading nearest to its start. There must be one.
    /// </summary>
    public Intervals IntervalsOf(Period period)
    {
        var nearest = Readings.Span[Math.Min(FirstEndingAfter(period.Start), Readings.Length - 1)];
        return nearest.Seconds < ShortestInterval
            ? Intervals.Covering(period, ShortestInterval, 0)
            : Intervals.Covering(period, nearest.Seconds, nearest.Start);
    }

    /// <summary>Whether the meter is in service from the start of a span to its end.</summary>
    public bool IsActiveThrough(Period span) => Meter.IsActiveAt(span.Start) && Meter.IsActiveAt(span.End - 1);

    /// <summary>The temperature at ascending instants; NaN where it is not known.</summary>
    public double[] Celsius(ReadOnlySpan<long> times) => Weather.For(Meter)[SeriesNames.Temperature].At(times);

    /// <summary>Whether any event on the meter overlaps a span of time.</summary>
    public bool IsCalled(long from, long to)
    {
        var low = 0;
        var high = _called.Count;
        while (low < high)
        {
            var middle = (low + high) / 2;
            (low, high) = _called[middle].End > from ? (low, middle) : (middle + 1, high);
        }

        return low < _called.Count && _called[low].Start < to;
    }

    /// <summary>The same, counting the events that it left after their start, to which it may have responded.</summary>
    public bool MayHaveResponded(long from, long to) =>
        IsCalled(from, to) || Array.Exists(_leftLate, left => left.Overlaps(from, to));

    /// <summary>A note if another event on the meter overlaps this one.</summary>
    public Note? Overlap(Period period) =>
        Array.Find(Events, other => other.Overlaps(period.Start, period.End) && Period.Of(other) != period) is { } found
            ? new Note(
                "overlapping-event",
                $"The meter is also called from {UnixTime.Format(found.Start)} to "
                    + $"{UnixTime.Format(found.End)}. The two events' effects cannot be told apart."
            )
            : null;

    /// <summary>Whether any reading in the intervals is an estimate.</summary>
    public bool HasEstimates(Intervals intervals)
    {
        var following = MemoryMarshal.ToEnumerable(Readings[FirstEndingAfter(intervals.Start)..]);
        return following.TakeWhile(reading => reading.Start < intervals.End).Any(reading => reading.IsEstimated);
    }

    /// <summary>The kWh of each interval; NaN where it was not read whole.</summary>
    public double[] Kwh(Intervals intervals)
    {
        var readings = Readings.Span;
        var kwh = new double[intervals.Count];
        var next = FirstEndingAfter(intervals.Start);
        for (var i = 0; i < kwh.Length; i++)
        {
            var interval = new Period(intervals.StartOf(i), intervals.StartOf(i + 1));
            long covered = 0;
            for (; next < readings.Length && readings[next].Start < interval.End; next++)
            {
                var reading = readings[next];
                var seconds = interval.SecondsWithin(reading.Start, reading.End);
                kwh[i] += seconds == reading.Seconds ? KwhOf(reading) : KwhOf(reading) * seconds / reading.Seconds;
                covered += seconds;
                if (reading.End > interval.End)
                {
                    break;
                }
            }

            kwh[i] = covered < intervals.Seconds ? double.NaN : kwh[i];
        }

        return kwh;
    }

    /// <summary>The kWh at the same times of the meter's clock, some days earlier.</summary>
    public double[] Kwh(Intervals intervals, int daysEarlier)
    {
        var moved = intervals with { Start = Earlier(intervals.Start, daysEarlier) };
        return Earlier(intervals.StartOf(intervals.Count - 1), daysEarlier) == moved.StartOf(moved.Count - 1)
            ? Kwh(moved)
            : AcrossClockChange(intervals, daysEarlier);
    }

    /// <summary>The instant at which the meter's clock showed the same time, some days earlier.</summary>
    public long Earlier(long time, int days)
    {
        var shift = (long)days * UnixTime.Day;
        var local = time + Calendar.OffsetSeconds(time) - shift;
        return local - Calendar.OffsetSeconds(local - Calendar.OffsetSeconds(time - shift));
    }

    /// <summary>The seconds since midnight by the meter's clock.</summary>
    public int TimeOfDay(long time) =>
        (int)((((time + Calendar.OffsetSeconds(time)) % UnixTime.Day) + UnixTime.Day) % UnixTime.Day);

    private double KwhOf(Reading reading) =>
        IsNet ? reading.NetKwh + (LiftKw * reading.Seconds / UnixTime.Hour) : reading.ImportKwh;

    private double[] AcrossClockChange(Intervals intervals, int daysEarlier) =>
        [
            .. Enumerable
                .Range(0, intervals.Count)
                .Select(i => Kwh(new Intervals(Earlier(intervals.StartOf(i), daysEarlier), intervals.Seconds, 1))[0]),
        ];

    private int FirstEndingAfter(long time)
    {
        var readings = Readings.Span;
        var low = 0;
        var high = readings.Length;
        while (low < high)
        {
            var middle = (low + high) / 2;
            (low, high) = readings[middle].End > time ? (low, middle) : (middle + 1, high);
        }

        return low;
    }
}
