using LoadForecast.Functions.Http;
using LoadForecast.Storage.Access;
using LoadForecast.Storage.Tables;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;

namespace LoadForecast.Functions.Access;

/// <summary>Grants, which limit callers who sign in with tokens.</summary>
internal sealed class GrantFunctions(Gate gate, Grants grants, GrantStore store)
{
    [Function(nameof(ListGrants))]
    public Task<IResult> ListGrants(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "grants")] HttpRequest request
    ) => gate.RunAsync(request, AccessRoutes.ListGrants, ListAsync);

    [Function(nameof(GetGrant))]
    public Task<IResult> GetGrant(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "grants/{id}")] HttpRequest request
    ) =>
        gate.RunAsync(request, AccessRoutes.GetGrant, async call =>
            ApiJson.Reply(AccessWire.Of(await NamedAsync(call)))
        );

    [Function(nameof(PutGrant))]
    public Task<IResult> PutGrant(
        [HttpTrigger(AuthorizationLevel.Anonymous, "put", Route = "grants/{id}")] HttpRequest request
    ) => gate.RunAsync(request, AccessRoutes.PutGrant, PutAsync);

    [Function(nameof(DeleteGrant))]
    public Task<IResult> DeleteGrant(
        [HttpTrigger(AuthorizationLevel.Anonymous, "delete", Route = "grants/{id}")] HttpRequest request
    ) => gate.RunAsync(request, AccessRoutes.DeleteGrant, DeleteAsync);

    private Task<IResult> ListAsync(ApiCall call)
    {
        var paging = Paging.Of(call);
        return paging.ReplyAsync(
            store.ListAsync(paging.After, call.Cancel),
            grant => RowKeys.Of(grant.Id),
            AccessWire.Of
        );
    }

    private async Task<IResult> PutAsync(ApiCall call)
    {
        var wanted = await call.BodyAsync<Wire.NewGrant>();
        AccessRules.CheckGrant(wanted);
        var grant = new GrantRecord(
            call.Id(),
            wanted.Groups?.Distinct().ToArray(),
            wanted.Meters?.Distinct().ToArray(),
            call.ReceivedAt
        )
        {
            Programs = wanted.Programs?.Distinct().ToArray(),
        };
        await grants.SaveAsync(grant, call.Cancel);
        return ApiJson.Reply(AccessWire.Of(grant));
    }

    private async Task<IResult> DeleteAsync(ApiCall call)
    {
        await grants.DeleteAsync((await NamedAsync(call)).Id, call.Cancel);
        return Results.NoContent();
    }

    private async Task<GrantRecord> NamedAsync(ApiCall call) =>
        await store.FindAsync(call.Id(), call.Cancel) ?? throw ApiException.NotFound("grant");
}
