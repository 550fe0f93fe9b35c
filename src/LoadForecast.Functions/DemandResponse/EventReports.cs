using LoadForecast.Core.DemandResponse;
using LoadForecast.Core.DemandResponse.Baselines;
using LoadForecast.Core.Series;
using LoadForecast.Functions.Access;
using LoadForecast.Functions.Http;
using LoadForecast.Storage.Context;
using LoadForecast.Storage.Tables;
using LoadForecast.Storage.Totals;
using LoadForecast.Storage.Work;
using Microsoft.AspNetCore.Http;

namespace LoadForecast.Functions.DemandResponse;

/// <summary>
/// Answers an <see cref="EventQuery"/>: within the request for an ordinary event, and from a report that
/// <see cref="ReportStage"/> makes for a large one. A report is checked against the present before it is given.
/// </summary>
internal sealed class EventReports(
    ServiceSettings settings,
    CalledMeters meters,
    EventOutcomes outcomes,
    ReportStore reports,
    TotalsStore totals,
    WorkLedger ledger,
    TimeProvider clock
)
{
    private const int RetryAfterSeconds = 2;

    private static readonly Note Outdated = new(
        "outdated",
        "The meter's readings or events have changed since this was worked out. Ask again for the present figures."
    );

    /// <param name="reply">Gets the meters in order of id.</param>
    public async Task<IResult> ReplyAsync(
        ApiCall call,
        EventRecord called,
        EventQuery query,
        Func<List<MeterOutcome>, Task<IResult>> reply
    )
    {
        if (called.Period().Hours > Period.MostHours)
        {
            throw new LimitExceededException(
                $"Only an event of at most {Period.MostHours} hours can be predicted or settled."
            );
        }

        var only = ResponseRoutes.OnlyMeter.In(call);
        var listed = only is null
            ? meters.OfEventAsync(call.Caller, called, call.Cancel)
            : new[] { await meters.OneOfEventAsync(call, called, only) }.ToAsyncEnumerable();
        var targeted = listed.Where(meter => query.Covers(meter, called));
        var id = RowKeys.Hash(
            $"{called.Version()} {called.Targets.Length} {Convert.ToBase64String(Document.Json(query))}",
            32
        );
        var isHousehold = call.Caller.Audience == Audience.Households;
        var report = only is null && !isHousehold ? await CurrentReportAsync(id, call.Cancel) : null;
        if (report is null)
        {
            // A report is shared by callers with the same limit, and a household's few meters never need one.
            var most = isHousehold ? ResponseLimits.Meters : MostInRequest(query);
            var few = await targeted.Take(most + 1).ToListAsync(call.Cancel);
            if (few.Count <= most)
            {
                few.Sort((left, right) => string.CompareOrdinal(left.Id, right.Id));
                return await reply(await outcomes.MakeAsync(call.Caller, called, few, query, call.Cancel));
            }
        }
        else if (report.IsComplete())
        {
            var present = await targeted.ToListAsync(call.Cancel);
            if (await UpToDateAsync(call, called, query, report, present) is { } made)
            {
                await reports.TrySaveAsync(report with { IsDelivered = true }, call.Cancel);
                return await reply([.. made.OrderBy(meter => meter.MeterId, StringComparer.Ordinal)]);
            }

            await reports.DeleteAsync(report, call.Cancel);
            report = null;
        }

        report ??= await reports.AddAsync(new ReportRecord(id, Document.Encode(query), clock.GetUtcNow()), call.Cancel);
        return await ProgressAsync(call, called, report);
    }

    /// <summary>Its control meters are left out too, since the caller may no longer see them all.</summary>
    private static MeterOutcome AsProvisional(MeterOutcome outdated)
    {
        if (outdated.Settlement is not { } settled)
        {
            return outdated;
        }

        var baseline = settled.Baseline is { } made ? made with { Meters = [] } : null;
        return outdated with
        {
            Settlement = settled with
            {
                IsProvisional = true,
                Baseline = baseline,
                Notes = [.. settled.Notes, Outdated],
            },
        };
    }

    private int MostInRequest(EventQuery query) =>
        query.Settlement?.Baseline.Name == ForecasterBaseline.Name
            ? Math.Min(settings.LargeEventMeters, ResponseLimits.ForecasterMeters)
            : settings.LargeEventMeters;

    /// <summary>One that has been given serves again only while nothing in the fleet has changed.</summary>
    private async Task<ReportRecord?> CurrentReportAsync(string id, CancellationToken cancel)
    {
        var report = await reports.FindAsync(id, cancel);
        if (report?.Failure is { } failure)
        {
            await reports.DeleteAsync(report, cancel);
            throw new ApiException(failure.Status, failure.Code, failure.Detail);
        }

        if (report is { IsDelivered: true } && (await totals.SummaryAsync(cancel))?.MadeAt > report.StartedAt)
        {
            await reports.DeleteAsync(report, cancel);
            return null;
        }

        return report;
    }

    /// <summary>
    /// The report's outcomes for the meters that the caller sees now. A few that have changed are worked out again.
    /// Where many have, it is given once as provisional, or a busy fleet would never get an answer.
    /// </summary>
    /// <returns>Null if a new report is needed.</returns>
    private async Task<List<MeterOutcome>?> UpToDateAsync(
        ApiCall call,
        EventRecord called,
        EventQuery query,
        ReportRecord report,
        List<CalledMeter> present
    )
    {
        if (await ReadAsync(report, call.Cancel) is not { } reported)
        {
            return null;
        }

        var bases = await outcomes.BasesAsync(call.Caller, called, present, query, call.Cancel);
        var byHolding = present.ToLookup(meter => reported.GetValueOrDefault(meter.Id)?.Basis == bases[meter.Id]);
        var holding = byHolding[true].Select(meter => reported[meter.Id]);
        var changed = byHolding[false].ToList();
        if (changed.Count <= MostInRequest(query))
        {
            return [.. holding, .. await outcomes.MakeAsync(call.Caller, called, changed, query, call.Cancel)];
        }

        if (report.IsDelivered || !changed.TrueForAll(meter => reported.ContainsKey(meter.Id)))
        {
            return null;
        }

        return [.. holding, .. changed.Select(meter => AsProvisional(reported[meter.Id]))];
    }

    /// <returns>The outcomes by meter; null if the report has been deleted meanwhile.</returns>
    private async Task<Dictionary<string, MeterOutcome>?> ReadAsync(ReportRecord report, CancellationToken cancel)
    {
        var made = new List<MeterOutcome>();
        for (var part = 0; part < report.PartsDone; part++)
        {
            if (await reports.ReadPartAsync<List<MeterOutcome>>(report, $"{part}", cancel) is not { } some)
            {
                return null;
            }

            made.AddRange(some);
        }

        return made.ToDictionary(meter => meter.MeterId);
    }

    private async Task<IResult> ProgressAsync(ApiCall call, EventRecord called, ReportRecord report)
    {
        var work = WorkKey.Report(report.Id);
        if (await ledger.FindAsync(work, call.Cancel) is null or { Failed: true })
        {
            await ledger.EnqueueAsync(work, CancellationToken.None);
        }

        call.ReplyHeaders.RetryAfter = $"{RetryAfterSeconds}";
        var progress = new Wire.ReportProgress
        {
            EventId = called.Id,
            StartedAt = report.StartedAt,
            Meters = report.Meters,
            MetersDone = report.MetersDone,
        };
        return ApiJson.Reply(progress, StatusCodes.Status202Accepted);
    }
}
