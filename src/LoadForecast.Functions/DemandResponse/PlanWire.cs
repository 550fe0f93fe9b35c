using LoadForecast.Core.DemandResponse;
using LoadForecast.Core.DemandResponse.Planning;
using LoadForecast.Functions.Http;

namespace LoadForecast.Functions.DemandResponse;

/// <summary>A dispatch plan as the API gives it.</summary>
internal static class PlanWire
{
    public static Wire.DispatchPlan Of(
        PlanGoal goal,
        string baseline,
        DispatchPlan plan,
        DateTimeOffset now,
        string? program
    )
    {
        double MeanKw(double kwh) => Figures.Rounded(kwh / goal.Period.Hours);

        Wire.PlannedMeter MeterOf(Offer offer)
        {
            var kwh = offer.MeanKw.Zip(plan.Hours, (kw, hours) => kw * hours).Sum();
            return new()
            {
                MeterId = offer.MeterId,
                Strategy = offer.Strategy,
                PastEvents = offer.PastEvents,
                ExpectedKw = MeanKw(kwh),
                ExpectedKwh = Figures.Rounded(kwh),
            };
        }

        return new()
        {
            Start = ApiJson.Time(goal.Period.Start),
            End = ApiJson.Time(goal.Period.End),
            TargetKw = goal.TargetKw,
            Confidence = goal.Confidence,
            Baseline = baseline,
            MeetsTarget = plan.MeetsTarget,
            Probability = Figures.Rounded(plan.Chance),
            FirmKw = Figures.Rounded(plan.FirmKw),
            ShortfallKw = Figures.Rounded(plan.MeetsTarget ? 0 : goal.TargetKw - Math.Max(0, plan.FirmKw)),
            ExpectedKw = MeanKw(plan.ReductionKwh.Mean),
            P10Kw = MeanKw(plan.ReductionKwh.P10),
            P90Kw = MeanKw(plan.ReductionKwh.P90),
            ExpectedKwh = Figures.Rounded(plan.ReductionKwh.Mean),
            Correlation = Figures.Rounded(plan.Correlation),
            Points = [.. Enumerable.Range(0, plan.ReductionKw.Length).Select(at => PointOf(plan, at))],
            Meters = [.. plan.Offers.Select(MeterOf)],
            Unestimated = [.. plan.Unestimated.Select(each => PredictionWire.Unestimated(each.MeterId, each.Reason))],
            Event =
                plan.Offers.Count == 0 ? null : EventOf(goal.Period, plan) with { PlannedAt = now, Program = program },
        };
    }

    private static Wire.NewEvent EventOf(Period period, DispatchPlan plan) =>
        new()
        {
            Start = ApiJson.Time(period.Start),
            End = ApiJson.Time(period.End),
            Targets =
            [
                .. plan.Offers.Select(offer => new Wire.EventTarget
                {
                    MeterId = offer.MeterId,
                    Strategy = offer.Strategy,
                }),
            ],
        };

    private static Wire.PlannedPoint PointOf(DispatchPlan plan, int at)
    {
        var kw = plan.ReductionKw[at];
        return new()
        {
            Start = ApiJson.Time(plan.Intervals.StartOf(at)),
            End = ApiJson.Time(plan.Intervals.StartOf(at + 1)),
            ExpectedKw = Figures.Rounded(kw.Mean),
            P10Kw = Figures.Rounded(kw.P10),
            P90Kw = Figures.Rounded(kw.P90),
            BaselineKwh = Figures.Rounded(plan.BaselineKwh[at]),
            ReductionKwh = Figures.Rounded(kw.Mean * plan.Hours[at]),
        };
    }
}
