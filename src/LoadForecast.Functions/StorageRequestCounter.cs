using System.Collections.Concurrent;
using Azure.Core;
using Azure.Core.Pipeline;

namespace LoadForecast.Functions;

/// <summary>Counts this instance's requests to storage, in the classes that Azure prices apart.</summary>
internal sealed class StorageRequestCounter : HttpPipelineSynchronousPolicy
{
    private readonly ConcurrentDictionary<string, long> _counts = new();

    public IReadOnlyDictionary<string, long> Counts() =>
        new SortedDictionary<string, long>(_counts, StringComparer.Ordinal);

    public override void OnSendingRequest(HttpMessage message)
    {
        var request = message.Request;
        request.Headers.TryGetValue("User-Agent", out var client);
        var operation = client switch
        {
            _ when client?.Contains("Tables", StringComparison.Ordinal) == true => request.Uri.Path.EndsWith(
                "$batch",
                StringComparison.Ordinal
            )
                ? "tableBatch"
                : "table",
            _ when client?.Contains("Queues", StringComparison.Ordinal) == true => "queue",
            _ => request.Method == RequestMethod.Put ? "blobWrite" : "blobRead",
        };
        _counts.AddOrUpdate(operation, 1, (_, count) => count + 1);
        Telemetry.StorageRequests.Add(1, new KeyValuePair<string, object?>("operation", operation));
    }
}
