using System.Collections.Concurrent;

namespace LoadForecast.Browser.Tests;

/// <summary>
/// A page in the machine's own Chromium. Ending it asserts that no script failed, nothing broke the page's policy, and
/// no other site was asked for anything.
/// </summary>
internal sealed class Chromium : IAsyncDisposable
{
    /// <summary>Names a folder for a screenshot of each step.</summary>
    private const string ScreenshotsVariable = "LOADFORECAST_SCREENSHOTS";

    private const int DeadlineMilliseconds = 60_000;

    private static readonly string? Program = Environment.GetEnvironmentVariable("CHROME_BIN")
        ?? (
            from folder in Environment.GetEnvironmentVariable("PATH").Split(Path.PathSeparator)
            from name in (string[])["chromium", "google-chrome", "chrome.exe"]
            select Path.Combine(folder, name)
        ).FirstOrDefault(File.Exists);

    private readonly ConcurrentQueue<string> _faults = new();
    private IPlaywright _playwright;
    private IBrowser _browser;

    public static bool IsInstalled => Program is not null;

    public IPage Page { get; private set; }

    public static async Task<Chromium> OpenAsync(int width = 1280, ColorScheme colours = ColorScheme.Light)
    {
        Assert.SkipUnless(IsInstalled, "Needs Chromium or Chrome, on the PATH or in CHROME_BIN.");
        SetDefaultExpectTimeout(DeadlineMilliseconds);
        var chromium = new Chromium { _playwright = await Playwright.CreateAsync() };
        chromium._browser = await chromium._playwright.Chromium.LaunchAsync(
            new()
            {
                ExecutablePath = Program,
                Args =
                [
                    "--disable-gpu",
                    "--disable-quic",
                    "--disable-sync",
                    "--no-proxy-server",
                    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
                ],
            }
        );

        // Far from the meters' zone, so that a time shown in the wrong one is noticed.
        var page = chromium.Page = await chromium._browser.NewPageAsync(
            new()
            {
                ViewportSize = new() { Width = width, Height = 860 },
                TimezoneId = "America/New_York",
                ColorScheme = colours,
            }
        );
        page.SetDefaultTimeout(DeadlineMilliseconds);
        page.PageError += (_, error) => chromium._faults.Enqueue(error);
        page.Console += (_, message) =>
            chromium.NoteIf(
                message.Type == "error"
                    && !message.Text.StartsWith("Failed to load resource", StringComparison.Ordinal),
                message.Text
            );
        page.Request += (_, request) =>
            chromium.NoteIf(new Uri(request.Url) is { IsLoopback: false, Scheme: "http" or "https" }, request.Url);
        return chromium;
    }

    /// <summary>
    /// Asserts that the page needs no scrolling sideways, and keeps a picture of it if that was asked for.
    /// </summary>
    public async Task LookAsync(string name)
    {
        await Expect(Page.GetByText("Loading…")).ToHaveCountAsync(0);
        if (Environment.GetEnvironmentVariable(ScreenshotsVariable) is { } folder)
        {
            await Page.ScreenshotAsync(new() { Path = Path.Combine(folder, $"{name}.png"), FullPage = true });
        }

        Assert.Equal(Page.ViewportSize.Width, await Page.EvaluateAsync<int>("document.documentElement.scrollWidth"));
    }

    public async ValueTask DisposeAsync()
    {
        await _browser.DisposeAsync();
        _playwright.Dispose();
        Assert.Empty(_faults);
    }

    private void NoteIf(bool isFault, string what)
    {
        if (isFault)
        {
            _faults.Enqueue(what);
        }
    }
}

/// <summary>Finds things on a page as a person would.</summary>
internal static class PageParts
{
    public static ILocator Button(this IPage page, string name) =>
        page.GetByRole(AriaRole.Button, new() { Name = name, Exact = true });

    public static ILocator Link(this IPage page, string name) =>
        page.GetByRole(AriaRole.Link, new() { Name = name, Exact = true });

    public static ILocator Card(this IPage page, string name) =>
        page.GetByRole(AriaRole.Region, new() { Name = name, Exact = true });

    public static ILocator Tile(this IPage page, string name) => page.Locator($"dt:text-is('{name}') + dd");
}
