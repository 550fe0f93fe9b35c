using LoadForecast.Core.DemandResponse;
using LoadForecast.Core.DemandResponse.Baselines;
using LoadForecast.Functions.Http;
using LoadForecast.Storage.Context;
using Riok.Mapperly.Abstractions;

namespace LoadForecast.Functions.DemandResponse;

/// <summary>What an event's meters did, as the API gives it.</summary>
[Mapper]
internal static partial class SettlementWire
{
    public static Wire.EventSettlement Of(EventRecord called, BaselineQuery baseline, List<MeterOutcome> meters)
    {
        var total = Settlement.Of(meters.ConvertAll(meter => meter.Settlement!));
        var withPoints = meters.Count <= ResponseLimits.MetersWithPoints;
        return new()
        {
            EventId = called.Id,
            Start = ApiJson.Time(called.Start),
            End = ApiJson.Time(called.End),
            Baseline = baseline.Name,
            Rule = DayRule.Presets.ContainsKey(baseline.Name) ? RuleOf(baseline.Rule) : null,
            Provisional = total.IsProvisional,
            Total = TotalOf(total.Total),
            Points = PointsOf(total.Intervals, total.Points, at => total.Counted[at]),
            Meters = meters.ConvertAll(meter => MeterOf(meter, withPoints)),
        };
    }

    public static List<Wire.SettledPoint> PointsOf(MeterSettlement meter) =>
        PointsOf(meter.Intervals, meter.Points, at => meter.Points[at].IsWhole ? 1 : 0);

    private static partial Wire.BaselineRule RuleOf(DayRule rule);

    [UserMapping]
    private static string NameOf(Adjustment adjustment) => WireNames.Of(adjustment);

    private static Wire.SettledTotal TotalOf(Settled kwh) =>
        new()
        {
            BaselineKwh = Figures.Rounded(kwh.BaselineKwh),
            ActualKwh = Figures.Rounded(kwh.ActualKwh),
            ReductionKwh = Figures.Rounded(kwh.ReductionKwh),
        };

    private static Wire.SettledMeter MeterOf(MeterOutcome outcome, bool withPoints)
    {
        var meter = outcome.Settlement!;
        var total = TotalOf(meter.Total);
        return new()
        {
            MeterId = meter.MeterId,
            Strategy = outcome.Strategy,
            Provisional = meter.IsProvisional,
            BaselineKwh = total.BaselineKwh,
            ActualKwh = total.ActualKwh,
            ReductionKwh = total.ReductionKwh,
            Adjustment = Figures.Rounded(meter.Baseline?.Adjustment),
            BaselineDays = meter.Baseline?.Days ?? [],
            ControlMeters = meter.Baseline?.Meters ?? [],
            Notes = meter.Notes.ToWire(),
            Points = withPoints ? PointsOf(meter) : null,
        };
    }

    private static List<Wire.SettledPoint> PointsOf(Intervals intervals, Settled[] points, Func<int, int> countedAt)
    {
        Wire.SettledPoint PointOf(Settled point, int at) =>
            new()
            {
                Start = ApiJson.Time(intervals.StartOf(at)),
                End = ApiJson.Time(intervals.StartOf(at + 1)),
                BaselineKwh = Figures.Rounded(point.BaselineKwh),
                ActualKwh = Figures.Rounded(point.ActualKwh),
                ReductionKwh = Figures.Rounded(point.ReductionKwh),
                MetersCounted = countedAt(at),
            };

        return [.. points.Select(PointOf)];
    }
}
