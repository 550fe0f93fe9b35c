using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;
using LoadForecast.Core.Series;
using LoadForecast.Formats;
using LoadForecast.Functions.Access;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace LoadForecast.Functions.Api;

/// <summary>
/// A request that has passed the gate, with checked access to what it says. A bad value ends it with a 400.
/// </summary>
internal sealed partial class ApiCall(HttpRequest request, Caller caller, DateTimeOffset receivedAt)
{
    public const int MostJsonBytes = 4 << 20;

    public static readonly (long First, long Last) Times = (
        0,
        new DateTimeOffset(2200, 1, 1, 0, 0, 0, TimeSpan.Zero).ToUnixTimeSeconds()
    );

    public HttpRequest Request => request;

    public Caller Caller => caller;

    public DateTimeOffset ReceivedAt => receivedAt;

    public CancellationToken Cancel => request.HttpContext.RequestAborted;

    /// <summary>The id of what the request created, for the audit log.</summary>
    public string? Created { get; set; }

    public bool WantsCsv => Prefers("text/csv");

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
        if (id.Contains('%') && PathAsSent().Split('/') is [_, _, _, _, var segment, ..])
        {
            id = Uri.UnescapeDataString(segment);
        }

        id = id == "-" ? Text("id") ?? id : id;
        return Identifier.Problem(id) is { } problem
            ? throw new ApiException(400, "id-invalid", $"The id {problem}.")
            : id;
    }

    public string PathAsSent() =>
        request.HttpContext.Features.Get<IHttpRequestFeature>()?.RawTarget is ['/', ..] target
            ? target.Split('?')[0]
                + (request.RouteValues["id"] is "-" ? QueryString.Create("id", request.Query["id"].ToString()) : "")
            : request.Path.ToUriComponent();

    /// <summary>A query parameter; null if it is absent or empty.</summary>
    public string? Text(string name) =>
        request.Query[name] switch
        {
            [] or [null or ""] => null,
            [{ Length: <= 1024 } text] => text,
            _ => throw ApiException.BadParameter(name, "given once, in at most 1,024 characters"),
        };

    public int? Number(string name, int least, int most) =>
        Text(name) switch
        {
            null => null,
            var text
                when int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var value)
                    && value >= least
                    && value <= most => value,
            _ => throw ApiException.BadParameter(name, $"a whole number from {least} to {most}"),
        };

    public double? Fraction(string name, double least, double most) =>
        Text(name) switch
        {
            null => null,
            var text
                when double.TryParse(text, NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out var value)
                    && value >= least
                    && value <= most => value,
            _ => throw ApiException.BadParameter(name, $"a number from {least} to {most}"),
        };

    /// <summary>
    /// An instant in Unix seconds. A <c>+</c> that was not escaped arrives as a space, and is understood.
    /// </summary>
    public long? Time(string name) =>
        Text(name) switch
        {
            null => null,
            var text
                when UnixTime.TryParse(text.Replace(' ', '+'), out var seconds)
                    && seconds >= Times.First
                    && seconds < Times.Last => seconds,
            _ => throw ApiException.BadParameter(
                name,
                "a time from 1970 to 2199 in ISO 8601 with Z or an offset, such as 2026-07-01T17:00:00Z"
            ),
        };

    /// <summary>As <see cref="Time"/>, but with any fraction of a second.</summary>
    public DateTimeOffset? Instant(string name)
    {
        var isExact = DateTimeOffset.TryParse(
            Text(name)?.Replace(' ', '+'),
            CultureInfo.InvariantCulture,
            out var exact
        );
        var seconds = Time(name);
        return isExact ? exact : ApiJson.Time(seconds);
    }

    public T? Choice<T>(string name)
        where T : struct, Enum =>
        Text(name) is not { } text
            ? null
            : Enum.GetValues<T>()
                .Cast<T?>()
                .FirstOrDefault(value => text.Equals(NameOf(value!.Value), StringComparison.OrdinalIgnoreCase))
                ?? throw ApiException.BadParameter(
                    name,
                    $"one of {string.Join(", ", Enum.GetValues<T>().Select(NameOf))}"
                );

    public async Task<T> BodyAsync<T>()
    {
        LimitBody(MostJsonBytes);
        try
        {
            return await JsonSerializer.DeserializeAsync<T>(request.Body, ApiJson.Options, Cancel)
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
        catch (JsonException bad)
        {
            throw ApiException.BadBody(
                $"At {bad.Path ?? "$"}: {TypeNames().Replace(bad.Message.Split(" Path: ")[0], "this request")}"
            );
        }
    }

    /// <summary>Refuses a longer body: at once if its length is declared, else when it gets there.</summary>
    public void LimitBody(long mostBytes)
    {
        if (request.ContentLength > mostBytes)
        {
            throw new ApiException(413, "body-too-large", $"The body may have at most {mostBytes >> 20} MiB.");
        }

        if (request.HttpContext.Features.Get<IHttpMaxRequestBodySizeFeature>() is { IsReadOnly: false } limit)
        {
            limit.MaxRequestBodySize = mostBytes;
        }
    }

    private static string NameOf<T>(T choice)
        where T : struct, Enum => JsonNamingPolicy.KebabCaseLower.ConvertName(choice.ToString());

    [GeneratedRegex(@"(type )?'?LoadForecast\.[\w.+]*\w'?")]
    private static partial Regex TypeNames();
}
