using LoadForecast.Functions.Http;
using Microsoft.AspNetCore.Http;

namespace LoadForecast.Functions.Access;

/// <summary>A request that has passed the gate.</summary>
internal sealed class ApiCall(HttpRequest request, Route route, Caller caller, DateTimeOffset receivedAt)
    : ApiRequest(request, route, receivedAt)
{
    public Caller Caller => caller;

    /// <summary>The id of what the request created, for the audit log.</summary>
    public string? Created { get; set; }
}
