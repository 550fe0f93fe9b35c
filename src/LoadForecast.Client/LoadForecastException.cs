using System.Net;

namespace LoadForecast.Client;

/// <summary>The service refused a request, or something else answered in its place.</summary>
/// <param name="status">The answer's HTTP status.</param>
/// <param name="code">The service's code for the problem, if it gave one.</param>
/// <param name="message">What was wrong, and what to do.</param>
public sealed class LoadForecastException(HttpStatusCode status, string? code, string message) : Exception(message)
{
    /// <summary>The answer's HTTP status.</summary>
    public HttpStatusCode Status { get; } = status;

    /// <summary>Stable, such as <c>meter-not-found</c>. Null if the answer was not the service's own.</summary>
    public string? Code { get; } = code;
}
