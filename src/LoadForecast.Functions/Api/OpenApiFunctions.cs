using LoadForecast.Functions.Access;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;

namespace LoadForecast.Functions.Api;

/// <summary>Serves the API's description, which tests hold against the functions and their answers.</summary>
internal sealed class OpenApiFunctions(Gate gate)
{
    private static readonly byte[] Description = BinaryData
        .FromStream(typeof(OpenApiFunctions).Assembly.GetManifestResourceStream("openapi.json")!)
        .ToArray();

    [Function(nameof(GetOpenApi))]
    public Task<IResult> GetOpenApi(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "openapi.json")] HttpRequest request
    ) =>
        gate.RunOpenAsync(request, () =>
            Task.FromResult(Revalidated.Bytes(request, Description, "application/json; charset=utf-8"))
        );
}
