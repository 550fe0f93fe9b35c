using LoadForecast.Core.DemandResponse;
using LoadForecast.Core.DemandResponse.Prediction;
using LoadForecast.Core.Series;
using LoadForecast.Functions.Api;
using LoadForecast.Storage.Context;

namespace LoadForecast.Functions.DemandResponse.Views;

/// <summary>The load that is expected in one interval of an event.</summary>
internal sealed record PredictedPoint(
    DateTimeOffset Start,
    DateTimeOffset End,
    double? ReducedKwh,
    double? P10Kwh,
    double? P90Kwh,
    double? BaselineKwh,
    double? ReductionKwh
)
{
    public static IEnumerable<PredictedPoint> Of(MeterPrediction made)
    {
        PredictedLoad LoadAt(int at) =>
            new(made.ReducedKwh[at], made.P10Kwh[at], made.P90Kwh[at], made.BaselineKwh?[at] ?? double.NaN);
        return Of(made.Intervals, Enumerable.Range(0, made.ReducedKwh.Length).Select(LoadAt));
    }

    public static IEnumerable<PredictedPoint> Of(Intervals intervals, IEnumerable<PredictedLoad> loads) =>
        loads.Select(
            (load, at) =>
                new PredictedPoint(
                    ApiJson.Time(intervals.StartOf(at)),
                    ApiJson.Time(intervals.StartOf(at + 1)),
                    Figures.Of(load.ReducedKwh),
                    Figures.Of(load.P10Kwh),
                    Figures.Of(load.P90Kwh),
                    Figures.Of(load.BaselineKwh),
                    Figures.Of(load.BaselineKwh - load.ReducedKwh)
                )
        );
}

/// <summary>What one meter would use if it were called.</summary>
internal sealed record ReductionView(
    string MeterId,
    DateTimeOffset Start,
    DateTimeOffset End,
    string? Strategy,
    string Method,
    int PastEvents,
    bool Adjusted,
    string Baseline,
    DateOnly[] BaselineDays,
    Note[] Notes,
    IEnumerable<PredictedPoint> Points
)
{
    public static ReductionView Of(
        string meterId,
        Period period,
        string? strategy,
        PredictionQuery query,
        MeterPrediction made
    ) =>
        new(
            meterId,
            ApiJson.Time(period.Start),
            ApiJson.Time(period.End),
            strategy,
            query.Method,
            made.PastEvents,
            made.Adjusted,
            query.Baseline.Name,
            made.BaselineDays,
            made.Notes,
            PredictedPoint.Of(made)
        );
}

internal sealed record PredictedTotalView(double? BaselineKwh, double? ReducedKwh, double? ReductionKwh);

internal sealed record PredictedMeterView(
    string MeterId,
    string Strategy,
    int PastEvents,
    bool Adjusted,
    double? BaselineKwh,
    double? ReducedKwh,
    double? ReductionKwh,
    DateOnly[] BaselineDays,
    Note[] Notes,
    IEnumerable<PredictedPoint>? Points
)
{
    public static PredictedMeterView Of(KeptPrediction kept, bool withPoints)
    {
        var made = kept.Prediction;
        var baseline = made.BaselineKwh?.Sum();
        var reduced = made.ReducedKwh.Sum();
        return new(
            kept.MeterId,
            kept.Strategy,
            made.PastEvents,
            made.Adjusted,
            Figures.Of(baseline),
            Figures.Of(reduced),
            Figures.Of(baseline - reduced),
            made.BaselineDays,
            made.Notes,
            withPoints ? PredictedPoint.Of(made) : null
        );
    }
}

/// <summary>What all of an event's meters are expected to use.</summary>
internal sealed record PredictionView(
    string EventId,
    DateTimeOffset Start,
    DateTimeOffset End,
    string Method,
    string Baseline,
    DateTimeOffset? MadeAt,
    bool MadeBeforeStart,
    PredictedTotalView Total,
    IEnumerable<PredictedPoint> Points,
    IEnumerable<PredictedMeterView> Meters,
    IEnumerable<UnestimatedView> Unestimated
)
{
    public static PredictionView Of(EventRecord called, PredictionQuery query, List<MeterOutcome> meters)
    {
        var kept = meters.Select(meter => meter.Prediction).OfType<KeptPrediction>().ToList();
        var total = PredictionTotal.Of(kept.ConvertAll(each => each.Prediction));
        var reduced = kept.Count == 0 ? double.NaN : total.Points.Sum(point => point.ReducedKwh);
        var baseline = kept.Count == 0 ? double.NaN : total.Points.Sum(point => point.BaselineKwh);
        var withPoints = meters.Count <= ResponseLimits.MetersWithPoints;
        var unestimated = meters.Where(meter => meter.Reason is not null);
        return new PredictionView(
            called.Id,
            ApiJson.Time(called.Start),
            ApiJson.Time(called.End),
            query.Method,
            query.Baseline.Name,
            MadeAt: ApiJson.Time(kept.Max(each => (long?)each.MadeAt)),
            MadeBeforeStart: kept.Count > 0 && kept.TrueForAll(each => each.MadeAt < called.Start),
            new PredictedTotalView(Figures.Of(baseline), Figures.Of(reduced), Figures.Of(baseline - reduced)),
            PredictedPoint.Of(total.Intervals, total.Points),
            kept.Select(each => PredictedMeterView.Of(each, withPoints)),
            unestimated.Select(meter => new UnestimatedView(meter.MeterId, meter.Reason!.Code, meter.Reason.Message))
        );
    }
}
