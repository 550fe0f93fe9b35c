namespace LoadForecast.Browser.Tests;

/// <summary>The jobs of those who look after the data. Each has meters of its own.</summary>
public class DataJobTests(EmptyService service) : IClassFixture<EmptyService>
{
    private const string Header = "meter_id,timestamp,kwh\n";

    private static readonly DateTime Today = DateTime.UtcNow.Date;

    [Fact]
    public async Task The_next_homes_file_inherits_no_id_and_says_what_it_would_replace()
    {
        await using var browser = await Chromium.SignInAsync(service.Api, "uploads");
        var page = browser.Page;
        var first = await page.ChooseFileAsync("export.csv", "timestamp,kwh\n" + Rows(null, 3, 1, kwh: 1));
        await first.Field("Meter id").FillAsync("flat-1");
        await UploadAsync(page, "export.csv");

        var second = await page.ChooseFileAsync("export.csv", "timestamp,kwh\n" + Rows(null, 2, 1, kwh: 2));
        await Expect(second).ToContainTextAsync("It replaces no stored reading.");
        await Expect(second.Field("Meter id")).ToHaveValueAsync("");
        await second.Field("Meter id").FillAsync("flat-1");
        await Expect(second).ToContainTextAsync("It will replace 24 stored readings of 1 meter");
        await browser.LookAsync("preview");
        await second.Field("Meter id").FillAsync("flat-2");
        await UploadAsync(page, "export.csv");

        Assert.Equal((48, 48), (await KwhAsync("flat-1"), await KwhAsync("flat-2")));
    }

    [Fact]
    public async Task A_file_with_the_wrong_unit_is_taken_back_and_what_it_replaced_is_named()
    {
        await service.Api.IngestAsync("readings", Header + Rows("shop", 4, 2, kwh: 1));
        await service.Api.IngestAsync("readings", Header + Rows("shop", 3, 1, kwh: 1000), "name=watts.csv");
        await using var browser = await Chromium.SignInAsync(service.Api, "uploads");
        var page = browser.Page;

        await page.Button("Take back watts.csv").ClickAsync();

        await Expect(page.Card("Latest files")).ToContainTextAsync("Took back 48 readings of 1 meter");
        await Expect(page.Table("Readings to send again").Rows()).ToContainTextAsync(["shop"]);
        await Expect(page.Locator("h3", new() { HasText = "watts.csv" })).ToContainTextAsync("taken back");
        Assert.Equal(24, await KwhAsync("shop"));
        await browser.LookAsync("taken-back");
    }

    [Fact]
    public async Task A_batch_waits_for_its_meters_file_and_leaves_a_file_with_a_warning_to_be_looked_at()
    {
        await using var browser = await Chromium.SignInAsync(service.Api, "uploads");
        var page = browser.Page;
        var batch = page.Button("Upload all that have no warning and change no reading");
        await page.ChooseFileAsync("sound.csv", Header + Rows("batch-1", 2, 1, kwh: 1));
        var doubtful = await page.ChooseFileAsync(
            "local.csv",
            Header + Rows("batch-2", 2, 1, kwh: 1).Replace("Z,", ",")
        );
        var meters = await page.ChooseFileAsync("meters.csv", "meter_id,group\nbatch-1,west\n");
        await Expect(meters.Locator(".wanted").First).ToHaveAttributeAsync("name", "kind");
        await meters.Field("The file holds").SelectOptionAsync("meters");

        await batch.ClickAsync();
        await Expect(page.Card("Send files").GetByRole(AriaRole.Alert)).ToContainTextAsync("upload them first");
        await UploadAsync(page, "meters.csv");
        await Expect(page.Locator("[aria-busy=true]")).ToHaveCountAsync(0);
        await batch.ClickAsync();

        await Expect(page.Card("Send files")).ToContainTextAsync("Left for you to look at: 1 file.");
        await Expect(doubtful).ToContainTextAsync("“Time zone”");
        Assert.Equal(24, await KwhAsync("batch-1"));
    }

    [Fact]
    public async Task A_refusal_names_the_field_to_set_and_shows_the_line()
    {
        await using var browser = await Chromium.SignInAsync(service.Api, "uploads", width: 375);
        var page = browser.Page;
        var preview = await page.ChooseFileAsync(
            "dates.csv",
            Header + "dated,01/02/2024 00:00,1\ndated,01/02/2024 01:00,1\n"
        );

        await Expect(preview.GetByRole(AriaRole.Alert)).ToContainTextAsync("say which with “Date order”");
        await Expect(preview.Locator("mark")).ToContainTextAsync("dated,01/02/2024 00:00,1");
        await Expect(preview.Locator(".wanted")).ToHaveAttributeAsync("name", "dateOrder");
        await browser.LookAsync("phone-refusal");

        await preview.Field("Date order").SelectOptionAsync("dmy");
        await Expect(preview).ToContainTextAsync("from 1 Feb 2024");
    }

    [Fact]
    public async Task A_mapping_is_made_by_picking_columns_is_replaced_only_after_a_question_and_is_deleted()
    {
        var rows = Enumerable.Range(0, 24).Select(hour => $"7;007;13.01.2024;{hour:00}:00;9;{hour},5\n");
        await using var browser = await Chromium.SignInAsync(service.Api, "uploads");
        var page = browser.Page;
        await page.Card("Send files").Field("Time zone").SelectOptionAsync("Europe/Berlin");
        var preview = await page.ChooseFileAsync("odd.csv", "Export\nP;Q;R;S;T;U\n" + string.Concat(rows));
        await browser.LookAsync("odd-file");
        await preview.Locator("details").EvaluateAsync("details => details.open = true");
        await preview.Field("Lines above").FillAsync("1");
        (string Label, string Value)[] picks =
        [
            ("Dates are", "dmy"),
            ("Decimal", ","),
            ("Column of meters", "Q"),
            ("Column of dates", "R"),
            ("Column of the time", "S"),
            ("Column of readings", "U"),
        ];
        foreach (var (label, value) in picks)
        {
            await preview.Field(label).SelectOptionAsync(value);
        }

        await preview.Field("Name of the mapping").FillAsync("head/end");
        await page.Button("Save and use it").ClickAsync();
        await Expect(preview).ToContainTextAsync("Read as csv-mapped: 24 readings of 1 meter, 288 kWh");
        Assert.Empty(browser.Questions);

        await preview.Locator("summary").ClickAsync();
        var layout = preview.Field("The layout");
        await layout.FillAsync((await layout.InputValueAsync()).Replace("\"kWh\"", "\"Wh\""));
        await page.Button("Upload the file odd.csv").ClickAsync();
        await Expect(preview.GetByRole(AriaRole.Alert)).ToContainTextAsync("The edited layout is not in use yet.");
        await page.Button("Save and use it").ClickAsync();
        await Expect(preview).ToContainTextAsync("0.29 kWh imported");
        Assert.StartsWith("Replace the mapping head/end?", Assert.Single(browser.Questions));
        await UploadAsync(page, "odd.csv");
        Assert.Equal(0.288, await KwhAsync("007"), 1e-9);
        Assert.Equal("Europe/Berlin", (await service.Api.GetAsync("meters/007")).Text("timeZone"));

        await page.TabAsync("Mappings");
        await page.Button("Delete head/end").ClickAsync();
        await Expect(page.Card("Mappings")).ToContainTextAsync("There are no mappings.");
    }

    [Fact]
    public async Task A_file_that_could_not_be_sent_is_still_there_after_another_page()
    {
        await using var browser = await Chromium.SignInAsync(service.Api, "uploads");
        var page = browser.Page;
        var preview = await page.ChooseFileAsync("lost.csv", Header + Rows("lost", 2, 1, kwh: 1));
        await page.RouteAsync("**/uploads?name=*", route => route.AbortAsync());
        await page.Button("Upload the file lost.csv").ClickAsync();
        await Expect(preview).ToContainTextAsync("lost.csv was not stored.");
        await page.UnrouteAllAsync();

        await page.Link("Fleet").ClickAsync();
        await page.Link("1 file not stored yet").ClickAsync();

        await Expect(preview).ToContainTextAsync("lost.csv was not stored.");
        await UploadAsync(page, "lost.csv");
        Assert.Equal(24, await KwhAsync("lost"));
    }

    [Fact]
    public async Task The_first_pages_counts_lead_to_the_silent_meter_and_the_refused_file_and_an_open_list_follows()
    {
        await service.Api.IngestAsync("readings", Header + Rows("quiet", 14, 10, kwh: 1));
        await service.Api.IngestAsync("readings", Header + "a,soon,1\n", "name=bad.csv");
        await using var browser = await Chromium.SignInAsync(service.Api, "");
        var page = browser.Page;

        await page.Tile("Refused files").GetByRole(AriaRole.Link).ClickAsync();
        await Expect(page.Locator("article h3")).ToHaveTextAsync(["bad.csv rejected"]);
        await page.GoBackAsync();
        await page.Tile("Silent meters").GetByRole(AriaRole.Link).ClickAsync();
        var quiet = page.Table("Meters").Rows().Filter(new() { HasText = "quiet" });
        await Expect(quiet).ToContainTextAsync("silent for 10 days");
        await Expect(quiet).Not.ToContainTextAsync("sound");

        await service.Api.IngestAsync("readings", Header + Rows("quiet", 10, 0, kwh: 1));
        await page.ComeBackAsync();
        await Expect(quiet).ToHaveCountAsync(0);
    }

    [Fact]
    public async Task A_feeder_whose_forecast_is_over_has_an_unknown_risk_and_no_plan()
    {
        await service.Api.UploadAsync("meters", "meter_id,group\nfar,old-feeder\n");
        await service.Api.UploadAsync("network", "group,capacity_kw\nold-feeder,0.5\n");
        await service.Api.IngestAsync("readings", Header + Rows("far", 44, 40, kwh: 1));
        await using var browser = await Chromium.SignInAsync(service.Api, "network");
        var page = browser.Page;

        await Expect(page.Table("The tree of groups").Rows().Filter(new() { HasText = "old-feeder" }))
            .ToContainTextAsync("unknown");
        await Expect(page.Card("Unknown risks").GetByRole(AriaRole.Link)).ToHaveTextAsync(["old-feeder"]);
        await browser.LookAsync("network-unknown");
        await Expect(page.Table("Groups at risk")).ToHaveCountAsync(0);
    }

    [Fact]
    public async Task A_new_meters_page_shows_its_forecast_when_it_comes_and_the_meter_is_edited_cut_and_erased()
    {
        const string Id = "<img src=x onerror=alert(1)>/../\"a\"#%?";
        var path = $"meters/-?id={Uri.EscapeDataString(Id)}";
        await service.Api.OkAsync("PUT", path, new { segment = "kept" });
        await using var browser = await Chromium.SignInAsync(service.Api, "meters?contains=IMG");
        var page = browser.Page;
        await page.Link(Id).ClickAsync();
        await Expect(page.Tile("Condition")).ToHaveTextAsync("no readings");

        await service.Api.IngestAsync("readings", Header + Rows($"\"{Id.Replace("\"", "\"\"")}\"", 3, 0, kwh: 1));
        await page.ComeBackAsync();
        await Expect(page.Tile("Energy forecast")).ToBeVisibleAsync();
        await Expect(page.Heading()).ToHaveTextAsync(Id);
        await Expect(page.Locator("main img")).ToHaveCountAsync(0);

        await page.TabAsync("Change");
        await page.Card("Attributes").Field("Group").FillAsync("east");
        await page.Button("Save the attributes").ClickAsync();
        await Expect(page.Tile("Group")).ToHaveTextAsync("eastSegment kept");

        await page.Card("Delete readings").Field("From").FillAsync($"{Today.AddDays(-1):yyyy-MM-dd}T00:00");
        await page.Card("Delete readings").Field("Until").FillAsync($"{Today:yyyy-MM-dd}T00:00");
        await page.Button("Delete the readings").ClickAsync();
        await Expect(page.Tile("Readings")).ToContainTextAsync("48until");

        await page.Button("Erase the meter").ClickAsync();
        await Expect(page.Heading()).ToHaveTextAsync("Fleet");
        await service.Api.RefusedAsync(404, "meter-not-found", "GET", path);
    }

    /// <summary>Hourly rows, from so many days before the start of today to so many.</summary>
    private static string Rows(string? id, int fromDaysAgo, int toDaysAgo, double kwh) =>
        string.Concat(
            from hour in Enumerable.Range(-24 * fromDaysAgo, 24 * (fromDaysAgo - toDaysAgo))
            select $"{(id is null ? "" : $"{id},")}{Today.AddHours(hour):s}Z,{kwh}\n"
        );

    private static async Task UploadAsync(IPage page, string name)
    {
        await page.Button($"Upload the file {name}").ClickAsync();
        await Expect(page.Card($"Preview of {name}")).ToHaveCountAsync(0);
    }

    private async Task<double> KwhAsync(string id) =>
        (await service.Api.GetAsync($"meters/{id}/readings")).Items("points").Sum(point => point.Number("kwh"));
}
