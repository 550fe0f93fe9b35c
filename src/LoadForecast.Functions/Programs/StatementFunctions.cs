using LoadForecast.Functions.Access;
using LoadForecast.Functions.DemandResponse;
using LoadForecast.Functions.Http;
using LoadForecast.Storage.Programs;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;

namespace LoadForecast.Functions.Programs;

/// <summary>What a programme pays, by statement and by meter.</summary>
internal sealed class StatementFunctions(
    Gate gate,
    ProgramCalls programs,
    ProgramStore store,
    StatementStore statements,
    StatementIssuer issuer,
    VisibleMeters meters
)
{
    [Function(nameof(IssueStatement))]
    public Task<IResult> IssueStatement(
        [HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = "programs/{id}/statements")] HttpRequest request
    ) => gate.RunAsync(request, ProgramRoutes.IssueStatement, IssueAsync);

    [Function(nameof(ListStatements))]
    public Task<IResult> ListStatements(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "programs/{id}/statements")] HttpRequest request
    ) => gate.RunAsync(request, ProgramRoutes.ListStatements, ListAsync);

    [Function(nameof(GetStatement))]
    public Task<IResult> GetStatement(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "programs/{id}/statements/{statementId}")]
            HttpRequest request
    ) => gate.RunAsync(request, ProgramRoutes.GetStatement, GetAsync);

    [Function(nameof(ListPayments))]
    public Task<IResult> ListPayments(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "meters/{id}/payments")] HttpRequest request
    ) => gate.RunAsync(request, ProgramRoutes.ListPayments, ListPaymentsAsync);

    private async Task<IResult> IssueAsync(ApiCall call)
    {
        var body = await call.BodyAsync<Wire.NewStatement>();
        var period = ProgramWire.PeriodOf(body.From, body.To, "'from' and 'to'");
        var (statement, isEarlier) = await issuer.IssueAsync(call.Id(), period, call.Cancel);
        call.Created = statement.Id;
        var lines = await statements.LinesAsync(statement.Id, meterIds: null, call.Cancel);
        return ApiJson.Reply(
            StatementWire.Of(call.Id(), statement, lines),
            isEarlier ? StatusCodes.Status200OK : StatusCodes.Status201Created
        );
    }

    private async Task<IResult> ListAsync(ApiCall call)
    {
        var paging = Paging.Of(call);
        var program = await programs.RequireAsync(call, call.Id());
        return await paging.ReplyAsync(
            program.Statements,
            each => each.Id,
            each => StatementWire.SummaryOf(program.Id, each)
        );
    }

    private async Task<IResult> GetAsync(ApiCall call)
    {
        var program = await programs.RequireAsync(call, call.Id());
        var id = (string?)call.Request.RouteValues["statementId"];
        var statement = Array.Find(program.Statements, each => each.Id == id)
            ?? throw ApiException.NotFound("statement");
        var lines = await statements.LinesAsync(statement.Id, meterIds: null, call.Cancel);
        return call.WantsCsv
            ? Revalidated.Csv(call, StatementWire.PayoutFile(statement, lines))
            : ApiJson.Reply(StatementWire.Of(program.Id, statement, lines));
    }

    private async Task<IResult> ListPaymentsAsync(ApiCall call)
    {
        var paging = Paging.Of(call);

        // A programme's caller may look into its own statements, also for a meter whose enrolment has ended.
        var meterId = call.Caller.Programs is null ? (await meters.NamedAsync(call)).Record.Id : call.Id();
        var own = await store
            .ListAsync(after: null, call.Cancel)
            .Where(program => call.Caller.Programs?.Contains(program.Id) != false)
            .ToListAsync(call.Cancel);
        async ValueTask<Wire.MeterPayment?> PaymentAsync(
            (string Program, StatementRecord Statement) each,
            CancellationToken cancel
        ) =>
            await statements.LinesAsync(each.Statement.Id, [meterId], cancel) is [var line]
                ? StatementWire.PaymentOf(
                    each.Program,
                    each.Statement,
                    line,
                    await statements.EvidenceAsync(each.Statement.Id, meterId, cancel)
                )
                : null;

        var all = own.SelectMany(
            program => program.Statements,
            (program, statement) => (program.Id, Statement: statement)
        );
        var following = paging
            .Following(all, each => each.Statement.Id)
            .ToAsyncEnumerable()
            .Select(PaymentAsync)
            .OfType<Wire.MeterPayment>();
        return await paging.ReplyAsync(following, payment => payment.StatementId, payment => payment);
    }
}
