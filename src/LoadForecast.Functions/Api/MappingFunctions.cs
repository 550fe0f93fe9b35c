using System.Text.Json;
using LoadForecast.Formats.Mappings;
using LoadForecast.Functions.Access;
using LoadForecast.Storage.Access;
using LoadForecast.Storage.Tables;
using LoadForecast.Storage.Uploads;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;

namespace LoadForecast.Functions.Api;

/// <summary>The stated layouts that uploads can name. They belong to the whole fleet.</summary>
internal sealed class MappingFunctions(Gate gate, MappingStore mappings, TimeProvider clock)
{
    private static readonly Scope[] Writers = [Scope.Upload, Scope.Operate];

    [Function(nameof(ListMappings))]
    public Task<IResult> ListMappings(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "mappings")] HttpRequest request
    ) => gate.RunAsync(request, [Scope.Read, .. Writers], ListAsync);

    [Function(nameof(GetMapping))]
    public Task<IResult> GetMapping(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "mappings/{id}")] HttpRequest request
    ) => gate.RunAsync(request, [Scope.Read, .. Writers], GetAsync);

    [Function(nameof(PutMapping))]
    public Task<IResult> PutMapping(
        [HttpTrigger(AuthorizationLevel.Anonymous, "put", Route = "mappings/{id}")] HttpRequest request
    ) => gate.RunAsync(request, Writers, PutAsync);

    [Function(nameof(DeleteMapping))]
    public Task<IResult> DeleteMapping(
        [HttpTrigger(AuthorizationLevel.Anonymous, "delete", Route = "mappings/{id}")] HttpRequest request
    ) => gate.RunAsync(request, Writers, DeleteAsync);

    /// <summary>A mapping may name meters, and changes how other groups' files are read.</summary>
    private static void RequireWholeFleet(ApiCall call)
    {
        if (call.Caller.IsLimited)
        {
            throw new ApiException(
                403,
                "key-limited",
                "Mappings span groups, so only a key for the whole fleet may see or change them."
            );
        }
    }

    private async Task<IResult> ListAsync(ApiCall call)
    {
        RequireWholeFleet(call);
        var paging = Paging.Of(call);
        var following = mappings.ListAsync(paging.After, paging.Fetch, call.Cancel);
        var page = await paging.TakeAsync(following, mapping => RowKeys.Of(mapping.Name), call.Cancel);
        return ApiJson.Reply(page.Select(mapping => new MappingView(mapping.Name, mapping.UpdatedAt)));
    }

    private async Task<IResult> GetAsync(ApiCall call) =>
        ApiJson.Reply(JsonElement.Parse((await NamedAsync(call)).Json));

    private async Task<IResult> PutAsync(ApiCall call)
    {
        RequireWholeFleet(call);
        var body = await call.BodyAsync<JsonElement>();
        var parsed = MappingJson.Parse(body.GetRawText());
        if (parsed.IsRefused)
        {
            throw ApiException.BadBody(parsed.Refusal.Message);
        }

        var stored = new StoredMapping(call.Id(), body.GetRawText(), clock.GetUtcNow());
        await mappings.SaveAsync(stored, call.Cancel);
        return ApiJson.Reply(body);
    }

    private async Task<IResult> DeleteAsync(ApiCall call)
    {
        await mappings.DeleteAsync((await NamedAsync(call)).Name, call.Cancel);
        return Results.NoContent();
    }

    private async Task<StoredMapping> NamedAsync(ApiCall call)
    {
        RequireWholeFleet(call);
        return await mappings.FindAsync(call.Id(), call.Cancel) ?? throw ApiException.NotFound("mapping");
    }

    private sealed record MappingView(string Id, DateTimeOffset UpdatedAt);
}
