using System.Collections.Frozen;
using LoadForecast.Functions.Access;
using LoadForecast.Functions.Http;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;

namespace LoadForecast.Functions.Console;

/// <summary>
/// Serves the console's static files. They hold no data: the page asks for a key, and calls the public API with it.
/// </summary>
internal sealed class ConsoleFunctions(Gate gate)
{
    private const string Folder = "console/";

    private const string Policy =
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
        + "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'";

    private static readonly FrozenDictionary<string, byte[]> Files = typeof(ConsoleFunctions)
        .Assembly.GetManifestResourceNames()
        .Where(name => name.StartsWith(Folder, StringComparison.Ordinal))
        .ToFrozenDictionary(
            name => name[Folder.Length..],
            name => BinaryData.FromStream(typeof(ConsoleFunctions).Assembly.GetManifestResourceStream(name)!).ToArray()
        );

    [Function(nameof(GetConsole))]
    public Task<IResult> GetConsole(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "console")] HttpRequest request
    ) => ServeAsync(request, ConsoleRoutes.GetConsole, "index.html");

    [Function(nameof(GetConsoleFile))]
    public Task<IResult> GetConsoleFile(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "console/{file}")] HttpRequest request
    ) => ServeAsync(request, ConsoleRoutes.GetConsoleFile, (string)request.RouteValues["file"]!);

    private Task<IResult> ServeAsync(HttpRequest request, Route route, string name) =>
        gate.RunOpenAsync(request, route, () =>
        {
            var headers = request.HttpContext.Response.Headers;
            headers.ContentSecurityPolicy = Policy;
            headers["Referrer-Policy"] = "no-referrer";
            return Task.FromResult(
                Revalidated.Bytes(
                    request,
                    Files.GetValueOrDefault(name) ?? throw ApiException.NotFound("file"),
                    Path.GetExtension(name) switch
                    {
                        ".html" => "text/html; charset=utf-8",
                        ".css" => "text/css; charset=utf-8",
                        ".svg" => "image/svg+xml",
                        _ => "text/javascript; charset=utf-8",
                    }
                )
            );
        });
}
