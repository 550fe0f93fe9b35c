using System.Collections.Concurrent;
using System.Text.Json;
using System.Text.Json.Nodes;
using Json.Schema;
using Microsoft.AspNetCore.Http;
using YamlDotNet.Serialization;

namespace LoadForecast.EndToEnd.Tests.Programs;

/// <summary>A VTN that holds each request against the OpenADR Alliance's own description of version 3.1.0.</summary>
internal sealed class TestVtn(string standard)
{
    public const string Secret = "secret-for-tests";

    private readonly JsonNode _api = Read(Path.Combine(standard, "openadr3.yaml"));
    private readonly JsonNode _payloads = Read(Path.Combine(standard, "event-interval-payloads.schema.yaml"));
    private int _token;
    private int _lastId;

    /// <summary>By path, such as <c>events/1</c>.</summary>
    public ConcurrentDictionary<string, JsonNode> Objects { get; } = new();

    public ConcurrentQueue<string> Violations { get; } = new();

    /// <summary>If set, the answer to every request.</summary>
    public int? Outage { get; set; }

    /// <summary>The next object is created, and its answer is a 502.</summary>
    public bool LosesNextAnswer { get; set; }

    public List<JsonNode> Named(string name) =>
        [.. Objects.Values.Where(each => (string)(each["eventName"] ?? each["programName"]) == name)];

    public void ExpireToken() => _token++;

    public async Task AnswerAsync(HttpContext context)
    {
        var request = context.Request;
        var path = request.Path.Value["/vtn/".Length..];
        var body =
            request.HasFormContentType
                ? new JsonObject(
                    (await request.ReadFormAsync()).Select(field =>
                        KeyValuePair.Create(field.Key, (JsonNode)field.Value.ToString())
                    )
                )
            : request.ContentLength > 0 ? await JsonNode.ParseAsync(request.Body)
            : null;
        Check(request, path, body);

        var (status, answer) = Outage is { } outage ? (outage, null) : Answer(request, path, body);
        context.Response.StatusCode = status;
        await context.Response.WriteAsJsonAsync(answer);
    }

    private static JsonNode Read(string file) =>
        JsonSerializer.SerializeToNode(
            new DeserializerBuilder()
                .WithAttemptingUnquotedStringTypeDeserialization()
                .Build()
                .Deserialize(File.ReadAllText(file))
        );

    /// <summary>With its references written out, without OpenAPI's own keywords, and allowing no property that it does not name.</summary>
    private JsonNode Plain(JsonNode node, bool isSchema = true)
    {
        string[] notJsonSchema = ["example", "nullable", "discriminator", "$id", "default"];
        switch (node)
        {
            case JsonObject reference when reference["$ref"] is { } target:
                return Plain(((string)target).Split('/').Skip(1).Aggregate(_api, (inner, name) => inner[name]));
            case JsonObject members:
                var copy = new JsonObject(
                    members
                        .Where(each => !isSchema || !notJsonSchema.Contains(each.Key))
                        .Select(each => KeyValuePair.Create(each.Key, Plain(each.Value, each.Key != "properties")))
                );
                if (copy.ContainsKey("properties"))
                {
                    copy["additionalProperties"] = false;
                }

                // An integer is a number too, so the standard's oneOf can only be meant as anyOf.
                if (copy.Remove("oneOf", out var choices))
                {
                    copy["anyOf"] = choices;
                }

                return copy;
            case JsonArray items:
                return new JsonArray([.. items.Select(item => Plain(item))]);
            default:
                return node?.DeepClone();
        }
    }

    private void Validate(JsonNode schema, JsonNode value)
    {
        var built = JsonSchema.FromText(
            Plain(schema).ToJsonString(),
            new BuildOptions { Dialect = Dialect.Draft202012, SchemaRegistry = new() }
        );
        if (!built.Evaluate(JsonSerializer.SerializeToElement(value), new() { RequireFormatValidation = true }).IsValid)
        {
            Violations.Enqueue($"{value?.ToJsonString()} breaks {schema.ToJsonString()}");
        }
    }

    private void Check(HttpRequest request, string path, JsonNode body)
    {
        var template = path.Split('/') is [var collection and not "auth", _]
            ? $"/{collection}/{{{collection[..^1]}ID}}"
            : $"/{path}";
        if (_api["paths"][template]?[request.Method.ToLowerInvariant()] is not { } operation)
        {
            Violations.Enqueue($"There is no {request.Method} {template}.");
            return;
        }

        foreach (var (name, text) in request.Query)
        {
            var schema = operation["parameters"].AsArray().Single(parameter => (string)parameter["name"] == name)[
                "schema"
            ];
            Validate(schema, (string)schema["type"] == "integer" ? JsonNode.Parse(text) : text.ToString());
        }

        if (operation["requestBody"] is { } described)
        {
            Validate(described["content"][request.ContentType.Split(';')[0]]["schema"], body);
        }

        foreach (
            var payload in body?["intervals"]?.AsArray().SelectMany(interval => interval["payloads"].AsArray()) ?? []
        )
        {
            Validate(_payloads["definitions"][(string)payload["type"]], payload["values"]);
        }
    }

    private (int Status, JsonNode Answer) Answer(HttpRequest request, string path, JsonNode body)
    {
        if (path == "auth/token")
        {
            return (string)body["client_secret"] == Secret
                ? (
                    200,
                    new JsonObject
                    {
                        ["access_token"] = $"token-{_token}",
                        ["token_type"] = "Bearer",
                        ["expires_in"] = 3600,
                    }
                )
                : (401, null);
        }

        if (request.Headers.Authorization != $"Bearer token-{_token}")
        {
            return (401, null);
        }

        switch (request.Method)
        {
            case "GET":
                var listed = Objects
                    .Where(each => each.Key.StartsWith(path, StringComparison.Ordinal))
                    .Select(each => each.Value.DeepClone());
                return (200, new JsonArray([.. listed]));
            case "POST":
                body["id"] = $"{++_lastId}";
                Objects[$"{path}/{_lastId}"] = body;
                var status = LosesNextAnswer ? 502 : 201;
                LosesNextAnswer = false;
                return (status, body);
            case "PUT" when Objects.ContainsKey(path):
                body["id"] = path.Split('/')[1];
                return (200, Objects[path] = body);
            default:
                return Objects.TryRemove(path, out var removed) ? (200, removed) : (404, null);
        }
    }
}
