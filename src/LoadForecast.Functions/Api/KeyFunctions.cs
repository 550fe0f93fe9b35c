using LoadForecast.Functions.Access;
using LoadForecast.Storage.Access;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;

namespace LoadForecast.Functions.Api;

/// <summary>Keys, and the audit log of what they changed.</summary>
internal sealed class KeyFunctions(Gate gate, KeyRing ring, KeyStore keys, AuditLog audit)
{
    [Function(nameof(CreateKey))]
    public Task<IResult> CreateKey(
        [HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = "keys")] HttpRequest request
    ) => gate.RunAsync(request, Scope.Admin, CreateAsync);

    [Function(nameof(ListKeys))]
    public Task<IResult> ListKeys(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "keys")] HttpRequest request
    ) => gate.RunAsync(request, Scope.Admin, ListAsync);

    [Function(nameof(RevokeKey))]
    public Task<IResult> RevokeKey(
        [HttpTrigger(AuthorizationLevel.Anonymous, "delete", Route = "keys/{id}")] HttpRequest request
    ) => gate.RunAsync(request, Scope.Admin, RevokeAsync);

    [Function(nameof(ListAudit))]
    public Task<IResult> ListAudit(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "audit")] HttpRequest request
    ) => gate.RunAsync(request, Scope.Admin, ListAuditAsync);

    private async Task<IResult> CreateAsync(ApiCall call)
    {
        var wanted = await call.BodyAsync<KeyRequest>();
        if (wanted.Problem(call.ReceivedAt) is { } problem)
        {
            throw ApiException.BadBody(problem);
        }

        var (record, key) = await ring.CreateAsync(wanted, call.Cancel);
        call.Created = record.Id;
        call.Request.HttpContext.Response.Headers.CacheControl = "no-store";
        var view = new NewKeyView(
            record.Id,
            record.Name,
            record.Scopes,
            record.Groups,
            record.Meters,
            record.CreatedAt,
            record.ExpiresAt,
            key
        );
        return ApiJson.Reply(view, StatusCodes.Status201Created);
    }

    private async Task<IResult> ListAsync(ApiCall call)
    {
        var paging = Paging.Of(call);
        var page = await paging.TakeAsync(keys.ListAsync(paging.After, call.Cancel), key => key.Id, call.Cancel);
        return ApiJson.Reply(
            page.Select(key => new KeyView(
                key.Id,
                key.Name,
                key.Scopes,
                key.Groups,
                key.Meters,
                key.CreatedAt,
                key.ExpiresAt,
                key.RevokedAt
            ))
        );
    }

    private async Task<IResult> RevokeAsync(ApiCall call) =>
        await ring.RevokeAsync(call.Id(), call.Cancel) ? Results.NoContent() : throw ApiException.NotFound("key");

    private async Task<IResult> ListAuditAsync(ApiCall call)
    {
        var paging = Paging.Of(call);
        var following = audit.ListAsync(paging.After, paging.Fetch, call.Cancel);
        return ApiJson.Reply(await paging.TakeAsync(following, entry => entry.Id, call.Cancel));
    }

    private sealed record KeyView(
        string Id,
        string Name,
        Scope[] Scopes,
        string[]? Groups,
        string[]? Meters,
        DateTimeOffset CreatedAt,
        DateTimeOffset? ExpiresAt,
        DateTimeOffset? RevokedAt
    );

    /// <param name="Key">The secret, which is shown this once.</param>
    private sealed record NewKeyView(
        string Id,
        string Name,
        Scope[] Scopes,
        string[]? Groups,
        string[]? Meters,
        DateTimeOffset CreatedAt,
        DateTimeOffset? ExpiresAt,
        string Key
    );
}
