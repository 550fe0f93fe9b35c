using System.Collections.Concurrent;
using Deque.AxeCore.Playwright;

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

    private readonly ConcurrentQueue<string> _faults = new();

    /// <summary>What the page has asked before it acted.</summary>
    public ConcurrentQueue<string> Questions { get; } = new();

    public IPage Page { get; private set; }

    public static async Task<Chromium> OpenAsync(int width = 1280, ColorScheme colours = ColorScheme.Light)
    {
        SetDefaultExpectTimeout(DeadlineMilliseconds);
        var chromium = new Chromium();
        var browser = await SharedBrowser.GetAsync();

        // Far from the meters' zone, so that a time shown in the wrong one is noticed.
        var page = chromium.Page = await browser.NewPageAsync(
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

    /// <summary>Opens a page of the console, by the kind of address that <c>serve</c> prints. Questions are answered with yes.</summary>
    public static async Task<Chromium> SignInAsync(
        ApiClient api,
        string page,
        int width = 1280,
        string key = ApiClient.AdminKey,
        ColorScheme colours = ColorScheme.Light
    )
    {
        var browser = await OpenAsync(width, colours);
        browser.Page.Dialog += (_, dialog) =>
        {
            browser.Questions.Enqueue(dialog.Message);
            _ = dialog.AcceptAsync();
        };
        await browser.Page.GotoAsync($"{api.Url}/api/v1/console#key={key}");
        await Expect(browser.Page.Heading()).ToHaveTextAsync("Today");
        await browser.Page.GoToAsync(page);
        return browser;
    }

    /// <summary>
    /// Asserts that the page has loaded, passes axe's checks of accessibility, and hides nothing to the side. Keeps a
    /// picture of it if that was asked for.
    /// </summary>
    public async Task LookAsync(string name)
    {
        var isConsole = Page.Url.Contains("/console", StringComparison.Ordinal);
        await Expect(Page.Locator("[aria-busy=true], [aria-disabled=true]")).ToHaveCountAsync(0);
        if (Environment.GetEnvironmentVariable(ScreenshotsVariable) is { } folder)
        {
            await Page.ScreenshotAsync(new() { Path = Path.Combine(folder, $"{name}.png"), FullPage = true });
        }

        const string TooWide = """
            [document.documentElement, ...document.querySelectorAll(".scroll")]
              .filter((each) => each.scrollWidth > each.clientWidth + 1).map((each) => each.ariaLabel ?? "The page")
            """;
        Assert.Empty(await Page.EvaluateAsync<string[]>(TooWide));
        if (isConsole)
        {
            Assert.Empty((await Page.RunAxe()).Violations.Select(rule => $"{name}: {rule.Help}: {rule.Nodes[0].Html}"));
        }
    }

    public async ValueTask DisposeAsync()
    {
        await Page.CloseAsync();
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
