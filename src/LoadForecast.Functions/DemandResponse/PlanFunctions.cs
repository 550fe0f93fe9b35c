using LoadForecast.Core.DemandResponse;
using LoadForecast.Core.DemandResponse.Planning;
using LoadForecast.Core.Series;
using LoadForecast.Functions.Access;
using LoadForecast.Functions.Api;
using LoadForecast.Storage.Access;
using LoadForecast.Storage.Context;
using LoadForecast.Storage.Meters;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;

namespace LoadForecast.Functions.DemandResponse;

/// <summary>Which meters to call, under which strategy, to reach a target. A plan is not stored.</summary>
internal sealed class PlanFunctions(Gate gate, EventBook book, LoadReader reader)
{
    private static readonly Note Unknown = new("meter-not-found", "There is no such meter.");

    [Function(nameof(CreateDispatchPlan))]
    public Task<IResult> CreateDispatchPlan(
        [HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = "dispatch-plans")] HttpRequest request
    ) => gate.RunAsync(request, Scope.Operate, async call =>
        {
            var body = await call.BodyAsync<PlanRequest>();
            var (goal, baseline) = (body.CheckedGoal(), BaselineQuery.Ahead(body.Baseline, ApiException.BadBody));
            var plan = DispatchPlan.For(goal, await CandidatesAsync(call, body, goal.Period, baseline));
            var created =
                body.CreateEvent && plan.Offers.Count > 0
                    ? await book.CreateAsync(
                        call,
                        goal.Period,
                        [.. plan.Offers.Select(offer => new EventTarget(offer.Strategy, offer.MeterId))]
                    )
                    : null;
            return ApiJson.Reply(View(goal, baseline.Name, plan, created?.Id));
        });

    private static object View(PlanGoal goal, string baseline, DispatchPlan plan, string? eventId)
    {
        var (start, end, hours) = (ApiJson.Time(goal.Period.Start), ApiJson.Time(goal.Period.End), goal.Period.Hours);
        double Kwh(Offer offer) => offer.MeanKw.Zip(plan.Hours, (kw, length) => kw * length).Sum();
        return new
        {
            Start = start,
            End = end,
            goal.TargetKw,
            goal.Confidence,
            Baseline = baseline,
            plan.MeetsTarget,
            Probability = Figures.Of(plan.Chance),
            FirmKw = Figures.Of(plan.FirmKw),
            ShortfallKw = Figures.Of(plan.MeetsTarget ? 0 : goal.TargetKw - Math.Max(0, plan.FirmKw)),
            ExpectedKw = Figures.Of(plan.ReductionKwh.Mean / hours),
            P10Kw = Figures.Of(plan.ReductionKwh.P10 / hours),
            P90Kw = Figures.Of(plan.ReductionKwh.P90 / hours),
            ExpectedKwh = Figures.Of(plan.ReductionKwh.Mean),
            Correlation = Figures.Of(plan.Correlation),
            Points = plan.ReductionKw.Select(
                (kw, i) =>
                    new
                    {
                        Start = ApiJson.Time(plan.Intervals.StartOf(i)),
                        End = ApiJson.Time(plan.Intervals.StartOf(i + 1)),
                        ExpectedKw = Figures.Of(kw.Mean),
                        P10Kw = Figures.Of(kw.P10),
                        P90Kw = Figures.Of(kw.P90),
                        BaselineKwh = Figures.Of(plan.BaselineKwh[i]),
                        ReductionKwh = Figures.Of(kw.Mean * plan.Hours[i]),
                    }
            ),
            Meters = plan.Offers.Select(offer => new
            {
                offer.MeterId,
                offer.Strategy,
                offer.PastEvents,
                ExpectedKw = Figures.Of(Kwh(offer) / hours),
                ExpectedKwh = Figures.Of(Kwh(offer)),
            }),
            Unestimated = plan.Unestimated.Select(each => new UnestimatedView(each.MeterId, each.Reason)),
            Event = plan.Offers.Count == 0
                ? null
                : new
                {
                    Start = start,
                    End = end,
                    Targets = plan.Offers.Select(offer => new { offer.MeterId, offer.Strategy }),
                },
            EventId = eventId,
        };
    }

    private async Task<List<(string MeterId, Answer<Candidate> Answer)>> CandidatesAsync(
        ApiCall call,
        PlanRequest body,
        Period period,
        BaselineQuery baseline
    )
    {
        var (ids, groups, excluded) = (body.CheckedMeterIds(), body.CheckedGroups(), body.CheckedExclusions());
        if (ids.Count + groups.Count == 0)
        {
            groups.Add(
                body is { MeterIds: null, Groups: null }
                    ? MeterInfo.AllGroup
                    : throw ApiException.BadBody(
                        "'meterIds' and 'groups' name nobody. Leave them out to consider every meter."
                    )
            );
        }

        await book.RequireGroupsAsync(call, groups, period.Start);
        var meters = await book.GatherAsync(call, ids, groups, period.Start, excluded);
        await RefuseExcludedGroupsAsync(call, meters, excluded);
        var spanOf = LoadReader.Before(period, MeterResponse.MostEvents, ResponseLimits.HistoryDays(meters.Count));
        var found = await reader.MapAsync(
            meters,
            period,
            spanOf,
            load => (load.Meter.Id, Candidate.Of(load, period, baseline.Rule)),
            call.Cancel
        );
        return
        [
            .. found,
            .. ids.Except(excluded)
                .Except(meters.Select(meter => meter.Record.Id))
                .Select(id => (id, (Answer<Candidate>)Unknown)),
        ];
    }

    /// <summary>An unknown id among the exclusions is harmless, but a group's name would leave all its meters to be called.</summary>
    private async Task RefuseExcludedGroupsAsync(ApiCall call, List<PlacedMeter> meters, HashSet<string> excluded)
    {
        var groups = meters
            .Select(meter => meter.Record.Info().Group)
            .OfType<string>()
            .Where(excluded.Contains)
            .Distinct()
            .ToList();
        if (
            groups
                .Except((await book.GatherAsync(call, groups, [], time: 0, [])).Select(meter => meter.Record.Id))
                .FirstOrDefault() is
            { } group
        )
        {
            throw ApiException.BadBody(
                $"'exclude' takes ids of meters, and '{group}' is a group. Name the groups to call in 'groups' instead."
            );
        }
    }
}
