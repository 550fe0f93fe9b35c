using LoadForecast.Core.Models;
using LoadForecast.Core.Network.Risk;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.DemandResponse.Planning;

/// <summary>When, and by how much, a group's load must be reduced to stay under its capacity on a day.</summary>
internal sealed class CapacityGoal
{
    private readonly ForecastDay _day;

    /// <summary>The load above the capacity, by path and then by hour; negative where there is room.</summary>
    private readonly double[][] _excessKw;

    /// <summary>
    /// The window is the shortest that leaves at most half of the accepted risk outside it, or else the best of the longest
    /// that are allowed.
    /// </summary>
    /// <param name="confidence">That no hour of the day passes the capacity.</param>
    /// <param name="isAllowed">Whether an event may be called for a time. It must allow some hour of the day.</param>
    public CapacityGoal(ForecastDay day, double capacityKw, double confidence, Func<Period, bool>? isAllowed = null)
    {
        _day = day;
        CapacityKw = capacityKw;
        _excessKw = Array.ConvertAll(day.Paths(), path => Array.ConvertAll(path, kw => kw - capacityKw));
        RiskBefore = RiskOutside(0..0);

        var accepted = 1 - confidence;
        var window = BestWindow(accepted / 2, isAllowed ?? (_ => true));
        Period = PeriodOf(window);
        LeavesRiskOutside = RiskOutside(window) > accepted / 2;

        // A path that overloads outside the window does so whatever is taken off within it.
        double NeedOf(double[] path) =>
            !LeavesRiskOutside && OverloadsOutside(path, window) ? double.PositiveInfinity : path[window].Max();
        var givenUp = (LeavesRiskOutside ? accepted / 2 : accepted) * LoadPaths.Count;
        TargetKw = Math.Max(0, _excessKw.Select(NeedOf).OrderDescending().ElementAt((int)(givenUp + 1e-9)));
    }

    public double CapacityKw { get; }

    public Period Period { get; }

    /// <summary>To be taken off in every hour of the window; 0 where the risk is low enough as it is.</summary>
    public double TargetKw { get; }

    /// <summary>No allowed window covers the hours at risk.</summary>
    public bool LeavesRiskOutside { get; }

    /// <summary>The probability of an overload without an event.</summary>
    public double RiskBefore { get; }

    /// <summary>
    /// The probability of an overload with a plan, whose own errors are taken as independent of the load's.
    /// </summary>
    /// <param name="reboundShare">The share of the reduction that comes back in the hours after the event.</param>
    public double RiskAfter(DispatchPlan plan, double reboundShare = 0)
    {
        if (plan.Offers.Count == 0)
        {
            return RiskBefore;
        }

        var hours = new Intervals(_day.Start, UnixTime.Hour, _day.Hours.Length);
        double[] HourlyKw(Func<Expected, double> kwOf) =>
            plan.Intervals.Onto(hours, [.. plan.ReductionKw.Zip(plan.Hours, (kw, length) => kwOf(kw) * length)]);
        var meanKw = HourlyKw(kw => kw.Mean);
        var spreadKw = HourlyKw(kw => (kw.P90 - kw.Mean) / Estimate.NormalReach);

        var after = new Period(Period.End, Period.End + (Rebound.Hours * UnixTime.Hour));
        var reboundKw = reboundShare * plan.ReductionKwh.Mean / Rebound.Hours;
        for (var hour = 0; hour < hours.Count; hour++)
        {
            meanKw[hour] -= reboundKw * hours.ShareIn(after, hour);
        }

        bool Overloads(double[] excessKw, double draw) =>
            excessKw.Where((kw, hour) => kw > meanKw[hour] + (draw * spreadKw[hour])).Any();
        return (double)_excessKw.Zip(LoadPaths.SpareDraws, Overloads).Count(overloads => overloads) / LoadPaths.Count;
    }

    private static bool OverloadsOutside(double[] excessKw, Range window) =>
        excessKw.AsSpan(..window.Start).ContainsAnyExceptInRange(double.NegativeInfinity, 0)
        || excessKw.AsSpan(window.End..).ContainsAnyExceptInRange(double.NegativeInfinity, 0);

    private double RiskOutside(Range window) =>
        (double)_excessKw.Count(path => OverloadsOutside(path, window)) / LoadPaths.Count;

    private Period PeriodOf(Range window) => new(_day.StartOf(window.Start.Value), _day.StartOf(window.End.Value));

    /// <summary>Of those that are as short, the one that leaves the least, and then the one with the most load.</summary>
    private Range BestWindow(double mostRiskOutside, Func<Period, bool> isAllowed)
    {
        var hours = _day.Hours.Length;
        var best = 0..0;
        for (var length = 1; length <= hours; length++)
        {
            var windows = Enumerable
                .Range(0, hours - length + 1)
                .Select(first => first..(first + length))
                .Where(window => isAllowed(PeriodOf(window)))
                .ToList();
            if (windows.Count == 0)
            {
                break;
            }

            best = windows.MinBy(window => (RiskOutside(window), -_day.Hours[window].Sum(hour => hour.Mean)));
            if (RiskOutside(best) <= mostRiskOutside)
            {
                break;
            }
        }

        return best;
    }
}
