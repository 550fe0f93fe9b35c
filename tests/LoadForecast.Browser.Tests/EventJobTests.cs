using System.Text.Json;

namespace LoadForecast.Browser.Tests;

/// <summary>From a coming overload to a statement.</summary>
[Collection(nameof(OnTheDemo))]
public class EventJobTests(DemoService demo)
{
    [Fact]
    public async Task The_first_page_leads_to_the_feeder_at_risk_and_one_click_plans_for_it()
    {
        await using var browser = await Chromium.SignInAsync(demo.Api, "");
        var page = browser.Page;
        await browser.LookAsync("today");
        await page.Tile("Coming overloads").GetByRole(AriaRole.Link).ClickAsync();
        await Expect(page.Table("Groups at risk").GetByRole(AriaRole.Link).First).ToHaveTextAsync("north");
        await Expect(page.Table("The tree of groups").Locator("td:first-child"))
            .ToHaveTextAsync(["all", "town", "north", "riverside", "south"]);

        // Its readings are a day late, so its forecast begins with a day that is over.
        var coming = (await demo.Api.GetAsync("groups/south/risk"))
            .Items("days")
            .Count(day => !day.At("over").GetBoolean());
        await Expect(page.Table("The tree of groups").Rows().Last.Locator("li")).ToHaveCountAsync(coming);

        await page.Table("Groups at risk").GetByRole(AriaRole.Button).First.ClickAsync();
        await Expect(page.GetByText("The risk of overload goes from")).ToBeVisibleAsync();
        await browser.LookAsync("network");

        await page.Link("north").First.ClickAsync();
        await Expect(page.Card("Load").Locator(".u-legend")).ToContainTextAsync("Capacity");
        await Expect(page.Card("Head meter and members").Locator(".u-legend")).ToContainTextAsync("Unmetered load");
        await browser.LookAsync("group");
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_day_that_is_on_only_one_list_of_risks_still_shows_both_figures(bool lacksEvents)
    {
        await using var browser = await Chromium.SignInAsync(demo.Api, "network");
        var page = browser.Page;
        await page.RouteAsync(
            url => url.Contains("/risks?") && url.Contains("withEvents=true") == lacksEvents,
            route => route.FulfillAsync(new() { Json = new { items = Array.Empty<object>() } })
        );

        await page.ReloadAsync();

        var worst = page.Table("Groups at risk").Rows().First;
        await Expect(worst.Locator("[data-heading=Risk]")).ToContainTextAsync("%");
        await Expect(worst.Locator("[data-heading='With called events']")).ToContainTextAsync("%");
    }

    [Fact]
    public async Task A_target_becomes_an_event_that_is_amended_opted_out_of_cancelled_and_deleted()
    {
        await using var browser = await Chromium.SignInAsync(demo.Api, "events");
        var page = browser.Page;
        var planner = page.Card("Plan an event");
        await planner.Field("Target").FillAsync("5000");
        await page.Button("Plan").ClickAsync();
        await Expect(planner).ToContainTextAsync("The best plan falls short by");
        await planner.Field("Target").FillAsync("2");
        await Expect(page.Button("Create the event")).ToHaveCountAsync(0);
        await page.Button("Plan").ClickAsync();
        await Expect(planner).ToContainTextAsync("meets the target at 90% confidence");
        var planned = await page.Tile("Meters to call").TextContentAsync();
        await browser.LookAsync("plan");

        await page.Button("Create the event").ClickAsync();
        await Expect(page.Card("Prediction").Locator("canvas")).ToBeVisibleAsync();
        var path = $"events/{page.Url.Split('/')[^1]}";
        var created = await demo.Api.GetAsync(path);
        Assert.Equal((planned, 17), ($"{created.Items("targets").Count}", London.HourOf(created.Time("start"))));

        await page.GoBackAsync();
        await planner.Field("Target").FillAsync("1");
        await page.Button("Plan").ClickAsync();
        await Expect(planner.Locator($"a[href='#/{path}']")).ToBeVisibleAsync();
        await Expect(planner).ToContainTextAsync("That day already has");

        await page.GoToAsync($"{path}?tab=calls");
        await page.Table("Calls").GetByRole(AriaRole.Button).First.ClickAsync();
        await Expect(page.Tile("Opt-outs")).ToHaveTextAsync("1");
        Assert.Equal(created.Items("targets").Count, (await page.DownloadAsync("Download the call list")).Length);

        await page.TabAsync("Change");
        var until = page.Card("Amend").Field("Until");
        await until.FillAsync((await until.InputValueAsync()).Replace("T19", "T18"));
        await page.Button("Amend the event").ClickAsync();
        await Expect(page.GetByText("17:00 to 18:00")).ToBeVisibleAsync();
        await page.Button("Cancel the event").ClickAsync();
        await Expect(page.Tile("State")).ToHaveTextAsync("cancelled");

        await page.Button("Delete the event").ClickAsync();
        await Expect(page.Heading()).ToHaveTextAsync("Events");
        await demo.Api.RefusedAsync(404, "event-not-found", "GET", path);
    }

    [Fact]
    public async Task A_settlement_is_saved_only_as_the_screen_shows_it()
    {
        var ended = (await demo.Api.ListAsync("events?group=north"))
            .Where(called => called.Text("state") == "ended")
            .ElementAt(1);
        var path = $"events/{ended.Text("id")}";
        await using var browser = await Chromium.SignInAsync(demo.Api, path);
        var page = browser.Page;
        await page.Card("Settlement").Field("Baseline").SelectOptionAsync("high-4-of-5");
        await Expect(page.Card("Settlement")).ToContainTextAsync("by high-4-of-5");
        await browser.LookAsync("event-ended");

        await demo.Api.IngestAsync("readings", $"meter_id,timestamp,kwh\nhome-001,{ended.Text("start")},0.001\n");
        await page.Button("Download CSV").ClickAsync();
        await Expect(page.Card("Settlement")).ToContainTextAsync("has changed, so nothing was saved");

        var settled = await demo.Api.GetAsync($"{path}/settlement?baseline=high-4-of-5");
        await Expect(page.Card("Settlement").Locator("dd").Nth(1)).ToContainTextAsync(Kwh(settled, "actualKwh"));
        Assert.Equal(settled.Items("meters").Count + 2, (await page.DownloadAsync("Download CSV")).Length);

        await page.TabAsync("Baselines");
        await Expect(page.Table("Baselines").Rows().Nth(3))
            .ToContainTextAsync($"High 4 of 5{Kwh(settled, "baselineKwh")}");
    }

    [Fact]
    public async Task A_programme_is_run_from_its_rules_to_its_payout_file()
    {
        var day = DateTime.UtcNow.AddDays(-5);
        await using var browser = await Chromium.SignInAsync(demo.Api, "programs");
        var page = browser.Page;
        await page.GetByText("Its name and rules").ClickAsync();
        await page.Card("New programme").Field("Name").FillAsync("noon/1");
        await page.Card("New programme").Field("Amount for each event").FillAsync("1.25");
        await page.Card("New programme").Field("Currency").FillAsync("EUR");
        await page.Button("Create the programme").ClickAsync();

        await page.GetByLabel("ids, one to a line").FillAsync("home-003\nhome-012\n");
        await page.Button("Store the enrolments").ClickAsync();
        await Expect(page.Table("Enrolments").Rows()).ToHaveCountAsync(2);

        await page.TabAsync("Events");
        await page.Card("Call everyone").Field("From").FillAsync($"{day:yyyy-MM-dd}T11:00");
        await page.Card("Call everyone").Field("Until").FillAsync($"{day:yyyy-MM-dd}T12:00");
        await page.Button("Call the event").ClickAsync();
        await Expect(page.Table("Settled meters").Rows()).ToHaveCountAsync(2);

        await page.Link("noon/1").ClickAsync();
        await page.TabAsync("Statements");
        await Expect(page.Card("Statements")).ToContainTextAsync("on no statement: 1 event");
        await page.Button("Issue the statement").ClickAsync();
        await Expect(page.Tile("Total")).ToContainTextAsync("2.50 EUR");
        Assert.Contains("can never be changed", Assert.Single(browser.Questions));
        Assert.All((await page.DownloadAsync("Download the payout file")).Skip(1), line =>
            Assert.Contains(",1.25,", line)
        );
        await browser.LookAsync("statement");

        await page.Link("Back to noon/1").ClickAsync();
        await page.TabAsync("Season report");
        await Expect(page.Tile("Cost")).ToContainTextAsync("EUR");
    }

    private static string Kwh(JsonElement settlement, string figure) =>
        $"{settlement.Number($"total.{figure}"):F1} kWh";
}
