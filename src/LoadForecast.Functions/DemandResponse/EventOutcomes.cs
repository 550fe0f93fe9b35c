using LoadForecast.Core.DemandResponse.Baselines;
using LoadForecast.Functions.Access;
using LoadForecast.Functions.Api;
using LoadForecast.Storage.Context;
using LoadForecast.Storage.Tables;
using LoadForecast.Storage.Totals;
using LoadForecast.Storage.Work;
using Microsoft.AspNetCore.Http;

namespace LoadForecast.Functions.DemandResponse;

/// <summary>How far the queue has got with a large event.</summary>
/// <param name="Meters">Null until they have been listed.</param>
internal sealed record ReportProgress(string EventId, DateTimeOffset StartedAt, int? Meters, int MetersDone);

/// <summary>
/// Answers an <see cref="EventQuery"/>: within the request for an ordinary event, and from a report that
/// <see cref="ReportStage"/> makes for a large one.
/// </summary>
internal sealed class EventOutcomes(
    ServiceSettings settings,
    CalledMeters meters,
    Predictions predictions,
    Settlements settlements,
    ReportStore reports,
    TotalsStore totals,
    WorkLedger ledger,
    TimeProvider clock
)
{
    private const int RetryAfterSeconds = 2;

    /// <param name="reply">Gets the meters in order of id.</param>
    public async Task<IResult> ReplyAsync(
        ApiCall call,
        EventRecord called,
        EventQuery query,
        Func<List<MeterOutcome>, IResult> reply
    )
    {
        if (call.Text("meterId") is { } only)
        {
            var meter = await meters.OneOfEventAsync(call, called, only);
            return reply(await MakeAsync(call.Caller, called, [meter], query, call.Cancel));
        }

        var id = RowKeys.Hash(
            $"{called.Stamp} {called.Targets.Length} {Convert.ToBase64String(Document.Json(query))}",
            32
        );
        if (await CurrentReportAsync(id, call.Cancel) is { } report)
        {
            return await DeliverAsync(report, call.Cancel) is { } made
                ? reply(made)
                : await ProgressAsync(call, called, report);
        }

        var most = MostInRequest(query);
        var few = await meters.OfEventAsync(call.Caller, called, call.Cancel).Take(most + 1).ToListAsync(call.Cancel);
        if (few.Count <= most)
        {
            few.Sort((left, right) => string.CompareOrdinal(left.Id, right.Id));
            return reply(await MakeAsync(call.Caller, called, few, query, call.Cancel));
        }

        var begun = await reports.AddAsync(
            new ReportRecord(id, Document.Encode(query), clock.GetUtcNow()),
            call.Cancel
        );
        return await ProgressAsync(call, called, begun);
    }

    public Task<List<MeterOutcome>> MakeAsync(
        Caller caller,
        EventRecord called,
        List<CalledMeter> some,
        EventQuery query,
        CancellationToken cancel
    ) =>
        query.Prediction is { } prediction
            ? predictions.ForEventAsync(called, some, prediction, cancel)
            : settlements.ForEventAsync(caller, called, some, query.Settlement!, cancel);

    private int MostInRequest(EventQuery query) =>
        query.Settlement?.Baseline.Name == ForecasterBaseline.Name
            ? Math.Min(settings.LargeEventMeters, ResponseLimits.ForecasterMeters)
            : settings.LargeEventMeters;

    /// <summary>
    /// A report is given once whatever has changed since it was begun, or busy fleets would never get one.
    /// </summary>
    private async Task<ReportRecord?> CurrentReportAsync(string id, CancellationToken cancel)
    {
        var report = await reports.FindAsync(id, cancel);
        if (report is { IsDelivered: true } && (await totals.SummaryAsync(cancel))?.MadeAt > report.StartedAt)
        {
            await reports.DeleteAsync(report, cancel);
            return null;
        }

        return report;
    }

    /// <returns>Null while the report is not ready.</returns>
    private async Task<List<MeterOutcome>?> DeliverAsync(ReportRecord report, CancellationToken cancel)
    {
        if (report.Failure is { } failure)
        {
            await reports.DeleteAsync(report, cancel);
            throw new ApiException(failure.Status, failure.Code, failure.Detail);
        }

        if (!report.IsComplete())
        {
            return null;
        }

        var made = new List<MeterOutcome>();
        for (var part = 0; part < report.PartsDone; part++)
        {
            if (await reports.ReadPartAsync<List<MeterOutcome>>(report, $"{part}", cancel) is not { } some)
            {
                await reports.DeleteAsync(report, cancel);
                return null;
            }

            made.AddRange(some);
        }

        await reports.TrySaveAsync(report with { IsDelivered = true }, cancel);
        return [.. made.OrderBy(meter => meter.MeterId, StringComparer.Ordinal)];
    }

    private async Task<IResult> ProgressAsync(ApiCall call, EventRecord called, ReportRecord report)
    {
        var work = WorkKey.Report(report.Id);
        if (await ledger.FindAsync(work, call.Cancel) is null or { Failed: true })
        {
            await ledger.EnqueueAsync(work, CancellationToken.None);
        }

        call.Request.HttpContext.Response.Headers.RetryAfter = $"{RetryAfterSeconds}";
        var progress = new ReportProgress(called.Id, report.StartedAt, report.Meters, report.MetersDone);
        return ApiJson.Reply(progress, StatusCodes.Status202Accepted);
    }
}
