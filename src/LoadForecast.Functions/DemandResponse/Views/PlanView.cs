using LoadForecast.Core.DemandResponse.Planning;
using LoadForecast.Functions.Api;

namespace LoadForecast.Functions.DemandResponse.Views;

internal sealed record PlannedPoint(
    DateTimeOffset Start,
    DateTimeOffset End,
    double? ExpectedKw,
    double? P10Kw,
    double? P90Kw,
    double? BaselineKwh,
    double? ReductionKwh
);

internal sealed record PlannedMeter(
    string MeterId,
    string Strategy,
    int PastEvents,
    double? ExpectedKw,
    double? ExpectedKwh
);

internal sealed record PlannedTarget(string MeterId, string Strategy);

/// <summary>A body that <c>POST events</c> takes as it is.</summary>
internal sealed record PlannedEvent(DateTimeOffset Start, DateTimeOffset End, IEnumerable<PlannedTarget> Targets);

/// <summary>The probability that a group passes its capacity on the day, without the plan and with it.</summary>
internal sealed record PlannedRisk(double CapacityKw, double Before, double Remaining);

/// <summary>A dispatch plan as the API shows it.</summary>
internal sealed class PlanView(PlanGoal goal, string baseline, DispatchPlan plan, string? eventId, PlannedRisk? risk)
{
    public DateTimeOffset Start => ApiJson.Time(goal.Period.Start);

    public DateTimeOffset End => ApiJson.Time(goal.Period.End);

    public double TargetKw => goal.TargetKw;

    public double Confidence => goal.Confidence;

    public string Baseline => baseline;

    public bool MeetsTarget => plan.MeetsTarget;

    public double? Probability => Figures.Of(plan.Chance);

    public double? FirmKw => Figures.Of(plan.FirmKw);

    public double? ShortfallKw => Figures.Of(plan.MeetsTarget ? 0 : goal.TargetKw - Math.Max(0, plan.FirmKw));

    public double? ExpectedKw => MeanKw(plan.ReductionKwh.Mean);

    public double? P10Kw => MeanKw(plan.ReductionKwh.P10);

    public double? P90Kw => MeanKw(plan.ReductionKwh.P90);

    public double? ExpectedKwh => Figures.Of(plan.ReductionKwh.Mean);

    public double? Correlation => Figures.Of(plan.Correlation);

    public IEnumerable<PlannedPoint> Points => Enumerable.Range(0, plan.ReductionKw.Length).Select(PointAt);

    public IEnumerable<PlannedMeter> Meters => plan.Offers.Select(MeterOf);

    public IEnumerable<UnestimatedView> Unestimated =>
        plan.Unestimated.Select(each => new UnestimatedView(each.MeterId, each.Reason.Code, each.Reason.Message));

    public PlannedEvent? Event =>
        plan.Offers.Count == 0
            ? null
            : new(Start, End, plan.Offers.Select(offer => new PlannedTarget(offer.MeterId, offer.Strategy)));

    public string? EventId => eventId;

    /// <summary>Null unless the plan keeps a group under its capacity.</summary>
    public PlannedRisk? Risk => risk;

    private double? MeanKw(double kwh) => Figures.Of(kwh / goal.Period.Hours);

    private PlannedPoint PointAt(int at)
    {
        var kw = plan.ReductionKw[at];
        return new PlannedPoint(
            ApiJson.Time(plan.Intervals.StartOf(at)),
            ApiJson.Time(plan.Intervals.StartOf(at + 1)),
            Figures.Of(kw.Mean),
            Figures.Of(kw.P10),
            Figures.Of(kw.P90),
            Figures.Of(plan.BaselineKwh[at]),
            Figures.Of(kw.Mean * plan.Hours[at])
        );
    }

    private PlannedMeter MeterOf(Offer offer)
    {
        var kwh = offer.MeanKw.Zip(plan.Hours, (kw, hours) => kw * hours).Sum();
        return new PlannedMeter(offer.MeterId, offer.Strategy, offer.PastEvents, MeanKw(kwh), Figures.Of(kwh));
    }
}
