using LoadForecast.Functions.Http;
using LoadForecast.Storage.Access;

namespace LoadForecast.Functions.Operations;

/// <summary>How the service is doing, and its own description.</summary>
internal static class OperationRoutes
{
    public static readonly Route GetHealth = new Route("Check that storage answers")
    {
        Scopes = [],
        Replies = [Reply.Ok<Wire.Health>()],
    }.Lenient();

    public static readonly Route GetStatus = new Route("Counts, pending work, failures and training")
    {
        Scopes = Enum.GetValues<Scope>(),
        Replies = [Reply.Ok<Wire.ServiceStatus>()],
    }.Lenient();

    public static readonly Route RetryFailed = new Route("Retry all failed work")
    {
        Details = "Also empties the poison queues.",
        Scopes = [Scope.Operate],
        Audience = Audience.Fleet,
        Replies = [Reply.Accepted<Wire.RetryResult>()],
    }.Lenient();

    public static readonly Route GetDiagnostics = new Route(
        "An instance's version, CPU time, memory and storage requests"
    )
    {
        Scopes = [Scope.Admin],
        Replies = [Reply.Ok<Wire.ServiceDiagnostics>()],
    }.Lenient();

    public static readonly Route GetOpenApi = new Route("This description")
    {
        Scopes = [],
        Replies = [Reply.Ok<object>() with { HasETag = true }],
    }.Lenient();
}
