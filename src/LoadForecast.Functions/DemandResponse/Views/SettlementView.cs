using LoadForecast.Core.DemandResponse;
using LoadForecast.Core.DemandResponse.Baselines;
using LoadForecast.Core.Series;
using LoadForecast.Functions.Api;
using LoadForecast.Storage.Context;

namespace LoadForecast.Functions.DemandResponse.Views;

/// <param name="MetersCounted">Those that have both a baseline and a reading in the interval.</param>
internal sealed record SettledPoint(
    DateTimeOffset Start,
    DateTimeOffset End,
    double? BaselineKwh,
    double? ActualKwh,
    double? ReductionKwh,
    int MetersCounted
)
{
    public static IEnumerable<SettledPoint> Of(Intervals intervals, Settled[] points, Func<int, int> countedAt) =>
        points.Select(
            (point, at) =>
                new SettledPoint(
                    ApiJson.Time(intervals.StartOf(at)),
                    ApiJson.Time(intervals.StartOf(at + 1)),
                    Figures.Of(point.BaselineKwh),
                    Figures.Of(point.ActualKwh),
                    Figures.Of(point.ReductionKwh),
                    countedAt(at)
                )
        );
}

internal sealed record SettledTotalView(double? BaselineKwh, double? ActualKwh, double? ReductionKwh)
{
    public static SettledTotalView Of(Settled kwh) =>
        new(Figures.Of(kwh.BaselineKwh), Figures.Of(kwh.ActualKwh), Figures.Of(kwh.ReductionKwh));
}

internal sealed record SettledMeterView(
    string MeterId,
    string Strategy,
    bool Provisional,
    double? BaselineKwh,
    double? ActualKwh,
    double? ReductionKwh,
    double? Adjustment,
    DateOnly[] BaselineDays,
    string[] ControlMeters,
    Note[] Notes,
    IEnumerable<SettledPoint>? Points
)
{
    public static SettledMeterView Of(MeterOutcome outcome, bool withPoints)
    {
        var meter = outcome.Settlement!;
        var total = SettledTotalView.Of(meter.Total);
        var points = SettledPoint.Of(meter.Intervals, meter.Points, at => meter.Points[at].IsWhole ? 1 : 0);
        return new(
            meter.MeterId,
            outcome.Strategy,
            meter.IsProvisional,
            total.BaselineKwh,
            total.ActualKwh,
            total.ReductionKwh,
            Figures.Of(meter.Baseline?.Adjustment),
            meter.Baseline?.Days ?? [],
            meter.Baseline?.Meters ?? [],
            meter.Notes,
            withPoints ? points : null
        );
    }
}

/// <summary>What an event's meters did.</summary>
/// <param name="Rule">Null for a baseline that is not made from like days.</param>
internal sealed record SettlementView(
    string EventId,
    DateTimeOffset Start,
    DateTimeOffset End,
    string Baseline,
    DayRule? Rule,
    bool Provisional,
    SettledTotalView Total,
    IEnumerable<SettledPoint> Points,
    IEnumerable<SettledMeterView> Meters
)
{
    public static SettlementView Of(EventRecord called, BaselineQuery baseline, List<MeterOutcome> meters)
    {
        var total = Settlement.Of(meters.ConvertAll(meter => meter.Settlement!));
        var withPoints = meters.Count <= ResponseLimits.MetersWithPoints;
        return new SettlementView(
            called.Id,
            ApiJson.Time(called.Start),
            ApiJson.Time(called.End),
            baseline.Name,
            DayRule.Presets.ContainsKey(baseline.Name) ? baseline.Rule : null,
            total.IsProvisional,
            SettledTotalView.Of(total.Total),
            SettledPoint.Of(total.Intervals, total.Points, at => total.Counted[at]),
            meters.Select(meter => SettledMeterView.Of(meter, withPoints))
        );
    }
}
