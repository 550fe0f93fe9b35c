using LoadForecast.Functions.Http;

namespace LoadForecast.Functions.Console;

/// <summary>The operator's page and its files.</summary>
internal static class ConsoleRoutes
{
    public static readonly Route GetConsole = new Route("The operator's page")
    {
        Details = "The page asks for one, and calls this API.",
        Scopes = [],
        Replies = [new(200, "The page.", new Content("text/html"))],
    }.Lenient();

    public static readonly Route GetConsoleFile = new Route("One of that page's static files")
    {
        Details = "The names may change from release to release.",
        Scopes = [],
        Replies =
        [
            new(200, "The file.", new("text/javascript"), new("text/css"), new("text/html"), new("image/svg+xml")),
        ],
    }.Lenient();
}
