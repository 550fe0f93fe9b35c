using System.Text.Json;
using LoadForecast.Formats.Mappings;
using LoadForecast.Functions.Access;
using LoadForecast.Functions.Http;
using LoadForecast.Storage.Tables;
using LoadForecast.Storage.Uploads;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;

namespace LoadForecast.Functions.Uploads;

/// <summary>
/// The stated layouts that uploads can name. They belong to the whole fleet, since a mapping may name
/// meters, and changes how other groups' files are read.
/// </summary>
internal sealed class MappingFunctions(Gate gate, MappingStore mappings, TimeProvider clock)
{
    [Function(nameof(ListMappings))]
    public Task<IResult> ListMappings(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "mappings")] HttpRequest request
    ) => gate.RunAsync(request, UploadRoutes.ListMappings, ListAsync);

    [Function(nameof(GetMapping))]
    public Task<IResult> GetMapping(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "mappings/{id}")] HttpRequest request
    ) => gate.RunAsync(request, UploadRoutes.GetMapping, GetAsync);

    [Function(nameof(PutMapping))]
    public Task<IResult> PutMapping(
        [HttpTrigger(AuthorizationLevel.Anonymous, "put", Route = "mappings/{id}")] HttpRequest request
    ) => gate.RunAsync(request, UploadRoutes.PutMapping, PutAsync);

    [Function(nameof(DeleteMapping))]
    public Task<IResult> DeleteMapping(
        [HttpTrigger(AuthorizationLevel.Anonymous, "delete", Route = "mappings/{id}")] HttpRequest request
    ) => gate.RunAsync(request, UploadRoutes.DeleteMapping, DeleteAsync);

    private Task<IResult> ListAsync(ApiCall call)
    {
        var paging = Paging.Of(call);
        var following = mappings.ListAsync(paging.After, call.Cancel, paging.Fetch);
        return paging.ReplyAsync(following, mapping => RowKeys.Of(mapping.Name), ToWire);
    }

    private async Task<IResult> GetAsync(ApiCall call) =>
        ApiJson.Reply(JsonElement.Parse((await NamedAsync(call)).Json));

    private async Task<IResult> PutAsync(ApiCall call)
    {
        var body = await call.BodyAsync<JsonElement>();
        var parsed = MappingJson.Parse(body.GetRawText());
        if (parsed.IsRefused)
        {
            throw ApiException.BadBody(parsed.Refusal.Message);
        }

        var stored = new StoredMapping(call.Id(), body.GetRawText(), clock.GetUtcNow());
        await mappings.SaveAsync(stored.Name, stored, call.Cancel);
        return ApiJson.Reply(body);
    }

    private async Task<IResult> DeleteAsync(ApiCall call)
    {
        await mappings.DeleteAsync((await NamedAsync(call)).Name, call.Cancel);
        return Results.NoContent();
    }

    private async Task<StoredMapping> NamedAsync(ApiCall call) =>
        await mappings.FindAsync(call.Id(), call.Cancel) ?? throw ApiException.NotFound("mapping");

    private static Wire.StoredMapping ToWire(StoredMapping mapping) =>
        new() { Id = mapping.Name, UpdatedAt = mapping.UpdatedAt };
}
