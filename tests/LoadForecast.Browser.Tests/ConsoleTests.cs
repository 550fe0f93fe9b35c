using System.Text.RegularExpressions;

namespace LoadForecast.Browser.Tests;

/// <summary>What holds for the console as a whole.</summary>
[Collection(nameof(OnTheDemo))]
public partial class ConsoleTests(DemoService demo)
{
    [Fact]
    public async Task By_keyboard_alone_one_signs_in_finds_a_meter_and_opens_it()
    {
        await using var browser = await Chromium.OpenAsync();
        var page = browser.Page;
        var policy = (await page.GotoAsync($"{demo.Api.Url}/api/v1/console")).Headers["content-security-policy"];
        Assert.StartsWith("default-src 'none'; script-src 'self';", policy);
        Assert.DoesNotContain("unsafe", policy);

        await Expect(page.GetByLabel("API key")).ToBeFocusedAsync();
        await page.Keyboard.TypeAsync("wrong\n");
        await Expect(page.GetByRole(AriaRole.Alert)).ToHaveTextAsync("That key is not valid.");
        await browser.LookAsync("sign-in");
        await page.Keyboard.TypeAsync($"{ApiClient.AdminKey}\n");

        await PressAsync(page, page.Tile("Meters").GetByRole(AriaRole.Link));
        await TabToAsync(page, page.GetByLabel("Search"));
        await page.Keyboard.TypeAsync("ME-002");
        await Expect(page.Table("Meters").Rows()).ToHaveCountAsync(1);
        await PressAsync(page, page.Link("home-002"));
        await PressAsync(page, page.Link("Why"));

        var model = await demo.Api.GetAsync("meters/home-002/model");
        await Expect(page.Card("Partner").GetByRole(AriaRole.Link)).ToHaveCountAsync(model.Items("pairings").Count);
        await Expect(page.Card("Lags chosen")).ToContainTextAsync($"kept {model.Items("lasso.lags").Count} of");
    }

    [Fact]
    public async Task Filters_and_pages_live_in_the_address_so_that_Back_and_links_work()
    {
        await using var browser = await Chromium.SignInAsync(demo.Api, "meters", colours: ColorScheme.Dark);
        var page = browser.Page;
        var ids = page.Table("Meters").Locator("td:first-child");
        await page.Button("Next").ClickAsync();
        await Expect(ids.First).ToHaveTextAsync("home-026");
        Assert.DoesNotContain(ApiClient.AdminKey, page.Url);

        await page.Card("Meters").Field("Group").SelectOptionAsync("south");
        var south = Enumerable.Range(0, 12).Select(at => $"home-{(3 * at) + 2:D3}").ToList();
        await Expect(ids).ToHaveTextAsync(south);
        await page.ReloadAsync();
        await Expect(ids).ToHaveTextAsync(south);
        await browser.LookAsync("fleet-dark");

        await page.GoBackAsync();
        await Expect(ids.First).ToHaveTextAsync("home-026");
    }

    [Fact]
    public async Task An_outage_is_shown_and_got_over_without_a_click()
    {
        await using var browser = await Chromium.SignInAsync(demo.Api, "meters");
        var page = browser.Page;
        await Expect(page.Table("Meters")).ToBeVisibleAsync();

        await page.RouteAsync(MetersRoute(), route => route.AbortAsync());
        await page.GetByLabel("Search").FillAsync("zzz");
        await Expect(page.GetByRole(AriaRole.Alert)).ToContainTextAsync("The service cannot be reached.");
        await page.UnrouteAllAsync();
        await Expect(page.Card("Meters")).ToContainTextAsync("No meter fits.");

        await page.GoToAsync("meters/nobody");
        await Expect(page.GetByRole(AriaRole.Alert)).ToContainTextAsync("There is no such meter.");
    }

    [Theory]
    [InlineData(
        "read",
        null,
        "Today Fleet Network Events Programmes Uploads",
        "Load Errors Why Overrides Months ahead Events"
    )]
    [InlineData("read", "home-001", "Today Fleet Events", "Load Errors Why Months ahead Events")]
    [InlineData("ingest", null, "Today Uploads", "")]
    public async Task A_key_is_offered_only_what_it_may_do(string scope, string? meter, string sections, string tabs)
    {
        var wanted = new
        {
            name = "test",
            scopes = (string[])[scope],
            meters = meter is null ? null : (string[])[meter],
        };
        var key = (await demo.Api.PostAsync("keys", wanted)).Text("key");
        await using var browser = await Chromium.SignInAsync(demo.Api, "", key: key);
        var page = browser.Page;
        var refused = new List<string>();
        page.Response += (_, response) => refused.AddRange(response.Status == 403 ? [response.Url] : []);

        foreach (
            var address in (string[])
                ["uploads", "", "network", "network/north", "events", "programs", "meters/home-001"]
        )
        {
            await page.GoToAsync(address);
            await Expect(page.Locator("[aria-busy=true]")).ToHaveCountAsync(0);
            await Expect(page.GetByRole(AriaRole.Button, new() { NameRegex = Changes() })).ToHaveCountAsync(0);
        }

        Assert.Equal(sections, string.Join(' ', await page.Locator("header nav a").AllTextContentsAsync()));
        Assert.Equal(tabs, string.Join(' ', await page.Locator("nav.tabs a").AllTextContentsAsync()));
        Assert.Empty(refused);
    }

    [Fact]
    public async Task A_console_left_open_asks_ever_less_often_and_not_at_all_while_hidden()
    {
        await using var browser = await Chromium.SignInAsync(demo.Api, "nowhere");
        const string Pauses = """
            async () => {
              const { repeat } = await import("/api/v1/console/regions.js");
              const pauses = [];
              let hidden = false;
              Object.defineProperty(document, "hidden", { get: () => hidden });
              const realTimeout = window.setTimeout;
              window.setTimeout = (run, pause) => { pauses.push(pause); return realTimeout(run); };
              let steps = 0;
              repeat(document.body, async () => { hidden = ++steps === 20; });
              while (steps < 20) await new Promise((resolve) => realTimeout(resolve, 10));
              await new Promise((resolve) => realTimeout(resolve, 300));
              return [steps, Math.max(...pauses)];
            }
            """;

        var found = await browser.Page.EvaluateAsync<int[]>(Pauses);

        Assert.Equal((20, 300_000), (found[0], found[1]));
    }

    [Fact]
    public async Task Every_page_loads_fits_a_phone_and_is_accessible()
    {
        var ended = (await demo.Api.ListAsync("events")).Where(called => called.Text("state") == "ended").ElementAt(1);
        string[] Tabs(string page, params string[] tabs) => [page, .. tabs.Select(tab => $"{page}?tab={tab}")];
        string[] addresses =
        [
            "",
            "meters",
            "events",
            "programs",
            .. Tabs("meters/home-001", "errors", "why", "overrides", "months", "events", "change"),
            .. Tabs("network", "season"),
            .. Tabs("network/north", "scenario"),
            .. Tabs($"events/{ended.Text("id")}", "baselines", "calls", "change"),
            .. Tabs("programs/evening-peak", "enrolments", "statements", "report", "rules"),
            .. Tabs("uploads", "mappings"),
        ];
        await using var browser = await Chromium.SignInAsync(demo.Api, "", width: 375);

        foreach (var (at, address) in addresses.Index())
        {
            await browser.Page.GoToAsync(address);
            await browser.LookAsync($"phone-{at:D2}");
            await Expect(browser.Page.GetByRole(AriaRole.Alert)).ToHaveCountAsync(0);
        }
    }

    private static async Task PressAsync(IPage page, ILocator target)
    {
        await TabToAsync(page, target);
        await page.Keyboard.PressAsync("Enter");
    }

    private static async Task TabToAsync(IPage page, ILocator target)
    {
        for (
            var presses = 0;
            !await target.EvaluateAsync<bool>("element => element === document.activeElement");
            presses++
        )
        {
            Assert.True(presses < 60, "Tab does not reach it.");
            await page.Keyboard.PressAsync("Tab");
        }
    }

    [GeneratedRegex(@"/meters\?")]
    private static partial Regex MetersRoute();

    [GeneratedRegex("^(Plan|Take back|Create|Retry)")]
    private static partial Regex Changes();
}
