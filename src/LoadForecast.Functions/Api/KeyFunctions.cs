using LoadForecast.Core.Series;
using LoadForecast.Formats;
using LoadForecast.Functions.Access;
using LoadForecast.Storage.Access;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;

namespace LoadForecast.Functions.Api;

/// <summary>Keys, and the audit log of what they changed.</summary>
internal sealed class KeyFunctions(Gate gate, KeyRing ring, KeyStore keys, AuditLog audit)
{
    private const int MostGroups = 100;

    [Function(nameof(CreateKey))]
    public Task<IResult> CreateKey(
        [HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = "keys")] HttpRequest request
    ) => gate.RunAsync(request, Scope.Admin, async call =>
        {
            var wanted = await call.BodyAsync<NewKey>();
            if (wanted.Problem() is { } problem)
            {
                throw ApiException.BadBody(problem);
            }

            var (record, key) = await ring.CreateAsync(
                wanted.Name,
                [.. wanted.Scopes.Distinct()],
                wanted.Groups?.Distinct().ToArray(),
                call.Cancel
            );
            call.Created = record.Id;
            request.HttpContext.Response.Headers.CacheControl = "no-store";
            return ApiJson.Reply(
                new
                {
                    record.Id,
                    record.Name,
                    record.Scopes,
                    record.Groups,
                    record.CreatedAt,
                    Key = key,
                },
                StatusCodes.Status201Created
            );
        });

    [Function(nameof(ListKeys))]
    public Task<IResult> ListKeys(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "keys")] HttpRequest request
    ) => gate.RunAsync(request, Scope.Admin, async call =>
        {
            var paging = Paging.Of(call);
            var page = await paging.TakeAsync(keys.ListAsync(paging.After, call.Cancel), key => key.Id, call.Cancel);
            return ApiJson.Reply(
                page.Select(key => new
                {
                    key.Id,
                    key.Name,
                    key.Scopes,
                    key.Groups,
                    key.CreatedAt,
                    key.RevokedAt,
                })
            );
        });

    [Function(nameof(RevokeKey))]
    public Task<IResult> RevokeKey(
        [HttpTrigger(AuthorizationLevel.Anonymous, "delete", Route = "keys/{id}")] HttpRequest request
    ) =>
        gate.RunAsync(request, Scope.Admin, async call =>
            await ring.RevokeAsync(call.Id(), call.Cancel) ? Results.NoContent() : throw ApiException.NotFound("key")
        );

    [Function(nameof(ListAudit))]
    public Task<IResult> ListAudit(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "audit")] HttpRequest request
    ) => gate.RunAsync(request, Scope.Admin, async call =>
        {
            var paging = Paging.Of(call);
            return ApiJson.Reply(
                await paging.TakeAsync(
                    audit.ListAsync(paging.After, paging.Fetch, call.Cancel),
                    entry => entry.Id,
                    call.Cancel
                )
            );
        });

    private sealed record NewKey(string Name, Scope[] Scopes, string[]? Groups = null)
    {
        public string? Problem() =>
            this switch
            {
                _ when Identifier.Problem(Name) is { } problem => $"'name' {problem}.",
                { Scopes: [] } => "'scopes' must hold at least one of read, upload, operate and admin.",
                { Groups: null } => null,
                { Groups.Length: 0 or > MostGroups } =>
                    $"'groups' must name 1 to {MostGroups} groups; leave it out for the whole fleet.",
                _ when Groups.Any(group =>
                        group is null or MeterInfo.AllGroup || Identifier.Problem(group) is not null
                    ) => "'groups' must hold names of groups other than 'all'.",
                _ when Scopes.Contains(Scope.Admin) =>
                    "An admin key can make other keys, so it cannot be limited to groups.",
                _ => null,
            };
    }
}
