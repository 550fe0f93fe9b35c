using LoadForecast.Core.DemandResponse.Baselines;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.DemandResponse;

/// <summary>Baseline and actual energy; NaN is not known.</summary>
internal readonly record struct Settled(double BaselineKwh, double ActualKwh)
{
    /// <summary>Negative where more was used than the baseline.</summary>
    public double ReductionKwh => BaselineKwh - ActualKwh;

    public bool IsWhole => !double.IsNaN(ReductionKwh);

    /// <summary>
    /// Adds up the parts that have both figures, so that a missing reading never counts as a reduction. With no such
    /// part, each figure is summed alone.
    /// </summary>
    public static Settled Sum(IReadOnlyCollection<Settled> parts)
    {
        var counted = parts.Any(part => part.IsWhole) ? [.. parts.Where(part => part.IsWhole)] : parts;
        var sum = new Settled(
            Known(counted.Select(part => part.BaselineKwh)),
            Known(counted.Select(part => part.ActualKwh))
        );
        return sum.IsWhole && !counted.First().IsWhole ? sum with { BaselineKwh = double.NaN } : sum;

        static double Known(IEnumerable<double> kwh) => kwh.Where(double.IsFinite).DefaultIfEmpty(double.NaN).Sum();
    }
}

/// <summary>What one meter did in an event.</summary>
/// <param name="Points">
/// One for each of <paramref name="Intervals"/>; none where the meter's readings cannot show the event.
/// </param>
/// <param name="IsProvisional">True while readings that bear on it are missing, or are estimates.</param>
internal sealed record MeterSettlement(
    string MeterId,
    Intervals Intervals,
    Settled[] Points,
    Baseline? Baseline,
    bool IsProvisional,
    Note[] Notes
)
{
    private static readonly Note Estimated = new(
        "readings-estimated",
        "Some of the event's readings are estimates, or were spread over a gap in a register. They count until real ones come."
    );

    private static readonly Note PartialInterval = new(
        "partial-interval",
        "The event starts or ends inside an interval of the meter, which is settled whole."
    );

    public Settled Total => Settled.Sum(Points);

    /// <summary>Whether some interval is credited to the event, and has both a reading and a baseline.</summary>
    public bool IsMeasured { get; init; }

    /// <param name="eventId">Tells the event from others of the same period; null if it is not stored.</param>
    public static MeterSettlement Of(MeterLoad load, Period period, BaselineMethod method, string? eventId = null)
    {
        if (load.Obstacle(period) is { } obstacle)
        {
            var isAwaited = load.Readings.IsEmpty && load.IsActiveThrough(period);
            return new MeterSettlement(load.Meter.Id, default, [], null, isAwaited, [obstacle]);
        }

        var intervals = load.IntervalsOf(period);
        var credit = new Credit(load, period, eventId, intervals);
        var actual = load.Kwh(intervals);
        var baseline = method(load, intervals);
        Settled PointAt(double kwh, int at) =>
            credit.Counts(at) ? new(baseline.Value?.Kwh[at] ?? double.NaN, kwh) : default;

        Settled[] points = [.. actual.Select(PointAt)];
        var missing = points.Count(point => double.IsNaN(point.ActualKwh));
        var isEstimated = credit.CountsAny && load.HasEstimates(intervals);
        var awaitsBaseline = baseline.Value?.IsProvisional == true || baseline.Reason?.Code == "controls-unread";
        var hasNoImport = !load.IsNet && baseline.Value is { } usual && NoImport.In(usual.Kwh) && NoImport.In(actual);
        Note?[] notes =
        [
            missing > 0 ? Missing(missing, actual.Length) : null,
            isEstimated ? Estimated : null,
            intervals.Start < period.Start || intervals.End > period.End ? PartialInterval : null,
            hasNoImport ? NoImport.Note : null,
            .. credit.Notes(),
            load.Overlap(period),
            baseline.Reason,
            .. baseline.Value?.Notes ?? [],
        ];
        var isProvisional = missing > 0 || isEstimated || (awaitsBaseline && credit.CountsAny);
        return new MeterSettlement(
            load.Meter.Id,
            intervals,
            points,
            baseline.Value,
            isProvisional,
            [.. notes.OfType<Note>()]
        )
        {
            IsMeasured = points.Where((point, at) => point.IsWhole && credit.Counts(at)).Any(),
        };
    }

    private static Note Missing(int missing, int all) =>
        new("readings-missing", $"{missing} of the event's {all} intervals have not been read, and count for nothing.");
}

/// <summary>What some meters did together in an event.</summary>
/// <param name="Counted">For each interval, the meters that have both a baseline and a reading.</param>
internal sealed record Settlement(
    Settled Total,
    Intervals Intervals,
    Settled[] Points,
    int[] Counted,
    bool IsProvisional
)
{
    public static Settlement Of(IReadOnlyList<MeterSettlement> meters)
    {
        var intervals = Intervals.Coarsest(meters.Select(meter => meter.Intervals));
        var aligned = meters
            .Where(meter => meter.Points.Length > 0)
            .Select(meter =>
                (
                    Baseline: meter.Intervals.Onto(
                        intervals,
                        Array.ConvertAll(meter.Points, point => point.BaselineKwh)
                    ),
                    Actual: meter.Intervals.Onto(intervals, Array.ConvertAll(meter.Points, point => point.ActualKwh))
                )
            )
            .ToList();
        var parts = Enumerable
            .Range(0, intervals.Count)
            .Select(i => aligned.ConvertAll(meter => new Settled(meter.Baseline[i], meter.Actual[i])))
            .ToList();
        return new Settlement(
            Settled.Sum([.. meters.Select(meter => meter.Total)]),
            intervals,
            [.. parts.Select(Settled.Sum)],
            [.. parts.Select(each => each.Count(part => part.IsWhole))],
            meters.Any(meter => meter.IsProvisional)
        );
    }
}
