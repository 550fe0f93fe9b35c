using LoadForecast.Functions.Http;
using LoadForecast.Storage.Access;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;

namespace LoadForecast.Functions.Access;

/// <summary>Keys, and the audit log of what they changed.</summary>
internal sealed class KeyFunctions(Gate gate, KeyRing ring, KeyStore keys, AuditLog audit)
{
    [Function(nameof(GetCaller))]
    public Task<IResult> GetCaller(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "caller")] HttpRequest request
    ) => gate.RunAsync(request, AccessRoutes.GetCaller, call => Task.FromResult(ApiJson.Reply(InfoOf(call.Caller))));

    [Function(nameof(CreateKey))]
    public Task<IResult> CreateKey(
        [HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = "keys")] HttpRequest request
    ) => gate.RunAsync(request, AccessRoutes.CreateKey, CreateAsync);

    [Function(nameof(ListKeys))]
    public Task<IResult> ListKeys(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "keys")] HttpRequest request
    ) => gate.RunAsync(request, AccessRoutes.ListKeys, ListAsync);

    [Function(nameof(RevokeKey))]
    public Task<IResult> RevokeKey(
        [HttpTrigger(AuthorizationLevel.Anonymous, "delete", Route = "keys/{id}")] HttpRequest request
    ) => gate.RunAsync(request, AccessRoutes.RevokeKey, RevokeAsync);

    [Function(nameof(ListAudit))]
    public Task<IResult> ListAudit(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "audit")] HttpRequest request
    ) => gate.RunAsync(request, AccessRoutes.ListAudit, ListAuditAsync);

    private static Wire.CallerInfo InfoOf(Caller caller) =>
        new()
        {
            Scopes = [.. Enum.GetValues<Scope>().Where(caller.Has).Select(WireNames.Of)],
            Limit = caller.Audience switch
            {
                Audience.Programs => "programs",
                Audience.Households => "meters",
                Audience.FleetOrGroups => "groups",
                _ => "none",
            },
            Operations = [.. RouteTable.All.Where(named => caller.MayCall(named.Route)).Select(named => named.Name)],
        };

    private async Task<IResult> CreateAsync(ApiCall call)
    {
        var wanted = await call.BodyAsync<Wire.NewKey>();
        var (record, key) = await ring.CreateAsync(wanted, AccessRules.CheckKey(wanted, call.ReceivedAt), call.Cancel);
        call.Created = record.Id;
        call.ReplyHeaders.CacheControl = "no-store";

        return ApiJson.Reply(AccessWire.OfCreated(record, key), StatusCodes.Status201Created);
    }

    private Task<IResult> ListAsync(ApiCall call)
    {
        var paging = Paging.Of(call);
        return paging.ReplyAsync(keys.ListAsync(paging.After, call.Cancel), key => key.Id, AccessWire.Of);
    }

    private async Task<IResult> RevokeAsync(ApiCall call) =>
        await ring.RevokeAsync(call.Id(), call.Cancel) ? Results.NoContent() : throw ApiException.NotFound("key");

    private Task<IResult> ListAuditAsync(ApiCall call)
    {
        var paging = Paging.Of(call);
        var following = audit.ListAsync(paging.After, paging.Fetch, call.Cancel);
        return paging.ReplyAsync(following, entry => entry.Id, AccessWire.Of);
    }
}
