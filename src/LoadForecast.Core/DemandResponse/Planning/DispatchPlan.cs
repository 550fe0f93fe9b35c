using LoadForecast.Core.Series;

namespace LoadForecast.Core.DemandResponse.Planning;

/// <param name="Strategies">Those that may be used; null for any.</param>
/// <param name="Borrow">
/// Whether a meter may be given a strategy that only others of its group have been measured under.
/// </param>
internal sealed record PlanGoal(
    Period Period,
    double TargetKw,
    double Confidence = PlanGoal.DefaultConfidence,
    IReadOnlyCollection<string>? Strategies = null,
    bool Borrow = false
)
{
    public const double DefaultConfidence = 0.9;
}

/// <summary>An expected value, and the range that holds it eight times in ten.</summary>
internal readonly record struct Expected(double Mean, double P10, double P90)
{
    private const double Normal90 = 1.2815515655446004;

    public static Expected Normal(double mean, double spread) =>
        new(mean, mean - (Normal90 * spread), mean + (Normal90 * spread));
}

/// <summary>Whom to call, and what they will take off.</summary>
/// <param name="Offers">Largest first.</param>
/// <param name="Hours">Of each interval, those that lie in the event. Power is the mean over them.</param>
/// <param name="FirmKw">
/// The reduction that is reached in every interval, at the confidence asked for. Negative where the errors outweigh the
/// response.
/// </param>
/// <param name="Chance">That the target is reached in every interval.</param>
internal sealed record DispatchPlan(
    List<Offer> Offers,
    Intervals Intervals,
    double[] Hours,
    Expected[] ReductionKw,
    Expected ReductionKwh,
    double[] BaselineKwh,
    double FirmKw,
    double Chance,
    bool MeetsTarget,
    double Correlation,
    List<(string MeterId, Note Reason)> Unestimated
)
{
    private static readonly Note Called = new("already-called", "The meter is already in an event at that time.");
    private static readonly Note NeverMeasured = new(
        "no-past-events",
        "The meter has no past event with both its readings and a baseline. Call a trial event, or set "
            + "'borrow' to use its group's response."
    );
    private static readonly Note Untried = new(
        "strategy-untried",
        "The meter has not been measured under any of the allowed strategies. Call a trial event, or set "
            + "'borrow' to use its group's response."
    );

    public static DispatchPlan For(PlanGoal goal, IReadOnlyList<(string MeterId, Answer<Candidate> Answer)> meters)
    {
        var candidates = meters.Select(meter => meter.Answer.Value).OfType<Candidate>().ToList();
        var groups = candidates
            .GroupBy(candidate => candidate.Meter.Group ?? "")
            .ToDictionary(group => group.Key, group => GroupResponse.Of(group.SelectMany(each => each.Responses)));
        var errors =
            groups.Count == 1
                ? groups.Values.First().Errors
                : ErrorModel.Of([.. candidates.SelectMany(each => each.Responses)]);
        var usable = new List<(Candidate Candidate, MeterResponse[] Responses)>();
        var unestimated = new List<(string, Note)>();
        foreach (var (id, answer) in meters)
        {
            if (
                answer.Value is { IsCalled: false } candidate
                && Allowed(goal, candidate, groups[candidate.Meter.Group ?? ""]) is [_, ..] responses
            )
            {
                usable.Add((candidate, responses));
            }
            else
            {
                unestimated.Add(
                    (
                        id,
                        answer.Reason
                            ?? (
                                answer.Value!.IsCalled ? Called
                                : NoImport.In(answer.Value.BaselineKwh) ? NoImport.Note
                                : answer.Value.Responses.Length == 0 ? NeverMeasured
                                : Untried
                            )
                    )
                );
            }
        }

        if (usable.Count == 0)
        {
            return new DispatchPlan([], default, [], [], default, [], 0, 0, false, errors.Correlation, unestimated);
        }

        var intervals = Intervals.Coarsest(usable.Select(each => each.Candidate.Intervals));
        double[] hours = [.. Enumerable.Range(0, intervals.Count).Select(i => intervals.HoursIn(goal.Period, i))];
        double[] Kw(Candidate meter, double[] kwh) =>
            [.. meter.Intervals.Onto(intervals, kwh).Select((energy, i) => energy / hours[i])];
        var offers = usable
            .Select(each =>
                Array.ConvertAll(each.Responses, response => new Offer(
                    each.Candidate.Meter.Id,
                    response.Strategy!,
                    response.Events,
                    Kw(each.Candidate, response.ReductionKwh(each.Candidate.BaselineKwh, each.Candidate.Cover)),
                    Kw(each.Candidate, response.SpreadKwh(each.Candidate.BaselineKwh))
                ))
            )
            .ToList();

        var portfolio = new Portfolio(intervals.Count, errors, goal.Confidence);
        var found = PlanSearch.Choose(offers, portfolio, goal.TargetKw) is [_, ..] firm ? firm : MostExpected(offers);
        List<Offer> chosen = [.. found.OrderByDescending(offer => offer.MeanKw.Sum())];
        portfolio.Holding(chosen);
        var baselines = usable
            .Select(each => each.Candidate)
            .IntersectBy(chosen.Select(offer => offer.MeterId), meter => meter.Meter.Id)
            .Select(meter => meter.Intervals.Onto(intervals, meter.MeteredBaselineKwh))
            .ToList();
        return new DispatchPlan(
            chosen,
            intervals,
            hours,
            [.. portfolio.MeanKw.Select((kw, i) => Expected.Normal(kw, portfolio.SpreadKw(i)))],
            Expected.Normal(portfolio.MeanKw.Zip(hours, (kw, length) => kw * length).Sum(), portfolio.SpreadKwh(hours)),
            [.. hours.Select((_, i) => baselines.Sum(baseline => baseline[i]))],
            portfolio.FirmKw(),
            portfolio.Chance(goal.TargetKw),
            portfolio.Meets(goal.TargetKw),
            errors.Correlation,
            unestimated
        );
    }

    /// <summary>The best that can be done where nothing can be promised, as with a few noisy homes.</summary>
    private static IEnumerable<Offer> MostExpected(List<Offer[]> meters) =>
        meters.Select(offers => offers.MaxBy(offer => offer.MeanKw.Sum())!).Where(offer => offer.MeanKw.Sum() > 1e-6);

    private static MeterResponse[] Allowed(PlanGoal goal, Candidate candidate, GroupResponse group)
    {
        var untried = goal.Borrow ? group.Strategies.Except(candidate.Responses.Select(own => own.Strategy)) : [];
        return
        [
            .. candidate
                .Responses.Select(group.Shrink)
                .Concat(untried.Select(strategy => group.Borrow(strategy)!))
                .Where(response => goal.Strategies?.Contains(response.Strategy) != false),
        ];
    }
}
