using LoadForecast.Core.DemandResponse.Baselines;
using MathNet.Numerics.Distributions;

namespace LoadForecast.Core.DemandResponse.Programs;

/// <summary>What one meter did in an event, after it, and on a day without one.</summary>
/// <param name="ReboundKwh">The load above the baseline in the hours after; 0 where that is not known.</param>
/// <param name="Placebo">The same hours on the nearest earlier ordinary day, settled as if it had been called.</param>
internal sealed record EventEffect(EventResult Result, double ReboundKwh = 0, EventResult? Placebo = null)
{
    /// <param name="method">For the rebound and the placebo. It must serve at any time.</param>
    public static EventEffect Of(MeterLoad load, EventResult result, BaselineMethod method)
    {
        if (!result.IsMeasured)
        {
            return new(result, Placebo: result);
        }

        var intervals = result.Settlement!.Intervals;
        return new(result, Rebound.Kwh(load, intervals, method), PlaceboOf(load, result, intervals, method));
    }

    private static EventResult? PlaceboOf(MeterLoad load, EventResult result, Intervals during, BaselineMethod method)
    {
        if (DayBaseline.OrdinaryDays(load, during, DayRule.Default.LookbackDays).FirstOrDefault() is not { } day)
        {
            return null;
        }

        var start = load.Earlier(result.Period.Start, day.DaysEarlier);
        var pretended = new Period(start, start + result.Period.End - result.Period.Start);
        return result with { Period = pretended, Settlement = MeterSettlement.Of(load, pretended, method) };
    }
}

/// <summary>What a programme delivered and cost, beside what its rules would pay for nothing.</summary>
/// <param name="MarginKwh">Half of the reduction's 95% interval; NaN with fewer than two measured events.</param>
/// <param name="MeanKw">The reduction over the hours of the measured events.</param>
internal sealed record SeasonReport(
    int Events,
    int Meters,
    int Calls,
    int OptOuts,
    double ReductionKwh,
    double MarginKwh,
    double MeanKw,
    double ReboundKwh,
    decimal Cost,
    decimal PlaceboKwh,
    decimal PlaceboCost
)
{
    /// <param name="meters">Each meter's events.</param>
    public static SeasonReport Of(ProgramRules rules, IReadOnlyCollection<List<EventEffect>> meters)
    {
        var all = meters.SelectMany(effects => effects).ToList();
        var measured = all.Select(effect => effect.Result)
            .Where(result => result.IsMeasured)
            .GroupBy(result => result.EventId)
            .ToList();
        var totals = measured.ConvertAll(results =>
            (Kwh: (double)results.Sum(result => result.ReductionKwh), results.First().Period.Hours)
        );
        var placebos = meters
            .Select(effects => Payment.Of(rules, [.. effects.Select(effect => effect.Placebo).OfType<EventResult>()]))
            .ToList();
        var reduction = totals.Sum(total => total.Kwh);
        return new SeasonReport(
            all.DistinctBy(effect => effect.Result.EventId).Count(),
            meters.Count,
            all.Count,
            all.Count(effect => effect.Result.IsOptedOut),
            reduction,
            MarginOf(totals.ConvertAll(total => total.Kwh)),
            reduction / totals.Sum(total => total.Hours),
            all.Sum(effect => effect.ReboundKwh),
            meters.Sum(effects => Payment.Of(rules, effects.ConvertAll(effect => effect.Result)).Amount),
            placebos.Sum(payment => payment.ReductionKwh),
            placebos.Sum(payment => payment.Amount)
        );
    }

    /// <summary>Student's t on the events' totals, since the meters of one event share their luck.</summary>
    private static double MarginOf(List<double> eventKwh)
    {
        var count = eventKwh.Count;
        if (count < 2)
        {
            return double.NaN;
        }

        var mean = eventKwh.Average();
        var variance = eventKwh.Sum(kwh => Math.Pow(kwh - mean, 2)) / (count - 1);
        return StudentT.InvCDF(0, 1, count - 1, 0.975) * Math.Sqrt(count * variance);
    }
}
