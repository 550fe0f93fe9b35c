using LoadForecast.Core.DemandResponse;
using LoadForecast.Core.DemandResponse.Planning;
using LoadForecast.Core.Network.Risk;
using LoadForecast.Core.Series;
using LoadForecast.Functions.Access;
using LoadForecast.Functions.Forecasts;
using LoadForecast.Functions.Http;
using LoadForecast.Storage.Context;
using LoadForecast.Storage.Meters;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;

namespace LoadForecast.Functions.DemandResponse;

/// <summary>Which meters to call, under which strategy, to reach a target. A plan is not stored.</summary>
internal sealed class PlanFunctions(
    Gate gate,
    EventBook book,
    CalledMeters called,
    LoadReader reader,
    VisibleGroups visible,
    ServedForecasts served
)
{
    private static readonly Note Unknown = new("meter-not-found", "There is no such meter.");

    [Function(nameof(CreateDispatchPlan))]
    public Task<IResult> CreateDispatchPlan(
        [HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = "dispatch-plans")] HttpRequest request
    ) => gate.RunAsync(request, ResponseRoutes.CreateDispatchPlan, PlanAsync);

    private async Task<IResult> PlanAsync(ApiCall call)
    {
        var body = await call.BodyAsync<Wire.NewDispatchPlan>();
        var baseline = BaselineQuery
            .Ahead(body.Baseline, ApiException.BadBody)
            .For(body.CheckedQuantity() ?? BaselineQuery.QuantityParameter.In(call), ApiException.BadBody);
        var capacity = body.UnderCapacityOn is { } date ? await CapacityGoalAsync(call, body, date) : null;
        var goal = capacity is null ? body.CheckedGoal() : body.CheckedGoal(capacity.Period, capacity.TargetKw);
        var plan =
            goal.TargetKw > 0
                ? DispatchPlan.For(goal, await CandidatesAsync(call, body, goal.Period, baseline))
                : DispatchPlan.For(goal, []) with
                {
                    MeetsTarget = true,
                    Chance = 1,
                };

        EventTarget[] targets = [.. plan.Offers.Select(offer => new EventTarget(offer.Strategy, offer.MeterId))];
        var created =
            body.CreateEvent == true && targets.Length > 0 ? await book.CreateAsync(call, goal.Period, targets) : null;
        var risk = capacity is null
            ? null
            : new Wire.PlannedRisk
            {
                CapacityKw = capacity.CapacityKw,
                Before = capacity.RiskBefore,
                Remaining = capacity.RiskAfter(plan),
            };
        return ApiJson.Reply(PlanWire.Of(goal, baseline.Name, plan) with { EventId = created?.Id, Risk = risk });
    }

    private async Task<CapacityGoal> CapacityGoalAsync(ApiCall call, Wire.NewDispatchPlan body, DateOnly date)
    {
        var stored = await visible.RequireAsync(call, body.CheckedCapacityGroup());
        var capacityKw = call.Caller.Network.Find(stored.Id)?.CapacityKw
            ?? throw new ApiException(422, "no-capacity", "The group has no capacity. A network file gives it one.");
        var day = ForecastDay
            .AllOf(await served.OfAsync(stored, withEvents: false, call.Cancel))
            .Find(each => each.Date == date)
            ?? throw new ApiException(
                400,
                "forecast-out-of-range",
                "The group's forecast does not cover that day. Its 'risk' lists the days that it does."
            );
        return new CapacityGoal(day, capacityKw, body.CheckedConfidence());
    }

    private async Task<List<(string MeterId, Answer<Candidate> Answer)>> CandidatesAsync(
        ApiCall call,
        Wire.NewDispatchPlan body,
        Period period,
        BaselineQuery baseline
    )
    {
        var ids = body.CheckedMeterIds();
        var groups = body.CheckedGroups();
        var excluded = body.CheckedExclusions();
        if (ids.Count + groups.Count == 0)
        {
            if (body.MeterIds is not null || body.Groups is not null)
            {
                throw ApiException.BadBody(
                    "'meterIds' and 'groups' name nobody. Leave them out to consider every meter."
                );
            }

            groups.Add(MeterInfo.AllGroup);
        }

        await called.RequireGroupsAsync(call, groups, period.Start);
        var meters = await called
            .GatherAsync(call.Caller, ids, groups, period.Start, call.Cancel)
            .Where(meter => !excluded.Contains(meter.Record.Id))
            .Take(ResponseLimits.Meters + 1)
            .OrderBy(meter => meter.Record.Id, StringComparer.Ordinal)
            .ToListAsync(call.Cancel);
        if (meters.Count > ResponseLimits.Meters)
        {
            throw new LimitExceededException(
                $"That is more than {ResponseLimits.Meters:N0} meters. Take smaller groups, one at a time."
            );
        }

        await RefuseExcludedGroupsAsync(call, meters, excluded);
        var spanOf = LoadReader.Before(period, MeterResponse.MostEvents, ResponseLimits.HistoryDays(meters.Count));
        var found = await reader.MapAsync(
            meters,
            period,
            spanOf,
            load =>
                (
                    load.Meter.Id,
                    Candidate.Of(load.ForPrediction(baseline.Quantity, period.Start), period, baseline.Rule)
                ),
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

    /// <summary>
    /// An unknown id among the exclusions is harmless, but a group's name would leave all its meters to be called.
    /// </summary>
    private async Task RefuseExcludedGroupsAsync(ApiCall call, List<PlacedMeter> meters, HashSet<string> excluded)
    {
        var groups = meters
            .Select(meter => meter.Record.Info().Group)
            .OfType<string>()
            .Distinct()
            .SelectMany(group => call.Caller.Network.Lineage(group).SkipLast(1))
            .Where(group => excluded.Contains(group) && call.Caller.SeesGroup(group))
            .Distinct()
            .ToList();
        var namesakes = await called.FindAsync(call.Caller, groups, call.Cancel);
        if (groups.Except(namesakes.Select(meter => meter.Record.Id)).FirstOrDefault() is { } group)
        {
            throw ApiException.BadBody(
                $"'exclude' takes ids of meters, and '{group}' is a group. "
                    + "Name the groups to call in 'groups' instead."
            );
        }
    }
}
