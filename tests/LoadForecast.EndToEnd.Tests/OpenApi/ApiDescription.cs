using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Json.Schema;

namespace LoadForecast.EndToEnd.Tests.OpenApi;

internal sealed record Operation(string Method, string Route, JsonNode Spec)
{
    public string Id => (string)Spec["operationId"];
}

/// <summary><c>openapi.json</c>, as a judge of requests and answers.</summary>
internal static class ApiDescription
{
    public const string File = "src/LoadForecast.Functions/openapi.json";

    private static readonly JsonNode Document = JsonNode.Parse(System.IO.File.ReadAllText(Repository.PathTo(File)));

    public static List<Operation> Operations { get; } =
    [
        .. Document["paths"]
            .AsObject()
            .SelectMany(
                path => path.Value.AsObject(),
                (path, method) => new Operation(method.Key.ToUpperInvariant(), path.Key[1..], method.Value)
            ),
    ];

    /// <summary>
    /// Asserts that the description foresees a request's parameters and body, and the status, type and body of its
    /// answer.
    /// </summary>
    public static async Task<Operation> AssertDescribesAsync(HttpResponseMessage response, string? requestJson = null)
    {
        var (request, status) = (response.RequestMessage, $"{(int)response.StatusCode}");
        var operation = Operations.Single(each =>
            each.Method == request.Method.Method
            && Regex.IsMatch(
                request.RequestUri.AbsolutePath,
                $"^/api/v1/{Regex.Replace(each.Route, "{\\w+}", "[^/]+")}$"
            )
        );
        var declared = operation.Spec["parameters"]?.AsArray().Select(parameter => (string)Resolved(parameter)["name"])
            ?? [];
        Assert.Subset(
            declared.ToHashSet(),
            System.Web.HttpUtility.ParseQueryString(request.RequestUri.Query).AllKeys.ToHashSet()
        );
        if (requestJson is not null)
        {
            AssertValid(
                operation.Spec["requestBody"]["content"]["application/json"]["schema"],
                requestJson,
                $"The request to {operation.Id}"
            );
        }

        var described = operation.Spec["responses"][status];
        Assert.True(described is not null, $"{operation.Id} does not describe its answer {status}.");
        var type = response.Content.Headers.ContentType?.MediaType;
        var content = Resolved(described)["content"];
        Assert.True(
            content is null ? await response.Content.ReadAsStringAsync() == "" : content[type] is not null,
            $"{operation.Id} does not describe {type} for {status}."
        );
        if (content is not null && type.EndsWith("json", StringComparison.Ordinal))
        {
            AssertValid(
                content[type]["schema"],
                await response.Content.ReadAsStringAsync(),
                $"The answer of {operation.Id}"
            );
        }

        return operation;
    }

    private static void AssertValid(JsonNode schema, string json, string what)
    {
        var options = new EvaluationOptions { OutputFormat = OutputFormat.List, RequireFormatValidation = true };
        var result = JsonSchema
            .FromText(
                Closed(schema).ToJsonString(),
                new BuildOptions { Dialect = Dialect.Draft202012, SchemaRegistry = new() }
            )
            .Evaluate(JsonElement.Parse(json), options);
        var errors = result
            .Details?.SelectMany(detail =>
                detail.Errors?.Values.Select(error => $"{detail.InstanceLocation}: {error}") ?? []
            )
            .Distinct()
            .Take(12);
        Assert.True(result.IsValid, $"{what} breaks its schema.\n{string.Join('\n', errors ?? [])}");
    }

    /// <summary>
    /// A schema with its references written out, which allows no property that it does not name. The published one
    /// stays open, for later releases.
    /// </summary>
    private static JsonNode? Closed(JsonNode? node)
    {
        switch (node is null ? null : Resolved(node))
        {
            case JsonObject schema:
                var copy = new JsonObject(
                    schema
                        .Where(pair => pair.Key != "examples")
                        .Select(pair => KeyValuePair.Create(pair.Key, Closed(pair.Value)))
                );
                if (copy.ContainsKey("properties"))
                {
                    copy["additionalProperties"] = false;
                }

                return copy;
            case JsonArray items:
                return new JsonArray([.. items.Select(Closed)]);
            case var value:
                return value?.DeepClone();
        }
    }

    public static JsonNode Resolved(JsonNode node) =>
        node is JsonObject reference && reference["$ref"] is { } target
            ? ((string)target).Split('/').Skip(1).Aggregate(Document, (inner, name) => inner[name])
            : node;
}
