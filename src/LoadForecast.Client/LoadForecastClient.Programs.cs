namespace LoadForecast.Client;

public sealed partial class LoadForecastClient
{
    /// <summary>Lists the programmes.</summary>
    public IAsyncEnumerable<ResponseProgram> ListProgramsAsync(CancellationToken cancel = default) =>
        _connection.ListAsync<ResponseProgram>(ApiRequest.Get("programs"), cursor: null, cancel);

    /// <summary>Gets a programme.</summary>
    public Task<ResponseProgram> GetProgramAsync(string id, CancellationToken cancel = default) =>
        _connection.ReadAsync<ResponseProgram>(ApiRequest.Get("programs/{id}", id), cancel);

    /// <summary>Creates a programme, or replaces its rules. Statements that have been issued keep theirs.</summary>
    public Task<ResponseProgram> PutProgramAsync(
        string id,
        ResponseProgram rules,
        CancellationToken cancel = default
    ) =>
        _connection.ReadAsync<ResponseProgram>(
            ApiRequest.For(HttpMethod.Put, "programs/{id}", id).WithJson(rules),
            cancel
        );

    /// <summary>Deletes a programme that has no statements and no coming events, with its enrolments.</summary>
    public Task DeleteProgramAsync(string id, CancellationToken cancel = default) =>
        _connection.DeleteAsync(ApiRequest.For(HttpMethod.Delete, "programs/{id}", id), cancel);

    /// <summary>Lists a programme's enrolments. They are sent as a file of the kind enrolments.</summary>
    public IAsyncEnumerable<Enrolment> ListEnrolmentsAsync(string id, CancellationToken cancel = default) =>
        _connection.ListAsync<Enrolment>(ApiRequest.Get("programs/{id}/enrolments", id), cursor: null, cancel);

    /// <summary>Gets what a programme delivered and cost, by default in its season.</summary>
    public Task<SeasonReport> GetSeasonReportAsync(
        string id,
        DateTimeOffset? from = null,
        DateTimeOffset? to = null,
        CancellationToken cancel = default
    ) => _connection.ReadAsync<SeasonReport>(ApiRequest.Get("programs/{id}/report", id).With(new { from, to }), cancel);

    /// <summary>Issues a programme's statement for a period. For a period that has one, it gives that again.</summary>
    public Task<Statement> IssueStatementAsync(string id, NewStatement period, CancellationToken cancel = default) =>
        _connection.ReadAsync<Statement>(
            ApiRequest.For(HttpMethod.Post, "programs/{id}/statements", id).WithJson(period),
            cancel
        );

    /// <summary>Lists a programme's statements, newest first.</summary>
    public IAsyncEnumerable<StatementSummary> ListStatementsAsync(string id, CancellationToken cancel = default) =>
        _connection.ListAsync<StatementSummary>(ApiRequest.Get("programs/{id}/statements", id), cursor: null, cancel);

    /// <summary>Gets a statement as it was issued.</summary>
    public Task<Statement> GetStatementAsync(string id, string statementId, CancellationToken cancel = default) =>
        _connection.ReadAsync<Statement>(
            ApiRequest.Get($"programs/{{id}}/statements/{Uri.EscapeDataString(statementId)}", id),
            cancel
        );

    /// <summary>Lists what a meter has been paid and why, newest first.</summary>
    public IAsyncEnumerable<MeterPayment> ListPaymentsAsync(string id, CancellationToken cancel = default) =>
        _connection.ListAsync<MeterPayment>(ApiRequest.Get("meters/{id}/payments", id), cursor: null, cancel);
}
