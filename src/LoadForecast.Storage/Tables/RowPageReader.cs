using System.Text.Json;
using Azure;
using Azure.Core;
using Azure.Core.Pipeline;
using Azure.Data.Tables;

namespace LoadForecast.Storage.Tables;

/// <summary>
/// Takes the rows of a query's page straight from the bytes of the reply, and leaves the SDK an empty page. The SDK
/// still signs, retries and continues the query, but would turn each row's data into text and copy it three times.
/// </summary>
internal sealed class RowPageReader : HttpPipelineSynchronousPolicy
{
    private const string RowsProperty = "LoadForecast.Rows";

    private static readonly byte[] EmptyPage = """{"value":[]}"""u8.ToArray();

    /// <param name="query">Of a client that has this policy.</param>
    /// <param name="continuation">Null for the first page.</param>
    /// <returns>The page's rows, which may be none though more follow; and null for the next page at the end.</returns>
    public static async Task<(List<Row> Rows, string? Next)> ReadAsync(
        AsyncPageable<TableEntity> query,
        string? continuation,
        CancellationToken cancel
    )
    {
        List<Row> rows = [];
        using var scope = HttpPipeline.CreateHttpMessagePropertiesScope(
            new Dictionary<string, object?> { [RowsProperty] = rows }
        );
        var page = await query.AsPages(continuation).FirstAsync(cancel);
        return (rows, page.ContinuationToken);
    }

    public override void OnReceivedResponse(HttpMessage message)
    {
        var reply = message.Response;
        if (
            reply.Status != 200
            || !message.TryGetProperty(RowsProperty, out var wanted)
            || wanted is not List<Row> rows
        )
        {
            return;
        }

        using var page = JsonDocument.Parse(reply.Content.ToMemory());
        rows.AddRange(page.RootElement.GetProperty("value").EnumerateArray().Select(RowEntity.ToRow));
        reply.ContentStream = new MemoryStream(EmptyPage);
    }
}
