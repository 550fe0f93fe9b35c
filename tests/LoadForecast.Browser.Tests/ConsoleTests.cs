using System.Text;
using System.Text.RegularExpressions;
using NodaTime;

namespace LoadForecast.Browser.Tests;

public partial class ConsoleTests(DemoService demo) : IClassFixture<DemoService>
{
    [Fact]
    public async Task By_keyboard_alone_one_signs_in_finds_a_meter_and_reads_its_forecast_in_its_own_time()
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
        await Expect(page.Card("Total load").Locator("canvas")).ToBeVisibleAsync();
        await Expect(page.Card("Meters").Locator("tbody tr")).ToHaveCountAsync(25);
        await browser.LookAsync("fleet");

        await TabToAsync(page, page.GetByLabel("Search"));
        await page.Keyboard.TypeAsync("home-002");
        await Expect(page.Card("Meters").Locator("tbody tr")).ToHaveCountAsync(1);
        await TabToAsync(page, page.Link("home-002"));
        await page.Keyboard.PressAsync("Enter");

        var model = await demo.Api.GetAsync("meters/home-002/model");
        await Expect(page.Card("Why this model")).ToContainTextAsync(model.Text("reason"));
        await Expect(page.Card("Partner").GetByRole(AriaRole.Link)).ToHaveTextAsync(["home-001", "home-001"]);
        await Expect(page.Card("Lags chosen")).ToContainTextAsync($"kept {model.Items("lasso.lags").Count} of");
        await Expect(page.Card("Load").Locator("canvas")).ToBeVisibleAsync();

        var last = (await demo.Api.GetAsync("meters/home-002/forecast?hours=72")).Items("points")[^1];
        var plot = page.Locator(".u-over");
        await plot.HoverAsync(
            new()
            {
                Position = new() { X = (await plot.BoundingBoxAsync()).Width - 1, Y = 40 },
            }
        );
        await Expect(page.Locator(".u-legend")).ToContainTextAsync($", {LondonHourOf(last.Time("start")):00}:00");
        await Expect(page.Locator(".u-legend")).ToContainTextAsync($"Forecast mean{last.Number("meanKwh"):F2} kWh");
        await browser.LookAsync("meter");
    }

    [Fact]
    public async Task The_list_is_paged_and_narrowed_by_group_and_an_outage_is_shown_and_got_over()
    {
        await using var browser = await demo.SignedInAsync(colours: ColorScheme.Dark);
        var page = browser.Page;
        var links = page.Card("Meters").GetByRole(AriaRole.Link);
        await page.Button("Next").ClickAsync();
        await Expect(page.Link("home-036")).ToBeVisibleAsync();
        Assert.DoesNotContain(ApiClient.AdminKey, page.Url);

        await page.GetByLabel("Group").SelectOptionAsync("south");
        await Expect(links).ToHaveTextAsync(Enumerable.Range(0, 12).Select(at => $"home-{(3 * at) + 2:D3}"));
        await Expect(page.Card("Total load")).ToContainTextAsync("12 meters.");
        await browser.LookAsync("fleet-dark");

        await page.RouteAsync(MetersRoute(), route => route.AbortAsync());
        await page.GetByLabel("Search").FillAsync("zzz");
        await Expect(page.Card("Meters").GetByRole(AriaRole.Alert))
            .ToContainTextAsync("The service cannot be reached.");
        await page.UnrouteAllAsync();
        await page.Button("Try again").ClickAsync();
        await Expect(page.Card("Meters")).ToContainTextAsync("No meter's id starts with that.");

        await page.GotoAsync($"{demo.Api.Url}/api/v1/console#/meters/nobody");
        await Expect(page.GetByRole(AriaRole.Alert)).ToContainTextAsync("There is no such meter.");
    }

    [Fact]
    public async Task An_empty_service_leads_to_uploads_where_a_bad_file_is_explained_and_markup_stays_text()
    {
        const string Id = "<img src=x onerror=alert(1)>/../\"a\"#%";
        await using var browser = await Chromium.OpenAsync();
        using var data = new TempFolder();
        await using var serve = await ServeProcess.StartAsync(["--data", data.Path]);
        var page = browser.Page;
        await page.GotoAsync($"{serve.Api.Url}/api/v1/console#key={ApiClient.AdminKey}");
        await Expect(page.Card("Total load")).ToContainTextAsync("once meters have readings");
        await browser.LookAsync("fleet-empty");
        await page.Link("Upload a file").ClickAsync();
        await Expect(page.Card("Latest files")).ToContainTextAsync("Nothing has been uploaded yet.");

        var bad = new FilePayload
        {
            Name = "bad.csv",
            MimeType = "text/csv",
            Buffer = Encoding.UTF8.GetBytes(
                "meter_id,timestamp,kwh\na,2024-01-01T00:00Z,1\na,2024-01-01T01:00Z,<b>lots</b>\n"
            ),
        };
        await page.GetByLabel("Drop files here").SetInputFilesAsync(bad);
        await Expect(page.Locator("article .notice.bad")).ToContainTextAsync("<b>lots</b>");

        var csv =
            "meter_id,timestamp,kwh\n"
            + string.Concat(
                Enumerable
                    .Range(0, 72)
                    .Select(hour =>
                        $"\"{Id.Replace("\"", "\"\"")}\",2024-01-0{1 + (hour / 24)} {hour % 24:00}:00,{hour % 5}\n"
                    )
            );
        var dragged = await page.EvaluateHandleAsync(
            "text => "
                + "{ const data = new DataTransfer(); data.items.add(new File([text], '<i>mine.csv')); return data; }",
            csv
        );
        await page.Locator(".drop").DispatchEventAsync("drop", new { dataTransfer = dragged });
        var upload = page.Locator("article").First;
        await Expect(upload).ToContainTextAsync("72 readings of 1 meter, 141 kWh imported");
        await Expect(upload.Locator("h3")).ToHaveTextAsync("<i>mine.csv ingested");
        await Expect(upload.Locator(".notice.warn")).ToContainTextAsync("time-zone");
        await browser.LookAsync("uploads");

        await serve.Api.SettleAsync();
        await page.Link("Fleet").ClickAsync();
        await Expect(page.Card("Meters")).ToContainTextAsync("short-history");

        // The chart pushes the list down when it comes, and a click at that moment would miss.
        await Expect(page.Card("Total load").Locator("canvas").First).ToBeVisibleAsync();
        await page.Link(Id).ClickAsync();
        await Expect(page.GetByRole(AriaRole.Heading, new() { Level = 1 })).ToHaveTextAsync(Id);
        await Expect(page.Card("Load").Locator("canvas")).ToBeVisibleAsync();
        await Expect(page.Locator("main img, main b, main i")).ToHaveCountAsync(0);
        await browser.LookAsync("meter-markup");
    }

    [Fact]
    public async Task A_file_is_previewed_without_being_stored_and_its_corrected_mapping_is_kept_and_used()
    {
        await using var browser = await Chromium.OpenAsync();
        using var data = new TempFolder();
        await using var serve = await ServeProcess.StartAsync(["--data", data.Path]);
        var page = browser.Page;
        var rows = Enumerable
            .Range(0, 96)
            .Select(hour => $"007;{13 + (hour / 24)}.01.2024 {hour % 24:00}:00;{1 + (hour % 24)}\n");
        var export = new FilePayload
        {
            Name = "export.csv",
            MimeType = "text/csv",
            Buffer = Encoding.UTF8.GetBytes("Meter;Time;Value\n" + string.Concat(rows)),
        };
        await page.GotoAsync($"{serve.Api.Url}/api/v1/console#key={ApiClient.AdminKey}");
        await page.Link("Uploads").ClickAsync();
        await page.GetByLabel("Time zone").SelectOptionAsync("Europe/Berlin");
        await page.GetByLabel("Preview readings first").CheckAsync();
        await page.GetByLabel("Drop files here").SetInputFilesAsync(export);

        var preview = page.Card("Preview of export.csv");
        await Expect(preview).ToContainTextAsync("96 readings of 1 meter, 1,200 kWh imported");
        await Expect(preview.Locator(".notice.warn")).ToContainTextAsync("No unit");
        await Expect(preview.Locator("canvas")).ToBeVisibleAsync();
        await preview.Locator("summary").ClickAsync();
        await browser.LookAsync("preview");

        var layout = page.GetByLabel("The layout, as JSON");
        await layout.FillAsync((await layout.InputValueAsync()).Replace("\"kWh\"", "\"Wh\""));
        await page.GetByLabel("Name of the mapping").FillAsync("head/end");
        await page.Button("Save and use it").ClickAsync();
        await Expect(preview).ToContainTextAsync("Read as csv-mapped: 96 readings of 1 meter, 1.20 kWh imported");
        Assert.Empty((await serve.Api.GetAsync("uploads")).Items("items"));
        await page.SetViewportSizeAsync(390, 844);
        await browser.LookAsync("phone-preview");

        await page.Button("Upload the file").ClickAsync();
        await Expect(page.Locator("article"))
            .ToContainTextAsync("Read as csv-mapped: 96 readings of 1 meter, 1.20 kWh");
        Assert.Equal("head/end", (await serve.Api.GetAsync("mappings")).Items("items")[0].Text("id"));
    }

    [Fact]
    public async Task A_target_becomes_a_plan_and_an_event_and_a_past_event_shows_baseline_against_actual()
    {
        await using var browser = await demo.SignedInAsync();
        var page = browser.Page;
        await page.Link("Demand response").ClickAsync();
        await page.GetByLabel("Target, kW").FillAsync("5000");
        await page.Button("Plan").ClickAsync();
        await Expect(page.Card("Plan an event")).ToContainTextAsync("The target is out of reach");
        await page.GetByLabel("Target, kW").FillAsync("2");
        await Expect(page.Button("Create the event")).ToHaveCountAsync(0);
        await page.Keyboard.PressAsync("Enter");
        await Expect(page.Card("Plan an event")).ToContainTextAsync("meets the target at 90% confidence");
        await Expect(page.Locator("canvas")).ToBeVisibleAsync();
        var called = await page.Tile("Meters to call").TextContentAsync();
        await browser.LookAsync("plan");

        await page.Button("Create the event").ClickAsync();
        await Expect(page.Card("Prediction").Locator("canvas")).ToBeVisibleAsync();
        var created = await demo.Api.GetAsync($"events/{page.Url.Split('/')[^1]}");
        Assert.Equal((called, 17), ($"{created.Items("targets").Count}", LondonHourOf(created.Time("start"))));
        await page.Card("Prediction").Locator("summary").ClickAsync();
        var note = (await demo.Api.GetAsync($"events/{created.Text("id")}/prediction"))
            .Items("meters")[0]
            .Items("notes")[0];
        await Expect(page.GetByText(note.Text("message")).First).ToBeVisibleAsync();
        await browser.LookAsync("event-upcoming");
        page.Dialog += (_, dialog) => dialog.AcceptAsync();
        await page.Button("Delete the event").ClickAsync();

        await page.Card("Events").Locator("tr:has-text('ended') a").Nth(1).ClickAsync();
        Assert.DoesNotContain(
            created.Text("id"),
            (await demo.Api.GetAsync("events")).Items("items").Select(each => each.Text("id"))
        );
        await page.Card("Settlement").GetByRole(AriaRole.Combobox).SelectOptionAsync("high-4-of-5");
        var settled = await demo.Api.GetAsync($"events/{page.Url.Split('/')[^1]}/settlement?baseline=high-4-of-5");
        await Expect(page.Card("Settlement").Locator("dd").First)
            .ToContainTextAsync($"{settled.Number("total.baselineKwh"):F1} kWh");
        await Expect(page.Locator("canvas")).ToHaveCountAsync(2);
        var download = await page.RunAndWaitForDownloadAsync(() => page.Button("Download CSV").ClickAsync());
        Assert.Equal(
            settled.Items("meters").Count + 2,
            (await File.ReadAllLinesAsync(await download.PathAsync(), TestContext.Current.CancellationToken)).Length
        );
        await browser.LookAsync("event-ended");
    }

    [Fact]
    public async Task A_solar_home_opens_on_its_net_load_which_is_below_zero_at_noon()
    {
        await using var browser = await demo.SignedInAsync();
        var page = browser.Page;
        await page.Link("home-006").ClickAsync();

        await Expect(page.Card("Load").GetByLabel("Show")).ToHaveValueAsync("net");
        await Expect(page.Card("Load").Locator("canvas")).ToBeVisibleAsync();
        var points = (await demo.Api.GetAsync("meters/home-006/forecast?quantity=net")).Items("points");
        Assert.True(points.Single(point => point.Time("start") % 86_400 == 12 * 3600).Number("meanKwh") < 0);
        await browser.LookAsync("solar-home");
    }

    [Fact]
    public async Task The_network_shows_the_feeder_at_risk_and_one_click_plans_for_it()
    {
        await using var browser = await demo.SignedInAsync();
        var page = browser.Page;
        await page.Link("Network").ClickAsync();
        await Expect(page.Card("Most at risk").GetByRole(AriaRole.Link).First).ToHaveTextAsync("north");
        await Expect(page.Card("Groups").GetByRole(AriaRole.Link))
            .ToHaveTextAsync(["all", "town", "north", "riverside", "south"]);

        await page.Card("Most at risk").GetByRole(AriaRole.Button).First.ClickAsync();
        await Expect(page.GetByText("The risk of overload goes from")).ToBeVisibleAsync();
        await browser.LookAsync("network");

        await page.Link("north").First.ClickAsync();
        await Expect(page.Card("Load").Locator(".u-legend")).ToContainTextAsync("Capacity");
        await Expect(page.Card("Load")).ToContainTextAsync("A head meter measures this group.");
        await browser.LookAsync("network-group");
    }

    [Fact]
    public async Task A_console_left_open_asks_ever_less_often_and_not_at_all_while_hidden()
    {
        await using var browser = await demo.SignedInAsync();
        const string Pauses = """
            async () => {
              const { repeat } = await import("/api/v1/console/dom.js");
              const pauses = [];
              let hidden = false;
              Object.defineProperty(document, "hidden", { get: () => hidden });
              const realTimeout = window.setTimeout;
              window.setTimeout = (run, pause) => { pauses.push(pause); return realTimeout(run); };
              let steps = 0;
              repeat(document.body, () => { hidden = ++steps === 20; });
              while (steps < 20) await new Promise((resolve) => realTimeout(resolve, 10));
              await new Promise((resolve) => realTimeout(resolve, 300));
              return [steps, Math.max(...pauses)];
            }
            """;

        var found = await browser.Page.EvaluateAsync<int[]>(Pauses);

        Assert.Equal((20, 300_000), (found[0], found[1]));
    }

    [Fact]
    public async Task Every_page_fits_a_phone()
    {
        await using var browser = await demo.SignedInAsync(width: 375);
        var page = browser.Page;
        foreach (
            var (link, shown) in new[]
            {
                ("Fleet", "canvas"),
                ("home-001", ".bar"),
                ("Network", ".badge"),
                ("north", "canvas"),
                ("Uploads", "article"),
                ("Demand response", "tbody a"),
            }
        )
        {
            await page.Link(link).First.ClickAsync();
            await Expect(page.Locator(shown).First).ToBeVisibleAsync();
            await browser.LookAsync($"phone-{link}");
        }

        await page.GetByLabel("Target, kW").FillAsync("2");
        await page.Button("Plan").ClickAsync();
        await Expect(page.Locator("canvas")).ToBeVisibleAsync();
        await browser.LookAsync("phone-plan");
        await page.Locator("tr:has-text('ended') a").Nth(1).ClickAsync();
        await Expect(page.Locator("canvas")).ToHaveCountAsync(2);
        await browser.LookAsync("phone-event");
    }

    private static int LondonHourOf(long time) =>
        Instant.FromUnixTimeSeconds(time).InZone(DateTimeZoneProviders.Tzdb["Europe/London"]).Hour;

    private static async Task TabToAsync(IPage page, ILocator target)
    {
        for (
            var presses = 0;
            !await target.EvaluateAsync<bool>("element => element === document.activeElement");
            presses++
        )
        {
            Assert.True(presses < 20, "Tab does not reach it.");
            await page.Keyboard.PressAsync("Tab");
        }
    }

    [GeneratedRegex(@"/meters\?")]
    private static partial Regex MetersRoute();
}
