using LoadForecast.Core.DemandResponse.Baselines;
using LoadForecast.Functions.Access;
using LoadForecast.Functions.Api;
using LoadForecast.Functions.DemandResponse.Views;
using LoadForecast.Storage.Access;
using LoadForecast.Storage.Context;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;

namespace LoadForecast.Functions.DemandResponse;

/// <summary>What meters will use during an event, and what they did use.</summary>
internal sealed class OutcomeFunctions(
    Gate gate,
    VisibleMeters visible,
    EventBook book,
    CalledMeters meters,
    Predictions predictions,
    EventOutcomes outcomes
)
{
    [Function(nameof(GetReduction))]
    public Task<IResult> GetReduction(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "meters/{id}/reduction")] HttpRequest request
    ) => gate.ReadMetersAsync(request, async call =>
        {
            const string Expected = "given, as a time such as 2026-07-01T17:00:00Z";
            var meter = await visible.NamedAsync(call);
            var start = call.Time("start") ?? throw ApiException.BadParameter("start", Expected);
            var end = call.Time("end") ?? throw ApiException.BadParameter("end", Expected);
            var period = ResponseLimits.PeriodOf(start, end, ApiException.BadQuery);
            var query = PredictionQuery.Of(call);
            var strategy = call.Text("strategy");

            var answer = (await predictions.MakeAsync([meter], period, _ => strategy, query, call.Cancel))[0];
            return answer.IsRefused
                ? throw new ApiException(422, answer.Reason.Code, answer.Reason.Message)
                : ApiJson.Reply(ReductionView.Of(meter.Record.Id, period, strategy, query, answer.Value));
        });

    [Function(nameof(GetPrediction))]
    public Task<IResult> GetPrediction(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "events/{id}/prediction")] HttpRequest request
    ) => gate.RunAsync(request, Scope.Read, async call =>
        {
            var called = await book.NamedAsync(call);
            var how = PredictionQuery.Of(call);
            var query = new EventQuery(called.Id, call.Caller.Groups, Prediction: how);
            return await outcomes.ReplyAsync(call, called, query, made =>
                ApiJson.Reply(PredictionView.Of(called, how, made))
            );
        });

    [Function(nameof(GetSettlement))]
    public Task<IResult> GetSettlement(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "events/{id}/settlement")] HttpRequest request
    ) => gate.RunAsync(request, Scope.Read, async call =>
        {
            var called = await book.NamedAsync(call);
            var how = SettlementQuery.Of(call);
            if (how.Baseline.Name == ControlGroup.Name)
            {
                await meters.RequireGroupsAsync(call, [how.Controls], called.Start);
            }

            var query = new EventQuery(called.Id, call.Caller.Groups, Settlement: how);
            return await outcomes.ReplyAsync(call, called, query, made =>
                SettlementReply(call, called, how.Baseline, made)
            );
        });

    private static IResult SettlementReply(
        ApiCall call,
        EventRecord called,
        BaselineQuery baseline,
        List<MeterOutcome> made
    ) =>
        call.WantsCsv
            ? Results.Text(SettlementCsv.Of(called, baseline.Name, made), ForecastCsv.ContentType)
            : ApiJson.Reply(SettlementView.Of(called, baseline, made));
}
