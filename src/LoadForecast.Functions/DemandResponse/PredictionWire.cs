using LoadForecast.Core.DemandResponse;
using LoadForecast.Core.DemandResponse.Prediction;
using LoadForecast.Core.Series;
using LoadForecast.Functions.Http;
using LoadForecast.Storage.Context;

namespace LoadForecast.Functions.DemandResponse;

/// <summary>What meters are expected to use in an event, as the API gives it.</summary>
internal static class PredictionWire
{
    public static Wire.Reduction OfMeter(
        string meterId,
        Period period,
        string? strategy,
        PredictionQuery query,
        MeterPrediction made
    ) =>
        new()
        {
            MeterId = meterId,
            Start = ApiJson.Time(period.Start),
            End = ApiJson.Time(period.End),
            Strategy = strategy,
            Method = query.Method,
            PastEvents = made.PastEvents,
            Adjusted = made.Adjusted,
            Baseline = query.Baseline.Name,
            BaselineDays = made.BaselineDays,
            Notes = made.Notes.ToWire(),
            Points = PointsOf(made),
        };

    public static Wire.EventPrediction OfEvent(EventRecord called, PredictionQuery query, List<MeterOutcome> meters)
    {
        var kept = meters.Select(meter => meter.Prediction).OfType<KeptPrediction>().ToList();
        var total = PredictionTotal.Of(kept.ConvertAll(each => each.Prediction));
        var reduced = kept.Count == 0 ? double.NaN : total.Points.Sum(point => point.ReducedKwh);
        var baseline = kept.Count == 0 ? double.NaN : total.Points.Sum(point => point.BaselineKwh);
        var withPoints = meters.Count <= ResponseLimits.MetersWithPoints;
        var unestimated = meters.Where(meter => meter.Reason is not null);
        return new()
        {
            EventId = called.Id,
            Start = ApiJson.Time(called.Start),
            End = ApiJson.Time(called.End),
            Method = query.Method,
            Baseline = query.Baseline.Name,
            MadeAt = ApiJson.Time(kept.Max(each => (long?)each.MadeAt)),
            MadeBeforeStart = kept.Count > 0 && kept.TrueForAll(each => each.MadeAt < called.Start),
            Total = new()
            {
                BaselineKwh = Figures.Rounded(baseline),
                ReducedKwh = Figures.Rounded(reduced),
                ReductionKwh = Figures.Rounded(baseline - reduced),
            },
            Points = PointsOf(total.Intervals, total.Points),
            Meters = kept.ConvertAll(each => MeterOf(each, withPoints)),
            Unestimated = [.. unestimated.Select(meter => Unestimated(meter.MeterId, meter.Reason!))],
        };
    }

    public static Wire.UnestimatedMeter Unestimated(string meterId, Note reason) =>
        new()
        {
            MeterId = meterId,
            Code = reason.Code,
            Reason = reason.Message,
        };

    private static Wire.PredictedMeter MeterOf(KeptPrediction kept, bool withPoints)
    {
        var made = kept.Prediction;
        var baseline = made.BaselineKwh?.Sum();
        var reduced = made.ReducedKwh.Sum();
        return new()
        {
            MeterId = kept.MeterId,
            Strategy = kept.Strategy,
            PastEvents = made.PastEvents,
            Adjusted = made.Adjusted,
            BaselineKwh = Figures.Rounded(baseline),
            ReducedKwh = Figures.Rounded(reduced),
            ReductionKwh = Figures.Rounded(baseline - reduced),
            BaselineDays = made.BaselineDays,
            Notes = made.Notes.ToWire(),
            Points = withPoints ? PointsOf(made) : null,
        };
    }

    private static List<Wire.PredictedPoint> PointsOf(MeterPrediction made)
    {
        PredictedLoad LoadAt(int at) =>
            new(made.ReducedKwh[at], made.P10Kwh[at], made.P90Kwh[at], made.BaselineKwh?[at] ?? double.NaN);
        return PointsOf(made.Intervals, Enumerable.Range(0, made.ReducedKwh.Length).Select(LoadAt));
    }

    private static List<Wire.PredictedPoint> PointsOf(Intervals intervals, IEnumerable<PredictedLoad> loads)
    {
        Wire.PredictedPoint PointOf(PredictedLoad load, int at) =>
            new()
            {
                Start = ApiJson.Time(intervals.StartOf(at)),
                End = ApiJson.Time(intervals.StartOf(at + 1)),
                ReducedKwh = Figures.Rounded(load.ReducedKwh),
                P10Kwh = Figures.Rounded(load.P10Kwh),
                P90Kwh = Figures.Rounded(load.P90Kwh),
                BaselineKwh = Figures.Rounded(load.BaselineKwh),
                ReductionKwh = Figures.Rounded(load.BaselineKwh - load.ReducedKwh),
            };

        return [.. loads.Select(PointOf)];
    }
}
