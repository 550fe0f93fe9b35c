using LoadForecast.Functions.Http;
using LoadForecast.Storage.Access;

namespace LoadForecast.Functions.Programs;

/// <summary>Programmes, their statements and their season reports.</summary>
internal static class ProgramRoutes
{
    public static readonly TimeParameter From = new(
        "from",
        "Events that start from this time. By default, the season's start."
    );

    public static readonly TimeParameter To = new(
        "to",
        "Excluded. By default, the season's end, or now if that is sooner."
    );

    private const string PayoutExample = """
        statement_id,meter_id,currency,reduction_kwh,amount,adjustment,due,provisional
        fe5c1b0a77e30c9d22b8,home-001,GBP,6.4,3.20,-0.15,3.05,false

        """;

    public static readonly Route ListPrograms = new("List programmes, in order of id")
    {
        Scopes = [Scope.Read],
        Audience = Audience.Programs,
        Parameters = Paging.Parameters,
        Replies = [Reply.Page<Wire.ResponseProgram>()],
    };

    public static readonly Route GetProgram = new("A programme's rules")
    {
        Scopes = [Scope.Read],
        Audience = Audience.Programs,
        Replies = [Reply.Ok<Wire.ResponseProgram>()],
    };

    public static readonly Route PutProgram = new("Create a programme, or replace its rules")
    {
        Details = "What is left out takes its default. Statements that have been issued keep their own rules.",
        Scopes = [Scope.Operate],
        Audience = Audience.Fleet,
        Body = Content.Json<Wire.ResponseProgram>(),
        Refusals = [409],
        Replies = [Reply.Ok<Wire.ResponseProgram>()],
    };

    public static readonly Route DeleteProgram = new("Delete a programme and its enrolments")
    {
        Details = "It must have no statements and no coming events. Its past events stay.",
        Scopes = [Scope.Operate],
        Audience = Audience.Fleet,
        Replies = [Reply.Done],
        Refusals = [409],
    };

    public static readonly Route ListEnrolments = new("A programme's enrolments, in order of meter id")
    {
        Details = "They are sent as a file of the kind enrolments.",
        Scopes = [Scope.Read],
        Audience = Audience.Programs,
        Parameters = Paging.Parameters,
        Replies = [Reply.Page<Wire.Enrolment>()],
    };

    public static readonly Route GetSeasonReport = new("What a programme delivered and cost")
    {
        Details = "It is worked out at each request, under the present rules.",
        Scopes = [Scope.Read],
        Audience = Audience.Programs,
        Parameters = [From, To],
        Replies = [Reply.Ok<Wire.SeasonReport>()],
        Refusals = [422],
    };

    public static readonly Route IssueStatement = new("Issue the statement of a period")
    {
        Details =
            "It pays for the events that start in the period, and trues up earlier statements. A period that overlaps "
            + "another statement's is refused, unless it is the same.",
        Scopes = [Scope.Operate],
        Audience = Audience.Fleet,
        Body = Content.Json<Wire.NewStatement>(),
        Replies =
        [
            Reply.Created<Wire.Statement>(),
            new(200, "That period's statement, which had been issued before.", Content.Json<Wire.Statement>()),
        ],
        Refusals = [409, 422],
    };

    public static readonly Route ListStatements = new("A programme's statements, newest first")
    {
        Scopes = [Scope.Read],
        Audience = Audience.Programs,
        Parameters = Paging.Parameters,
        Replies = [Reply.Page<Wire.StatementSummary>()],
    };

    public static readonly Route GetStatement = new("A statement, as it was issued")
    {
        Details = "On Accept: text/csv, its payout file.",
        Scopes = [Scope.Read],
        Audience = Audience.Programs,
        Replies = [Reply.Ok<Wire.Statement>(new Content(Content.Csv, Example: PayoutExample))],
    };

    public static readonly Route ListPayments = new("What a meter has been paid and why, newest first")
    {
        Details = "Each is its line of a statement, with the readings and the baseline days behind it.",
        Scopes = [Scope.Read],
        Audience = Audience.Programs | Audience.Households,
        Parameters = Paging.Parameters,
        Replies = [Reply.Page<Wire.MeterPayment>()],
    };
}
