using System.Text.Json;
using System.Text.RegularExpressions;
using LoadForecast.Formats;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace LoadForecast.Functions.Http;

/// <summary>A request to a route, with checked access to what it says. A bad value ends it with a 400.</summary>
internal partial class ApiRequest(HttpRequest request, Route route, DateTimeOffset receivedAt)
{
    /// <summary>Stands in a path for an id that is given in the parameter <c>id</c>.</summary>
    private const string IdInQuery = "-";

    public HttpRequest Request => request;

    public IHeaderDictionary ReplyHeaders => request.HttpContext.Response.Headers;

    public DateTimeOffset ReceivedAt => receivedAt;

    public CancellationToken Cancel => request.HttpContext.RequestAborted;

    public bool WantsCsv => Prefers(Content.Csv);

    public bool Prefers(string mediaType) =>
        request
            .GetTypedHeaders()
            .Accept.OrderByDescending(type => type.Quality ?? 1)
            .FirstOrDefault()
            ?.MediaType.Equals(mediaType, StringComparison.OrdinalIgnoreCase) == true;

    /// <summary>
    /// The route's <c>{id}</c>; or the parameter <c>id</c> where the route has <c>-</c>, for ids that a proxy would
    /// rewrite.
    /// </summary>
    public string Id()
    {
        var id = (string)request.RouteValues["id"]!;

        // Routing decodes everything but %2F, so "a/b" and "a%2Fb" differ only in the address as it was sent.
        if (id.Contains("%2F", StringComparison.OrdinalIgnoreCase))
        {
            id = IdAsSent();
        }

        id = id == IdInQuery ? QueryText("id") ?? id : id;
        return Identifier.Problem(id) is { } problem
            ? throw new ApiException(400, "id-invalid", $"The id {problem}.")
            : id;
    }

    public string PathAsSent() =>
        request.HttpContext.Features.Get<IHttpRequestFeature>()?.RawTarget is ['/', ..] target
            ? target.Split('?')[0]
                + (
                    request.RouteValues["id"] is IdInQuery
                        ? QueryString.Create("id", request.Query["id"].ToString())
                        : ""
                )
            : request.Path.ToUriComponent();

    /// <summary>The text of one of the route's parameters; null if it is absent or empty.</summary>
    public string? TextOf(string name) =>
        Takes(name) ? QueryText(name) : throw new InvalidOperationException($"The route declares no '{name}'.");

    /// <summary>The names in the query that mean nothing to the route.</summary>
    public List<string> UnknownParameters() => [.. request.Query.Keys.Where(name => !Takes(name))];

    public async Task<T> BodyAsync<T>()
    {
        using var body = await BodyAsync(Wire.BodyLimits.Json);
        try
        {
            return JsonSerializer.Deserialize<T>(body, ApiJson.Options)
                ?? throw ApiException.BadBody("The body must be a JSON object.");
        }
        catch (JsonException bad) when (bad.Message.Contains("could not be mapped", StringComparison.Ordinal))
        {
            var known = ApiJson
                .Options.GetTypeInfo(typeof(T))
                .Properties.Select(property => property.Name)
                .Order(StringComparer.Ordinal);
            throw ApiException.BadBody(
                $"At {bad.Path}: there is no such property. The body takes {string.Join(", ", known)}; "
                    + "openapi.json describes them."
            );
        }
        catch (JsonException bad) when (bad.Message.Contains("missing required", StringComparison.Ordinal))
        {
            var required = ApiJson.Options.GetTypeInfo(typeof(T)).Properties.Where(property => property.IsRequired);
            throw ApiException.BadBody(
                $"The body needs {string.Join(" and ", required.Select(each => $"'{each.Name}'"))}."
            );
        }
        catch (JsonException bad)
        {
            throw ApiException.BadBody(
                $"At {bad.Path ?? "$"}: {TypeNames().Replace(bad.Message.Split(" Path: ")[0], "this request")}"
            );
        }
    }

    /// <summary>The whole body, in memory. A longer one ends the request with a 413.</summary>
    public async Task<MemoryStream> BodyAsync(long mostBytes)
    {
        LimitBody(mostBytes);
        var body = new MemoryStream();
        var buffer = new byte[1 << 16];
        while (await request.Body.ReadAsync(buffer, Cancel) is > 0 and var count)
        {
            body.Write(buffer, 0, count);
            if (body.Length > mostBytes)
            {
                throw ApiException.TooLarge(mostBytes);
            }
        }

        body.Position = 0;
        return body;
    }

    /// <summary>Refuses a body that is declared to be longer, before it is read.</summary>
    public void LimitBody(long mostBytes)
    {
        if (request.ContentLength > mostBytes)
        {
            throw ApiException.TooLarge(mostBytes);
        }
    }

    /// <summary>
    /// The Functions host decodes an address and encodes it anew, after which both ids look alike. Only a host that
    /// takes the caller's own connection can tell them apart.
    /// </summary>
    private string IdAsSent()
    {
        var isAsSent = request.HttpContext.Features.Get<DirectConnection>() is not null;
        return isAsSent && PathAsSent().Split('/') is [_, _, _, _, var segment, ..]
            ? Uri.UnescapeDataString(segment)
            : throw new ApiException(
                400,
                "id-ambiguous",
                "This host cannot tell a slash in an id from the text %2F. "
                    + "Put - in the id's place, and the id in the parameter 'id'."
            );
    }

    private bool Takes(string name)
    {
        bool Is(string known) => name.Equals(known, StringComparison.OrdinalIgnoreCase);
        return route.Parameters.Any(parameter => Is(parameter.Name))
            || (Is("id") && request.RouteValues["id"] is IdInQuery);
    }

    private string? QueryText(string name) =>
        request.Query[name] switch
        {
            [] or [null or ""] => null,
            [{ Length: <= 1024 } text] => text,
            _ => throw ApiException.BadParameter(name, "given once, in at most 1,024 characters"),
        };

    [GeneratedRegex(@"(type )?'?(LoadForecast\.[\w.+]*\w|System\.Nullable`1\[[\w.]+\])'?")]
    private static partial Regex TypeNames();
}
