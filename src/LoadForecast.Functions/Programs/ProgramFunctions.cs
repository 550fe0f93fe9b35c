using LoadForecast.Core.DemandResponse;
using LoadForecast.Core.DemandResponse.Baselines;
using LoadForecast.Core.DemandResponse.Programs;
using LoadForecast.Functions.Access;
using LoadForecast.Functions.DemandResponse;
using LoadForecast.Functions.Http;
using LoadForecast.Functions.Uploads;
using LoadForecast.Storage.Context;
using LoadForecast.Storage.Meters;
using LoadForecast.Storage.Programs;
using LoadForecast.Storage.Tables;
using LoadForecast.Storage.Work;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;
using Riok.Mapperly.Abstractions;

namespace LoadForecast.Functions.Programs;

/// <summary>Programmes, who is enrolled in them, and how their season went.</summary>
[Mapper]
[UseStaticMapper(typeof(ApiJson))]
internal sealed partial class ProgramFunctions(
    Gate gate,
    ProgramStore store,
    ProgramCalls programs,
    EnrolmentStore enrolments,
    DeliveryStore deliveries,
    EventStore events,
    ProgramResults results,
    MeterDirectory directory,
    ServiceSettings settings,
    WorkLedger ledger
)
{
    [Function(nameof(ListPrograms))]
    public Task<IResult> ListPrograms(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "programs")] HttpRequest request
    ) => gate.RunAsync(request, ProgramRoutes.ListPrograms, ListAsync);

    [Function(nameof(GetProgram))]
    public Task<IResult> GetProgram(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "programs/{id}")] HttpRequest request
    ) =>
        gate.RunAsync(request, ProgramRoutes.GetProgram, async call =>
            ApiJson.Reply(ToWire(await programs.RequireAsync(call, call.Id())))
        );

    [Function(nameof(PutProgram))]
    public Task<IResult> PutProgram(
        [HttpTrigger(AuthorizationLevel.Anonymous, "put", Route = "programs/{id}")] HttpRequest request
    ) => gate.RunAsync(request, ProgramRoutes.PutProgram, PutAsync);

    [Function(nameof(DeleteProgram))]
    public Task<IResult> DeleteProgram(
        [HttpTrigger(AuthorizationLevel.Anonymous, "delete", Route = "programs/{id}")] HttpRequest request
    ) => gate.RunAsync(request, ProgramRoutes.DeleteProgram, DeleteAsync);

    [Function(nameof(ListEnrolments))]
    public Task<IResult> ListEnrolments(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "programs/{id}/enrolments")] HttpRequest request
    ) => gate.RunAsync(request, ProgramRoutes.ListEnrolments, ListEnrolmentsAsync);

    [Function(nameof(GetSeasonReport))]
    public Task<IResult> GetSeasonReport(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "programs/{id}/report")] HttpRequest request
    ) => gate.RunAsync(request, ProgramRoutes.GetSeasonReport, ReportAsync);

    private static Wire.ResponseProgram ToWire(ProgramRecord program) => ProgramWire.Of(program.Rules, program.Id);

    private static partial Wire.Enrolment ToWire(Enrolment enrolment);

    /// <summary>True-ups are added to later amounts, so all of a programme's statements must count alike.</summary>
    private static ProgramRecord WithRules(string id, ProgramRules rules, StatementRecord[] statements) =>
        statements.All(issued =>
            issued.Rules.Decimals == rules.Decimals && (issued.Rules.Currency ?? rules.Currency) == rules.Currency
        )
            ? new ProgramRecord(id, rules, statements)
            : throw new ApiException(
                409,
                "program-in-use",
                "'currency' and 'decimals' must stay as they are in the programme's statements."
            );

    private Task<IResult> ListAsync(ApiCall call)
    {
        var paging = Paging.Of(call);
        var following = store
            .ListAsync(paging.After, call.Cancel)
            .Where(program => call.Caller.SeesProgram(program.Id));
        return paging.ReplyAsync(following, program => RowKeys.Of(program.Id), ToWire);
    }

    private async Task<IResult> PutAsync(ApiCall call)
    {
        var id = call.Id();
        var rules = ProgramWire.RulesOf(await call.BodyAsync<Wire.ResponseProgram>());
        await store.UpdateAsync(id, stored => WithRules(id, rules, stored?.Statements ?? []), call.Cancel);
        if (settings.HasVtn())
        {
            await ledger.EnqueueAsync(WorkKey.PublishToVtn, CancellationToken.None);
        }

        return ApiJson.Reply(ProgramWire.Of(rules, id));
    }

    private async Task<IResult> DeleteAsync(ApiCall call)
    {
        var program = await programs.RequireAsync(call, call.Id());
        var ahead = new Period(call.ReceivedAt.ToUnixTimeSeconds(), TimeParameter.Last);
        var hasComingEvents = (await events.OfProgramAsync(program.Id, ahead, call.Cancel)).Exists(called =>
            !called.IsCancelled
        );
        var isAtVtn =
            settings.HasVtn()
            && await deliveries
                .ListAsync(program.Id, call.Cancel)
                .AnyAsync(
                    sent => sent.End > ahead.Start && (sent.VtnId is not null || sent.Digest is null),
                    call.Cancel
                );
        if (program.Statements.Length > 0 || hasComingEvents || isAtVtn)
        {
            throw new ApiException(
                409,
                "program-in-use",
                "The programme has statements, which are kept for ever, or coming events, here or at the VTN. End its enrolments instead."
            );
        }

        // The programme goes last, so that a deletion that is cut short can be repeated.
        var never = CancellationToken.None;
        await directory.NoteErasureAsync([EnrolmentsImport.DeletionName(program.Id)], call.ReceivedAt.UtcTicks, never);
        await enrolments.ForgetProgramAsync(program.Id, never);
        await deliveries.ForgetProgramAsync(program.Id, never);
        await store.UpdateAsync(program.Id, stored => stored?.Statements.Length > 0 ? stored : null, never);
        return Results.NoContent();
    }

    private async Task<IResult> ListEnrolmentsAsync(ApiCall call)
    {
        var paging = Paging.Of(call);
        var program = await programs.RequireAsync(call, call.Id());
        return await paging.ReplyAsync(
            enrolments.ListAsync(program.Id, call.Cancel, paging.After),
            enrolment => RowKeys.Of(enrolment.MeterId),
            ToWire
        );
    }

    private async Task<IResult> ReportAsync(ApiCall call)
    {
        var program = await programs.RequireAsync(call, call.Id());
        var rules = program.Rules;
        var period = new Period(
            ProgramRoutes.From.In(call) ?? rules.Season?.Start ?? TimeParameter.First,
            ProgramRoutes.To.In(call)
                ?? Math.Min(rules.Season?.End ?? TimeParameter.Last, call.ReceivedAt.ToUnixTimeSeconds())
        );

        // For a baseline that is no preset, this is the default rule.
        var method = DayBaseline.By(BaselineQuery.Of(rules).Rule);
        var effects = await results.MapAsync(
            program.Id,
            rules,
            period,
            (load, own) => own.ConvertAll(result => EventEffect.Of(load, result, method)),
            call.Cancel
        );
        return ApiJson.Reply(ProgramWire.Of(program, SeasonReport.Of(rules, effects.Values)));
    }
}
