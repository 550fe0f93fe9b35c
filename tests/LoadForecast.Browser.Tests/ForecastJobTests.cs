using System.Globalization;

namespace LoadForecast.Browser.Tests;

/// <summary>The jobs of those who read forecasts, and of the planner.</summary>
[Collection(nameof(OnTheDemo))]
public class ForecastJobTests(DemoService demo)
{
    [Fact]
    public async Task Any_dates_are_totalled_by_local_day_and_the_download_is_the_table()
    {
        var first = DateTime.UtcNow.AddDays(-20);
        var (from, to) = ($"{first:yyyy-MM-dd}", $"{first.AddDays(2):yyyy-MM-dd}");
        await using var browser = await Chromium.SignInAsync(demo.Api, "meters/home-002");
        var page = browser.Page;
        await page.Card("Load").Field("From").FillAsync(from);
        await page.Card("Load").Field("To").FillAsync(to);
        await page.Card("Load").Field("Resolution").SelectOptionAsync("day");
        await browser.LookAsync("meter-days");

        var days = (await page.DownloadAsync("Download the table")).Skip(1).Select(line => line.Split(',')).ToList();

        var readings = await demo.Api.GetAsync($"meters/home-002/readings?from={days[0][0]}&to={days[^1][1]}");
        var kwh = readings.Items("points").Sum(point => point.Number("kwh"));
        Assert.Equal(
            [0, 0, 0],
            days.Select(day =>
                London.HourOf(DateTimeOffset.Parse(day[0], CultureInfo.InvariantCulture).ToUnixTimeSeconds())
            )
        );
        Assert.Equal(kwh, days.Sum(day => double.Parse(day[3], CultureInfo.InvariantCulture)), 1e-5);
        await Expect(page.Tile("Energy read")).ToContainTextAsync($"{kwh:F1} kWh");
        await page.GetByText("The figures as a table").ClickAsync();
        await Expect(page.Table("Readings and forecast").Rows()).ToHaveCountAsync(3);
    }

    [Fact]
    public async Task A_groups_readings_end_at_its_origin_though_one_head_meter_has_been_read_since()
    {
        await using var browser = await Chromium.SignInAsync(demo.Api, "network/town");

        var rows = (await browser.Page.DownloadAsync("Download the table")).Select(line => line.Split(','));

        var origin = (await demo.Api.GetAsync("groups/town/forecast")).Text("origin");
        Assert.Equal(origin, rows.Last(row => row[3] != "")[1]);
    }

    [Fact]
    public async Task A_solar_home_opens_on_its_net_load_and_the_chart_gives_times_in_its_own_zone()
    {
        await using var browser = await Chromium.SignInAsync(demo.Api, "meters/home-006");
        var page = browser.Page;
        await Expect(page.Card("Load").Field("Show")).ToHaveValueAsync("net");

        var plot = page.Locator(".u-over");
        await plot.HoverAsync(
            new()
            {
                Position = new() { X = 1, Y = 40 },
            }
        );

        await Expect(page.Locator(".u-legend")).ToContainTextAsync("Europe/London");
        await Expect(page.Locator(".u-legend")).ToContainTextAsync(", 00:00 ");
        await browser.LookAsync("solar-home");
    }

    [Fact]
    public async Task An_override_is_made_shows_in_the_explanation_and_is_withdrawn()
    {
        var tomorrow = $"{DateTime.UtcNow.AddDays(1):yyyy-MM-dd}";
        await using var browser = await Chromium.SignInAsync(demo.Api, "meters/home-009?tab=overrides");
        var page = browser.Page;
        var form = page.Card("Override the forecast");
        await form.Field("From").FillAsync($"{tomorrow}T08:00");
        await form.Field("Until").FillAsync($"{tomorrow}T10:00");
        await form.Field("Amount").FillAsync("0.5");
        await form.Field("Reason").FillAsync("<b>Builders</b>");
        await page.Button("Override").ClickAsync();
        await Expect(page.Table("Overrides")).ToContainTextAsync("Add 0.50 kW<b>Builders</b>");
        Assert.Equal(8, London.HourOf(Assert.Single(await demo.Api.ListAsync("overrides")).Time("start")));

        await demo.Api.SettleAsync();
        await page.TabAsync("Why");
        await Expect(page.Card("What the forecast is made of").Locator(".u-legend")).ToContainTextAsync("Overrides");
        await browser.LookAsync("why");

        await page.TabAsync("Overrides");
        await page.Button("Withdraw <b>Builders</b>").ClickAsync();
        await Expect(page.Card("Overrides")).ToContainTextAsync("has no overrides");
    }

    [Fact]
    public async Task The_season_is_ranked_and_a_scenario_stands_beside_the_case_without_it()
    {
        await using var browser = await Chromium.SignInAsync(demo.Api, "network?tab=season");
        var page = browser.Page;
        await Expect(page.Card("Risk in the season").Rows()).ToHaveCountAsync(4);
        await Expect(page.GetByText("still being worked out")).ToHaveCountAsync(0);
        var ranked = await demo.Api.ListAsync("risks/season");
        await Expect(page.Card("Risk in the season").GetByRole(AriaRole.Link))
            .ToHaveTextAsync(ranked.Select(risk => risk.Text("groupId")));
        await browser.LookAsync("season-ranking");

        await page.Link("south").ClickAsync();
        await Expect(page.Table("Months").Rows()).ToHaveCountAsync(12);
        await page.TabAsync("Scenario");
        await page.Card("Scenario").Field("New fixed load").FillAsync("30");
        await page.Card("Scenario").Field("Months").SelectOptionAsync("3");
        await page.Button("Work it out").ClickAsync();

        await Expect(page.Table("Months").Rows().Last.Locator("[data-heading=Risk]")).ToHaveTextAsync(">99%");
        await Expect(page.Table("Months").Rows().Last.Locator("[data-heading='Risk without them']"))
            .Not.ToHaveTextAsync(">99%");
        await Expect(page.Tile("Room for cars")).ToHaveTextAsync("0");
        await browser.LookAsync("scenario");
    }
}
