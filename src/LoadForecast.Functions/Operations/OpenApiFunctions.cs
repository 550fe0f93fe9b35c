using LoadForecast.Functions.Access;
using LoadForecast.Functions.Http;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;

namespace LoadForecast.Functions.Operations;

/// <summary>Serves the API's description, which is generated from the routes and the wire types.</summary>
internal sealed class OpenApiFunctions(Gate gate)
{
    private static readonly byte[] Description = BinaryData
        .FromStream(typeof(OpenApiFunctions).Assembly.GetManifestResourceStream("openapi.json")!)
        .ToArray();

    [Function(nameof(GetOpenApi))]
    public Task<IResult> GetOpenApi(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "openapi.json")] HttpRequest request
    ) =>
        gate.RunOpenAsync(request, OperationRoutes.GetOpenApi, () =>
            Task.FromResult(Revalidated.Bytes(request, Description, "application/json; charset=utf-8"))
        );
}
