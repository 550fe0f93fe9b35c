using LoadForecast.Core.DemandResponse;
using LoadForecast.Core.DemandResponse.Planning;
using LoadForecast.Core.DemandResponse.Programs;
using LoadForecast.Core.Network.Risk;
using LoadForecast.Core.Series;
using LoadForecast.Functions.Access;
using LoadForecast.Functions.Forecasts;
using LoadForecast.Functions.Http;
using LoadForecast.Storage.Programs;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;

namespace LoadForecast.Functions.DemandResponse;

/// <summary>Which meters to call, under which strategy, to reach a target. A plan is not stored.</summary>
internal sealed class PlanFunctions(
    Gate gate,
    EventBook book,
    ProgramCalls programs,
    PlanCandidates candidates,
    VisibleGroups visible,
    ServedForecasts served
)
{
    private static readonly Note RiskOutside = new(
        "risk-outside-event",
        "The hours at risk are more than one event may cover. The plan takes the worst of them; see 'risk.remaining'."
    );

    private static readonly Note ReboundOverloads = new(
        "rebound-risk",
        "The load that comes back after the event adds to the risk of overload."
    );

    [Function(nameof(CreateDispatchPlan))]
    public Task<IResult> CreateDispatchPlan(
        [HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = "dispatch-plans")] HttpRequest request
    ) => gate.RunAsync(request, ResponseRoutes.CreateDispatchPlan, PlanAsync);

    private async Task<IResult> PlanAsync(ApiCall call)
    {
        var body = await call.BodyAsync<Wire.NewDispatchPlan>();
        var program = await programs.StatedAsync(call, body.Program);
        var rules = program?.Rules;
        var baseline = BaselineQuery
            .Ahead(body.Baseline, ApiException.BadBody, rules)
            .For(body.CheckedQuantity() ?? BaselineQuery.QuantityOf(call, rules), ApiException.BadBody);
        var capacity = body.UnderCapacityOn is { } date ? await CapacityGoalAsync(call, body, date, rules) : null;
        var goal = capacity is null ? body.CheckedGoal() : body.CheckedGoal(capacity.Period, capacity.TargetKw);

        var plan = await ChooseAsync(call, body, goal, baseline, program);
        var answer = PlanWire.Of(goal, baseline.Name, plan, call.ReceivedAt, program?.Id);
        List<Note?> notes = [plan.Shortfall(goal), answer.End <= call.ReceivedAt ? EventBook.WindowOver : null];
        if (capacity is not null)
        {
            var rebound = await candidates.ReboundShareAsync(plan, goal.Period, baseline, call.Cancel);
            var risk = new Wire.PlannedRisk
            {
                CapacityKw = capacity.CapacityKw,
                Over = ApiJson.Time(capacity.Period.End) <= call.ReceivedAt,
                Before = capacity.RiskBefore,
                Remaining = capacity.RiskAfter(plan, rebound),
                ReboundShare = Figures.Rounded(rebound),
            };
            answer = answer with { Risk = risk };
            notes.Add(capacity.LeavesRiskOutside ? RiskOutside : null);
            notes.Add(risk.Remaining > capacity.RiskAfter(plan) + 0.01 ? ReboundOverloads : null);
        }

        var created =
            body.CreateEvent == true && answer.Event is { } planned ? await book.CreateAsync(call, planned) : null;
        return ApiJson.Reply(answer with { EventId = created?.Id, Notes = notes.OfType<Note>().ToWire() });
    }

    private async Task<DispatchPlan> ChooseAsync(
        ApiCall call,
        Wire.NewDispatchPlan body,
        PlanGoal goal,
        BaselineQuery baseline,
        ProgramRecord? program
    )
    {
        if (goal.TargetKw <= 0)
        {
            return DispatchPlan.For(goal, []) with { MeetsTarget = true, Chance = 1 };
        }

        if (program is null)
        {
            return DispatchPlan.For(goal, await candidates.ReadAsync(call, body, goal.Period, baseline, roster: null));
        }

        ProgramCalls.RequireAllowed(program.Rules, goal.Period);
        var roster = await programs.RosterAsync(program, goal.Period, eventId: null, call.Cancel);
        var shared = goal with
        {
            Strategies = goal.Strategies ?? [program.Rules.Strategy],
            Borrow = body.Borrow ?? true,
            CallsSoFar = roster.ToDictionary(entry => entry.Key, entry => entry.Value.Calls),
        };
        return DispatchPlan.For(shared, await candidates.ReadAsync(call, body, goal.Period, baseline, roster));
    }

    private async Task<CapacityGoal> CapacityGoalAsync(
        ApiCall call,
        Wire.NewDispatchPlan body,
        DateOnly date,
        ProgramRules? rules
    )
    {
        var stored = await visible.RequireAsync(call, body.CheckedCapacityGroup());
        var capacityKw = call.Caller.Network.Find(stored.Id)?.RatingIn(date.Month).CapacityKw
            ?? throw new ApiException(
                422,
                "no-capacity",
                "The group has no capacity in that month. A network file gives it one."
            );
        var forecast = (await served.ReconciledAsync(stored, call.Cancel)).AsServed(withEvents: true);
        var day = ForecastDay.AllOf(forecast).Find(each => each.Date == date)
            ?? throw new ApiException(
                400,
                "forecast-out-of-range",
                "The group's forecast does not cover that day. Its 'risk' lists the days that it does."
            );

        // The hours of today that have passed cannot be mended.
        var now = call.ReceivedAt.ToUnixTimeSeconds();
        day = now < day.End ? day.From(now) : day;

        var mostHours = body.CheckedMaxHours();
        bool IsAllowed(Period period) => period.Hours <= mostHours && rules?.Objection(period) is null;
        return day.Hours.Where((_, hour) => IsAllowed(new Period(day.StartOf(hour), day.StartOf(hour + 1)))).Any()
            ? new CapacityGoal(day, capacityKw, body.CheckedConfidence(), IsAllowed)
            : throw new ApiException(
                422,
                "outside-program",
                "The programme allows no event of an hour in that day's forecast hours."
            );
    }
}
