using System.Text;

namespace LoadForecast.Browser.Tests;

/// <summary>Finds things on a page, and does things with it, as a person would.</summary>
internal static class PageParts
{
    public static ILocator Heading(this IPage page) => page.GetByRole(AriaRole.Heading, new() { Level = 1 });

    public static ILocator Button(this IPage page, string name) =>
        page.GetByRole(AriaRole.Button, new() { Name = name, Exact = true });

    public static ILocator Link(this IPage page, string name) =>
        page.GetByRole(AriaRole.Link, new() { Name = name, Exact = true });

    public static ILocator Card(this IPage page, string name) =>
        page.GetByRole(AriaRole.Region, new() { Name = name, Exact = true });

    public static ILocator Table(this IPage page, string name) =>
        page.GetByRole(AriaRole.Group, new() { Name = name, Exact = true });

    public static ILocator Tile(this IPage page, string name) => page.Locator($"dt:text-is('{name}') + dd");

    public static ILocator Rows(this ILocator table) => table.Locator("tbody tr");

    /// <summary>The control whose label begins so.</summary>
    public static ILocator Field(this ILocator part, string label) =>
        part.Locator($"label:has(> span:text-matches('^{label}')) > :is(input, select, textarea)").First;

    public static Task TabAsync(this IPage page, string name) =>
        page.Locator("nav.tabs").GetByRole(AriaRole.Link, new() { Name = name, Exact = true }).ClickAsync();

    /// <summary>Follows an address of the console, and waits until its page has taken the last one's place.</summary>
    public static Task GoToAsync(this IPage page, string address) =>
        page.EvaluateAsync(
            """
            (hash) => hash === location.hash || new Promise((shown) => {
              addEventListener("hashchange", () => shown(), { once: true });
              location.hash = hash;
            })
            """,
            $"#/{address}"
        );

    /// <returns>The card of its preview.</returns>
    public static async Task<ILocator> ChooseFileAsync(this IPage page, string name, string text)
    {
        var file = new FilePayload
        {
            Name = name,
            MimeType = "text/csv",
            Buffer = Encoding.UTF8.GetBytes(text),
        };
        await page.GetByLabel("Drop files here").SetInputFilesAsync(file);
        return page.Card($"Preview of {name}");
    }

    /// <returns>The lines of the file that the button saves.</returns>
    public static async Task<string[]> DownloadAsync(this IPage page, string button)
    {
        var download = await page.RunAndWaitForDownloadAsync(() => page.Button(button).ClickAsync());
        return await File.ReadAllLinesAsync(await download.PathAsync());
    }

    /// <summary>Makes the live parts look again at once, as they do when the user comes back to the window.</summary>
    public static Task ComeBackAsync(this IPage page) => page.EvaluateAsync("dispatchEvent(new Event('focus'))");
}
