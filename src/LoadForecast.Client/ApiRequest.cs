using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;

namespace LoadForecast.Client;

/// <summary>A request that can be sent more than once.</summary>
/// <param name="Path">Below <c>/api/v1/</c>.</param>
internal sealed record ApiRequest(HttpMethod Method, string Path)
{
    public static JsonSerializerOptions Json { get; } =
        new(JsonSerializerDefaults.Web) { DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull };

    /// <summary>Makes the body for each try.</summary>
    public Func<HttpContent>? Body { get; init; }

    /// <summary>False if the body is a stream that cannot be read again.</summary>
    public bool CanRepeat { get; init; } = true;

    public string Address => Query.Count == 0 ? Path : $"{Path}?{string.Join('&', Query)}";

    private IReadOnlyList<string> Query { get; init; } = [];

    public static ApiRequest Get(string path) => new(HttpMethod.Get, path);

    /// <summary>An id that a proxy might rewrite, such as <c>a/b</c>, goes in the query.</summary>
    /// <param name="route">With <c>{id}</c> in it.</param>
    public static ApiRequest For(HttpMethod method, string route, string id)
    {
        ArgumentException.ThrowIfNullOrEmpty(id);
        var isPlain = id != "-" && id.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '-' or '_');
        var request = new ApiRequest(method, route.Replace("{id}", isPlain ? id : "-", StringComparison.Ordinal));
        return isPlain ? request : request.With(new { id });
    }

    public static ApiRequest Get(string route, string id) => For(HttpMethod.Get, route, id);

    /// <summary>Adds an object's properties to the query, except those that are null.</summary>
    public ApiRequest With(object? parameters)
    {
        var given = JsonSerializer.SerializeToNode(parameters, Json)?.AsObject() ?? [];
        var pairs = given.Select(pair => $"{pair.Key}={Uri.EscapeDataString(TextOf(pair.Value!))}");
        return this with { Query = [.. Query, .. pairs] };
    }

    public ApiRequest With(ForecastQuery? query) =>
        query is { FromNow: true }
            ? With(query with { From = null, FromNow = false }).With(new { from = "now" })
            : With((object?)query);

    public ApiRequest With(RiskQuery? query) =>
        query is { FromNow: true }
            ? With(query with { From = null, FromNow = false }).With(new { from = "now" })
            : With((object?)query);

    public ApiRequest WithJson(object body)
    {
        HttpContent Content()
        {
            var json = JsonSerializer.SerializeToUtf8Bytes(body, Json);
            BodyLimits.Check(json.Length, BodyLimits.Json);
            return new ByteArrayContent(json) { Headers = { ContentType = new("application/json", "utf-8") } };
        }

        return this with
        {
            Body = Content,
        };
    }

    public ApiRequest WithFile(Stream file, UploadOptions? options, long mostBytes)
    {
        ArgumentNullException.ThrowIfNull(file);
        var start = file.CanSeek ? file.Position : 0;
        HttpContent Content()
        {
            BodyLimits.Check(file.CanSeek ? file.Length - start : 0, mostBytes);
            return new FileContent(file, start, mostBytes, options?.Progress);
        }

        return With(options) with
        {
            Body = Content,
            CanRepeat = file.CanSeek,
        };
    }

    private static string TextOf(JsonNode value) =>
        value is JsonArray items ? string.Join(',', items) : value.ToString();
}
