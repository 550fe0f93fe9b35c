using LoadForecast.Core.DemandResponse.Baselines;
using LoadForecast.Functions.Access;
using LoadForecast.Functions.Http;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;

namespace LoadForecast.Functions.DemandResponse;

/// <summary>What meters will use during an event, and what they did use.</summary>
internal sealed class OutcomeFunctions(
    Gate gate,
    VisibleMeters visible,
    VisibleEvents events,
    CalledMeters meters,
    Predictions predictions,
    ProgramCalls programs,
    EventReports reports
)
{
    [Function(nameof(GetReduction))]
    public Task<IResult> GetReduction(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "meters/{id}/reduction")] HttpRequest request
    ) => gate.RunAsync(request, ResponseRoutes.GetReduction, ReductionAsync);

    [Function(nameof(GetPrediction))]
    public Task<IResult> GetPrediction(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "events/{id}/prediction")] HttpRequest request
    ) => gate.RunAsync(request, ResponseRoutes.GetPrediction, PredictionAsync);

    [Function(nameof(GetSettlement))]
    public Task<IResult> GetSettlement(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "events/{id}/settlement")] HttpRequest request
    ) => gate.RunAsync(request, ResponseRoutes.GetSettlement, SettlementAsync);

    private async Task<IResult> ReductionAsync(ApiCall call)
    {
        var meter = await visible.NamedAsync(call);
        var period = ResponseLimits.PeriodOf(
            ResponseRoutes.Start.In(call)!.Value,
            ResponseRoutes.End.In(call)!.Value,
            ApiException.BadQuery
        );
        var query = PredictionQuery.Of(call);
        var strategy = ResponseRoutes.Strategy.In(call);
        var answer = (await predictions.MakeAsync(call.Caller, [meter], period, _ => strategy, query, call.Cancel))[0];
        return answer.IsRefused
            ? throw new ApiException(422, answer.Reason.Code, answer.Reason.Message)
            : ApiJson.Reply(PredictionWire.OfMeter(meter.Record.Id, period, strategy, query, answer.Value));
    }

    private async Task<IResult> PredictionAsync(ApiCall call)
    {
        var called = await events.NamedAsync(call);
        var how = PredictionQuery.Of(call, await programs.RulesOfAsync(called, call.Cancel));
        var isWhole = !call.Caller.IsLimited && ResponseRoutes.OnlyMeter.In(call) is null;
        async Task<IResult> PredictedAsync(List<MeterOutcome> made)
        {
            // A meter with neither a prediction nor a reason has joined since the prediction was acted on.
            made = made.FindAll(meter => meter.Prediction is not null || meter.Reason is not null);
            if (isWhole)
            {
                await predictions.SealAsync(called, how, made);
            }

            return ApiJson.Reply(PredictionWire.OfEvent(called, how, made));
        }

        return await reports.ReplyAsync(
            call,
            called,
            EventQuery.Of(call.Caller, called) with
            {
                Prediction = how,
            },
            PredictedAsync
        );
    }

    private async Task<IResult> SettlementAsync(ApiCall call)
    {
        var called = await events.NamedAsync(call);
        var how = SettlementQuery.Of(call, await programs.RulesOfAsync(called, call.Cancel));
        if (how.Baseline.Name == ControlGroup.Name)
        {
            await meters.RequireGroupsAsync(call, [how.Controls], called.Start);
        }

        IResult Settled(List<MeterOutcome> made) =>
            call.WantsCsv
                ? Results.Text(SettlementCsv.Of(called, how.Baseline.Name, made), $"{Content.Csv}; charset=utf-8")
                : ApiJson.Reply(SettlementWire.Of(called, how.Baseline, made));

        return await reports.ReplyAsync(
            call,
            called,
            EventQuery.Of(call.Caller, called) with
            {
                Settlement = how,
            },
            made => Task.FromResult(Settled(made))
        );
    }
}
