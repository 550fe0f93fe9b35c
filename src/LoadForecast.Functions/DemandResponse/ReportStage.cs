using LoadForecast.Functions.Access;
using LoadForecast.Functions.Work;
using LoadForecast.Storage.Access;
using LoadForecast.Storage.Context;
using LoadForecast.Storage.Meters;
using LoadForecast.Storage.Tables;
using LoadForecast.Storage.Work;

namespace LoadForecast.Functions.DemandResponse;

/// <summary>Predicts or settles a large event a part at a time. Each stored part is a checkpoint.</summary>
internal sealed class ReportStage(
    ServiceSettings settings,
    ReportStore reports,
    NetworkStore network,
    VisibleEvents events,
    CalledMeters meters,
    Fleet fleet,
    EventOutcomes outcomes
) : IStage
{
    private const string ListPart = "meters";
    private const int MostPerPart = 1000;

    public WorkKind Kind => WorkKind.Report;

    public async Task RunAsync(Job job, CancellationToken cancel)
    {
        if (await reports.FindAsync(job.Key.Subject, cancel) is not { Failure: null } report)
        {
            return;
        }

        try
        {
            await ContinueAsync(job, report, cancel);
        }
        catch (LimitExceededException exceeded)
        {
            var failure = new ReportFailure(422, LimitExceededException.Code, exceeded.Message);
            await reports.TrySaveAsync(report with { Failure = failure }, cancel);
        }
    }

    public async Task GiveUpAsync(WorkKey key, string reason, CancellationToken cancel)
    {
        if (await reports.FindAsync(key.Subject, cancel) is { } report)
        {
            var failure = new ReportFailure(500, "internal-error", "The work failed. 'status' gives the cause.");
            await reports.TrySaveAsync(report with { Failure = failure }, cancel);
        }
    }

    private async Task ContinueAsync(Job job, ReportRecord report, CancellationToken cancel)
    {
        var query = Document.Decode<EventQuery>(report.Request);
        var asker = query.KeyPrograms is { } programs
            ? Caller.ForPrograms(nameof(ReportStage), [Scope.Read], programs)
            : new Caller(nameof(ReportStage), [Scope.Read], query.KeyGroups);
        var caller = asker with { Network = await network.TreeAsync(cancel) };
        if (await events.FindAsync(caller, query.EventId, cancel) is not { } called)
        {
            await reports.DeleteAsync(report, cancel);
            return;
        }

        var listed = await reports.ReadPartAsync<List<ListedMeter>>(report, ListPart, cancel)
            ?? await ListAsync(report, caller, called, query, cancel);

        report = report with { Meters = listed.Count };
        var parts = new Queue<ListedMeter[]>(
            listed.Skip(report.MetersDone).Chunk(Math.Min(MostPerPart, settings.LargeEventMeters))
        );
        var hasMadePart = false;
        while (await reports.TrySaveAsync(report, cancel) && parts.TryDequeue(out var part))
        {
            if (hasMadePart)
            {
                job.NoteCheckpoint();
                if (job.YieldIfDue())
                {
                    return;
                }
            }

            var some = await ReadAsync(part, cancel);

            // Taken first, so that a change in between makes an outcome look outdated, and never current.
            var bases = await outcomes.BasesAsync(caller, called, some, query, cancel);
            var made = await outcomes.MakeAsync(caller, called, some, query, cancel);
            made = made.ConvertAll(outcome => outcome with { Basis = bases[outcome.MeterId] });
            await reports.WritePartAsync(report, $"{report.PartsDone}", made, cancel);
            report = report with { PartsDone = report.PartsDone + 1, MetersDone = report.MetersDone + part.Length };
            hasMadePart = true;
        }
    }

    /// <summary>In order of cohort, so that a part reads few of them.</summary>
    private async Task<List<ListedMeter>> ListAsync(
        ReportRecord report,
        Caller caller,
        EventRecord called,
        EventQuery query,
        CancellationToken cancel
    )
    {
        var listed = await meters
            .OfEventAsync(caller, called, cancel)
            .Where(meter => query.Covers(meter, called))
            .Select(meter => new ListedMeter(meter.Id, meter.Meter.Cohort.Number, meter.Strategy))
            .OrderBy(meter => meter.Cohort)
            .ToListAsync(cancel);
        await reports.WritePartAsync(report, ListPart, listed, cancel);
        return listed;
    }

    private async Task<List<CalledMeter>> ReadAsync(ListedMeter[] part, CancellationToken cancel)
    {
        var strategies = part.ToDictionary(meter => meter.Id, meter => meter.Strategy);
        var found = await fleet.ReadAsync(
            Array.ConvertAll(part, meter => new MeterEntry(meter.Id, meter.Cohort)),
            cancel
        );
        return found.ConvertAll(meter => new CalledMeter(meter, strategies[meter.Record.Id]));
    }

    private sealed record ListedMeter(string Id, int Cohort, string Strategy);
}
