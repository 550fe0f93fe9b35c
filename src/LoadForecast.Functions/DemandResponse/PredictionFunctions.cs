using LoadForecast.Core.DemandResponse;
using LoadForecast.Core.DemandResponse.Prediction;
using LoadForecast.Functions.Access;
using LoadForecast.Functions.Api;
using LoadForecast.Storage.Access;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;

namespace LoadForecast.Functions.DemandResponse;

/// <summary>What a meter, or all of an event's meters, will use during an event.</summary>
internal sealed class PredictionFunctions(Gate gate, VisibleMeters meters, EventBook book, Predictions predictions)
{
    [Function(nameof(GetReduction))]
    public Task<IResult> GetReduction(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "meters/{id}/reduction")] HttpRequest request
    ) => gate.RunAsync(request, Scope.Read, async call =>
        {
            const string Expected = "given, as a time such as 2026-07-01T17:00:00Z";
            var meter = await meters.NamedAsync(call);
            var period = ResponseLimits.PeriodOf(
                call.Time("start") ?? throw ApiException.BadParameter("start", Expected),
                call.Time("end") ?? throw ApiException.BadParameter("end", Expected),
                BadQuery
            );
            var (outlook, strategy) = (OutlookOf(call), call.Text("strategy"));
            var answer = (await predictions.MakeAsync([meter], period, _ => strategy, outlook, call.Cancel))[0];
            var made = answer.IsRefused
                ? throw new ApiException(422, answer.Reason.Code, answer.Reason.Message)
                : answer.Value;
            return ApiJson.Reply(
                new
                {
                    MeterId = meter.Record.Id,
                    Start = ApiJson.Time(period.Start),
                    End = ApiJson.Time(period.End),
                    Strategy = strategy,
                    outlook.Method,
                    made.PastEvents,
                    made.Adjusted,
                    Baseline = outlook.Baseline.Name,
                    made.BaselineDays,
                    made.Notes,
                    Points = PointsOf(made),
                }
            );
        });

    [Function(nameof(GetPrediction))]
    public Task<IResult> GetPrediction(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "events/{id}/prediction")] HttpRequest request
    ) => gate.RunAsync(request, Scope.Read, async call =>
        {
            var (called, outlook) = (await book.NamedAsync(call), OutlookOf(call));
            var asked = await book.CalledAsync(call, called);
            var answers = await predictions.ForEventAsync(called, asked, outlook, call.Cancel);
            var kept = answers.Where(answer => !answer.IsRefused).Select(answer => answer.Value!).ToList();
            var total = PredictionTotal.Of(kept.ConvertAll(each => each.Prediction));
            var (reduced, baseline) =
                kept.Count == 0
                    ? (double.NaN, double.NaN)
                    : (total.Points.Sum(point => point.ReducedKwh), total.Points.Sum(point => point.BaselineKwh));
            return ApiJson.Reply(
                new
                {
                    EventId = called.Id,
                    Start = ApiJson.Time(called.Start),
                    End = ApiJson.Time(called.End),
                    outlook.Method,
                    Baseline = outlook.Baseline.Name,
                    MadeAt = ApiJson.Time(kept.Max(each => (long?)each.MadeAt)),
                    MadeBeforeStart = kept.Count > 0 && kept.TrueForAll(each => each.MadeAt < called.Start),
                    Total = new
                    {
                        BaselineKwh = Figures.Of(baseline),
                        ReducedKwh = Figures.Of(reduced),
                        ReductionKwh = Figures.Of(baseline - reduced),
                    },
                    Points = PointsOf(total.Intervals, total.Points),
                    Meters = kept.Select(each => new
                    {
                        each.MeterId,
                        each.Strategy,
                        each.Prediction.PastEvents,
                        each.Prediction.Adjusted,
                        BaselineKwh = Figures.Of(each.Prediction.BaselineKwh?.Sum()),
                        ReducedKwh = Figures.Of(each.Prediction.ReducedKwh.Sum()),
                        ReductionKwh = Figures.Of(
                            each.Prediction.BaselineKwh?.Sum() - each.Prediction.ReducedKwh.Sum()
                        ),
                        each.Prediction.BaselineDays,
                        each.Prediction.Notes,
                        Points = asked.Count <= ResponseLimits.MetersWithPoints ? PointsOf(each.Prediction) : null,
                    }),
                    Unestimated = asked
                        .Zip(answers)
                        .Where(each => each.Second.IsRefused)
                        .Select(each => new UnestimatedView(each.First.Id, each.Second.Reason!)),
                }
            );
        });

    private static ApiException BadQuery(string detail) => new(400, "parameter-invalid", detail);

    private static Outlook OutlookOf(ApiCall call) =>
        (call.Text("method") ?? ReductionMethods.Auto) is var method && ReductionMethods.All.Contains(method)
            ? new Outlook(method, BaselineQuery.Ahead(call.Text("baseline"), BadQuery))
            : throw ApiException.BadParameter("method", $"one of {string.Join(", ", ReductionMethods.All)}");

    private static IEnumerable<object> PointsOf(MeterPrediction made) =>
        PointsOf(
            made.Intervals,
            made.ReducedKwh.Select(
                (kwh, i) => new PredictedLoad(kwh, made.P10Kwh[i], made.P90Kwh[i], made.BaselineKwh?[i] ?? double.NaN)
            )
        );

    private static IEnumerable<object> PointsOf(Intervals intervals, IEnumerable<PredictedLoad> points) =>
        points.Select(
            (point, i) =>
                new
                {
                    Start = ApiJson.Time(intervals.StartOf(i)),
                    End = ApiJson.Time(intervals.StartOf(i + 1)),
                    ReducedKwh = Figures.Of(point.ReducedKwh),
                    P10Kwh = Figures.Of(point.P10Kwh),
                    P90Kwh = Figures.Of(point.P90Kwh),
                    BaselineKwh = Figures.Of(point.BaselineKwh),
                    ReductionKwh = Figures.Of(point.BaselineKwh - point.ReducedKwh),
                }
        );
}
