using System.Net.Http.Headers;
using System.Security.Cryptography;
using System.Threading.RateLimiting;
using LoadForecast.Functions.Http;
using LoadForecast.Storage;
using LoadForecast.Storage.Access;
using LoadForecast.Storage.Context;
using LoadForecast.Storage.Tables;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.Extensions.Logging;

namespace LoadForecast.Functions.Access;

/// <summary>
/// The way into every HTTP function: checks the key or token, its scope and its rate, audits changes, and turns errors
/// into problem details. Functions call it themselves, because worker middleware does not run on the local host.
/// </summary>
internal sealed partial class Gate(
    ServiceSettings settings,
    StorageAccount account,
    KeyRing keys,
    BearerTokens tokens,
    Grants grants,
    EnrolledMeters enrolled,
    AuditLog audit,
    NetworkStore network,
    TimeProvider clock,
    ILogger<Gate> log
) : IDisposable
{
    public const string KeyHeader = "X-Api-Key";

    private readonly PartitionedRateLimiter<string> _rates = PartitionedRateLimiter.Create<string, string>(keyId =>
        RateLimitPartition.GetFixedWindowLimiter(keyId, _ =>
            new() { PermitLimit = settings.RequestsPerSecond, Window = TimeSpan.FromSeconds(1) }
        )
    );

    public Task<IResult> RunAsync(HttpRequest request, Route route, Func<ApiCall, Task<IResult>> handle) =>
        AnswerAsync(request, async () =>
        {
            var caller = await IdentifyAsync(request);
            await account.OpenAsync();
            caller = await enrolled.AddToAsync(caller, request.HttpContext.RequestAborted);
            caller = caller with { Network = await network.RecentTreeAsync() };
            var call = new ApiCall(request, route, caller, clock.GetUtcNow());

            Task<IResult> Permitted()
            {
                RequireAdmitted(route, caller);
                UnknownParameters.Check(call, route);
                return handle(call);
            }

            return await (HttpMethods.IsGet(request.Method) ? Permitted() : AuditedAsync(call, Permitted));
        });

    /// <summary>For the few routes that have no scopes, and are open to all.</summary>
    public Task<IResult> RunOpenAsync(HttpRequest request, Route route, Func<Task<IResult>> handle) =>
        AnswerAsync(request, () =>
        {
            UnknownParameters.Check(new ApiRequest(request, route, clock.GetUtcNow()), route);
            return handle();
        });

    private Task<IResult> AnswerAsync(HttpRequest request, Func<Task<IResult>> handle)
    {
        request.HttpContext.Response.Headers.XContentTypeOptions = "nosniff";
        request.HttpContext.Response.Headers.CacheControl = "private, no-cache";

        // Azure's own CORS says which sites may call, but exposes no headers to their pages.
        request.HttpContext.Response.Headers.AccessControlExposeHeaders =
            $"ETag,Location,Retry-After,{UnknownParameters.Header}";

        // The server reads to its end a body that was refused, but only within this limit. Beyond it the connection is
        // cut, and the Functions host answers an empty 500 in place of our refusal.
        if (request.HttpContext.Features.Get<IHttpMaxRequestBodySizeFeature>() is { IsReadOnly: false } limit)
        {
            limit.MaxRequestBodySize = 2 * Wire.BodyLimits.Upload;
        }

        return TranslatedAsync(handle);
    }

    public void Dispose() => _rates.Dispose();

    private static string? BearerTokenOf(HttpRequest request) =>
        AuthenticationHeaderValue.TryParse(request.Headers.Authorization, out var header)
        && header.Scheme.Equals("Bearer", StringComparison.OrdinalIgnoreCase)
            ? header.Parameter
            : null;

    private static void RequireAdmitted(Route route, Caller caller)
    {
        if (!caller.HasScopeFor(route))
        {
            var names = string.Join(" or ", route.Scopes.Select(WireNames.Of));
            throw new ApiException(403, "scope-missing", $"This needs a key or a token with the scope {names}.");
        }

        if (!caller.IsAudienceOf(route))
        {
            throw ApiException.KeyLimited(
                caller.Audience switch
                {
                    Audience.Households =>
                        "A caller that is limited to meters can only read those meters, and opt them out.",
                    Audience.Programs =>
                        "A caller that is limited to programmes sees only those, their events and their meters.",
                    _ => "This spans groups, so it needs a key or a token for the whole fleet.",
                }
            );
        }
    }

    private async Task<Caller> IdentifyAsync(HttpRequest request)
    {
        if (!settings.HasApiKey())
        {
            throw new ApiException(
                401,
                "no-key-configured",
                $"The service refuses every request until {ServiceSettings.Section}__ApiKey is set."
            );
        }

        Caller? caller = null;
        try
        {
            return caller = await AuthenticateAsync(request);
        }
        finally
        {
            // Callers without a valid key or token share one allowance, apart from everyone else's.
            RequireAllowance(caller?.KeyId ?? "");
        }
    }

    private async Task<Caller> AuthenticateAsync(HttpRequest request)
    {
        if (!request.Headers.ContainsKey(KeyHeader) && BearerTokenOf(request) is { } token)
        {
            return await grants.CallerOfAsync(await tokens.ReadAsync(token), request.HttpContext.RequestAborted);
        }

        var caller = request.Headers[KeyHeader] is [{ Length: > 0 and <= 512 } key]
            ? await keys.IdentifyAsync(key, request.HttpContext.RequestAborted)
            : null;
        return caller ?? throw new ApiException(401, "key-invalid", $"Send a valid key in the {KeyHeader} header.");
    }

    private void RequireAllowance(string keyId)
    {
        using var permit = _rates.AttemptAcquire(keyId);
        if (!permit.IsAcquired)
        {
            throw new ApiException(
                429,
                "too-many-requests",
                $"A key may make {settings.RequestsPerSecond} requests a second.",
                retryAfterSeconds: 1
            );
        }
    }

    // The entry is written first, so that no change can go unrecorded.
    private async Task<IResult> AuditedAsync(ApiCall call, Func<Task<IResult>> handle)
    {
        var now = clock.GetUtcNow();
        var id = RowKeys.NewestFirst(now) + RandomNumberGenerator.GetHexString(8, lowercase: true);
        var entry = new AuditEntry(id, now, call.Caller.KeyId, call.Request.Method, call.PathAsSent());
        await audit.SaveAsync(entry, call.Cancel);
        var result = await TranslatedAsync(handle);
        try
        {
            await audit.SaveAsync(
                entry with
                {
                    Status = (result as IStatusCodeHttpResult)?.StatusCode ?? 200,
                    Created = call.Created,
                },
                CancellationToken.None
            );
        }
        catch (Exception failure) when (StorageFaults.IsTransient(failure))
        {
            // The change was made, and the caller must hear so.
            LogAuditIncomplete(id);
        }

        return result;
    }

    private async Task<IResult> TranslatedAsync(Func<Task<IResult>> handle)
    {
        try
        {
            return await handle();
        }
        catch (ApiException refusal)
        {
            return refusal.Problem;
        }
        catch (LimitExceededException exceeded)
        {
            return new Problem(422, LimitExceededException.Code, exceeded.Message);
        }
        catch (BadHttpRequestException bad)
        {
            return new Problem(
                bad.StatusCode,
                bad.StatusCode == 413 ? "body-too-large" : "request-invalid",
                bad.Message
            );
        }
        catch (NewerFormatException newer)
        {
            return new Problem(500, "format-too-new", newer.Message);
        }
        catch (Exception failure) when (StorageFaults.IsTransient(failure))
        {
            return new Problem(
                503,
                "storage-unavailable",
                "Storage is not answering. Try again shortly.",
                RetryAfterSeconds: 5
            );
        }
        catch (Exception failure)
        {
            LogUnexpected(failure);
            return new Problem(500, "internal-error", "The request failed. The service's log has the cause.");
        }
    }

    [LoggerMessage(LogLevel.Warning, "Audit entry {Id} lacks its outcome, because storage did not answer")]
    private partial void LogAuditIncomplete(string id);

    [LoggerMessage(LogLevel.Error, "A request failed")]
    private partial void LogUnexpected(Exception failure);
}
