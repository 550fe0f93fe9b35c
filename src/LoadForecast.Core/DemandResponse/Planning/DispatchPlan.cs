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

    /// <summary>
    /// For a programme, how often each meter has been called this season. Its meters are then one group, wherever they
    /// are in the network, and those called least are called first.
    /// </summary>
    public IReadOnlyDictionary<string, int>? CallsSoFar { get; init; }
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
    /// <summary>A plan that falls short must expect this share of what all meters together could give.</summary>
    private const double UsefulShare = 0.9;

    public static DispatchPlan For(PlanGoal goal, IReadOnlyList<(string MeterId, Answer<Candidate> Answer)> meters)
    {
        var responses = new AllowedResponses(goal, [.. meters.Select(meter => meter.Answer.Value).OfType<Candidate>()]);
        var errors = responses.Errors;
        var usable = new List<(Candidate Candidate, MeterResponse[] Responses)>();
        var unestimated = new List<(string, Note)>();
        foreach (var (id, answer) in meters)
        {
            var allowed = answer.IsRefused ? answer.Reason : responses.Of(answer.Value);
            if (allowed.IsRefused)
            {
                unestimated.Add((id, allowed.Reason));
            }
            else
            {
                usable.Add((answer.Value!, allowed.Value));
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
        var found = Choose(offers, portfolio, goal);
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

    /// <summary>Why the plan falls short of its target; null if it does not.</summary>
    public Note? Shortfall(PlanGoal goal)
    {
        if (MeetsTarget)
        {
            return null;
        }

        if (Offers.Count > 0)
        {
            return new Note(
                "target-out-of-reach",
                $"No choice of meters reaches {goal.TargetKw:0.###} kW at this confidence. The plan offers the most that can "
                    + $"usefully be had: {ReductionKwh.Mean / goal.Period.Hours:0.###} kW are expected, and {Math.Max(0, FirmKw):0.###} kW are firm."
            );
        }

        var reasons = Unestimated.GroupBy(meter => meter.Reason.Code).OrderByDescending(same => same.Count()).Take(3);
        var why = reasons.Select(same => $"For {same.Count()} of them: {same.First().Reason.Message}");
        return new Note(
            "no-meters",
            $"The plan calls none of its candidates. {string.Join(' ', why.DefaultIfEmpty("None is expected to lower its load."))}"
        );
    }

    /// <summary>Tries the meters that have been called least, and lets in others only while the target is not met.</summary>
    private static List<Offer> Choose(List<Offer[]> meters, Portfolio portfolio, PlanGoal goal)
    {
        int CallsOf(Offer[] meter) => goal.CallsSoFar?.GetValueOrDefault(meter[0].MeterId) ?? 0;

        foreach (var mostCalls in meters.Select(CallsOf).Distinct().Order().SkipLast(1))
        {
            var rested = meters.FindAll(meter => CallsOf(meter) <= mostCalls);
            if (MeanKw(MostExpected(rested)) < goal.TargetKw)
            {
                continue;
            }

            var fair = PlanSearch.Choose(rested, portfolio, goal.TargetKw);
            if (portfolio.Meets(goal.TargetKw))
            {
                return fair;
            }
        }

        // Out of reach, the firmest plan can be one steady home that gives next to nothing.
        var firmest = PlanSearch.Choose(meters, portfolio, goal.TargetKw);
        var most = MostExpected(meters);
        var isUseful = MeanKw(firmest) >= Math.Min(goal.TargetKw, UsefulShare * MeanKw(most));
        return portfolio.Meets(goal.TargetKw) || isUseful ? firmest : most;
    }

    private static double MeanKw(List<Offer> offers) => offers.Sum(offer => offer.MeanKw.Average());

    private static List<Offer> MostExpected(List<Offer[]> meters) =>
        [
            .. meters
                .Select(offers => offers.MaxBy(offer => offer.MeanKw.Sum())!)
                .Where(offer => offer.MeanKw.Sum() > 1e-6),
        ];
}
