using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using Microsoft.AspNetCore.Http;
using Microsoft.Net.Http.Headers;

namespace LoadForecast.Functions.Http;

/// <summary>Replies with an ETag of their own bytes, which a client that has them already gets as a 304.</summary>
internal static class Revalidated
{
    public static IResult Json<T>(ApiRequest call, T body) =>
        Bytes(
            call.Request,
            JsonSerializer.SerializeToUtf8Bytes(body, ApiJson.Options),
            "application/json; charset=utf-8"
        );

    public static IResult Csv(ApiRequest call, string body) =>
        Bytes(call.Request, Encoding.UTF8.GetBytes(body), $"{Content.Csv}; charset=utf-8");

    public static IResult Bytes(HttpRequest request, byte[] body, string contentType)
    {
        request.HttpContext.Response.Headers.Append(HeaderNames.Vary, HeaderNames.Accept);
        return Results.Bytes(
            body,
            contentType,
            entityTag: new EntityTagHeaderValue($"\"{Convert.ToHexStringLower(SHA256.HashData(body), 0, 12)}\"")
        );
    }
}
