using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.WebUtilities;

namespace LoadForecast.Functions.Http;

/// <summary>An error as RFC 9457 problem details.</summary>
/// <param name="Code">Stable, for programs.</param>
/// <param name="Detail">What was wrong and what to do, for people.</param>
internal sealed record Problem(int Status, string Code, string Detail, int? RetryAfterSeconds = null)
    : IResult,
        IStatusCodeHttpResult
{
    public const string TokenInvalid = "token-invalid";

    public int? StatusCode => Status;

    public Task ExecuteAsync(HttpContext httpContext)
    {
        var response = httpContext.Response;
        response.StatusCode = Status;
        if (RetryAfterSeconds is not null)
        {
            response.Headers.RetryAfter = $"{RetryAfterSeconds}";
        }

        if (Status == StatusCodes.Status401Unauthorized)
        {
            response.Headers.WWWAuthenticate = Code == TokenInvalid ? "Bearer error=\"invalid_token\"" : "ApiKey";
        }

        var body = new Wire.ProblemDetails
        {
            Title = ReasonPhrases.GetReasonPhrase(Status),
            Status = Status,
            Code = Code,
            Detail = Detail,
        };
        return response.WriteAsJsonAsync(body, ApiJson.Options, "application/problem+json");
    }
}

/// <summary>Ends a request with a problem, from however deep in its handling.</summary>
internal sealed class ApiException(int status, string code, string detail, int? retryAfterSeconds = null)
    : Exception(detail)
{
    public Problem Problem { get; } = new(status, code, detail, retryAfterSeconds);

    public static ApiException BadParameter(string name, string expected) =>
        new(400, "parameter-invalid", $"'{name}' must be {expected}.");

    public static ApiException BadQuery(string detail) => new(400, "parameter-invalid", detail);

    public static ApiException BadBody(string detail) => new(400, "body-invalid", detail);

    public static ApiException KeyLimited(string detail) => new(403, "key-limited", detail);

    public static ApiException TooLarge(long mostBytes) =>
        new(413, "body-too-large", Wire.BodyLimits.Describe(mostBytes));

    /// <summary>Also the answer for what exists but is not the caller's to see.</summary>
    public static ApiException NotFound(string what) => new(404, $"{what}-not-found", $"There is no such {what}.");
}
