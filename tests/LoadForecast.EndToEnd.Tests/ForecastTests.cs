using System.Globalization;
using System.Net;
using System.Text.Json;
using LoadForecast.Cli.Demo;
using LoadForecast.Core.Series;

namespace LoadForecast.EndToEnd.Tests;

public class ForecastTests(SharedService shared) : IClassFixture<SharedService>
{
    private readonly ApiClient _api = shared.Api;

    [Fact]
    public async Task Untidy_meters_in_one_file_all_get_sound_forecasts()
    {
        var random = new Random(1);
        await _api.IngestAsync(
            "readings",
            Files.Header
                + Files.Rows("peak", 0, 56, hour =>
                    hour is >= (55 * 24) + 3 and < (55 * 24) + 8
                        ? double.NaN
                        : (hour % 24 == 18 ? 3 : 0.4) + (0.1 * random.NextDouble())
                )
                + Files.Rows("long", 0, 90, Files.Home(4))
                + Files.Rows("short", 88, 90, Files.Home(5))
                + Files.Rows("constant", 0, 60, _ => 1)
                + Files.Rows("zeros", 0, 60, hour => hour < 59 * 24 ? 0 : Files.Home(6)(hour))
                + Files.Rows("office", 0, 56, hour => hour / 24 % 7 < 5 && hour % 24 is >= 9 and < 17 ? 10 : 0)
        );

        var means = new Dictionary<string, List<double>>();
        foreach (var id in (string[])["peak", "long", "short", "constant", "zeros", "office"])
        {
            var forecast = await _api.GetAsync($"meters/{id}/forecast?hours=168");
            Outcome.AssertSound(forecast, 168);
            Assert.True(forecast.At("stale").GetBoolean());
            means[id] = forecast.Items("points").ConvertAll(point => point.Number("meanKwh"));
        }

        Assert.Equal(18, means["peak"].IndexOf(means["peak"][..24].Max()));
        Assert.All(means["constant"], kwh => Assert.InRange(kwh, 0.9, 1.1));
        Assert.InRange(means["office"][12], 8, 12);
        Assert.InRange(means["office"][(5 * 24)..].Max(), 0, 1);
        var fallback = await _api.GetAsync("meters/short/model");
        Assert.Equal("profile", fallback.Text("model"));
        Assert.Contains("48", fallback.Text("reason"));
        Assert.Contains((await _api.GetAsync("meters/short")).Items("quality.flags"), flag =>
            flag.Text("code") == "short-history"
        );
    }

    [Fact]
    public async Task A_row_dated_long_after_the_rest_is_kept_and_flagged_and_the_meter_carries_on()
    {
        await _api.IngestAsync(
            "readings",
            Files.Header + Files.Rows("typo", 0, 30, Files.Home(3)) + "typo,2025-06-30T00:00:00Z,0.5\n"
        );
        await _api.IngestAsync("readings", Files.Header + Files.Rows("typo", 30, 31, Files.Home(3)));

        var meter = await _api.GetAsync("meters/typo");
        Assert.Equal(
            (Files.Day(31), (31 * 24) + 1),
            ((await _api.GetAsync("meters/typo/forecast")).Time("origin"), meter.Number("readings"))
        );
        Assert.Equal(["stray-date"], meter.Items("quality.flags").Select(flag => flag.Text("code")));
    }

    [Fact]
    public async Task A_forecast_is_served_by_span_and_resolution_as_JSON_or_CSV_and_is_revalidated_by_its_ETag()
    {
        await _api.IngestAsync("readings", Files.Header + Files.Rows("shapes", 0, 30, Files.Home(2)));
        var hours = (await _api.GetAsync("meters/shapes/forecast?hours=48")).Items("points");

        var later = await _api.GetAsync("meters/shapes/forecast?hours=2&from=2024-02-01T03:00:00Z");
        Assert.Equal(
            hours[27..29].Select(point => point.ToString()),
            later.Items("points").Select(point => point.ToString())
        );
        var days = (await _api.GetAsync("meters/shapes/forecast?hours=48&resolution=day")).Items("points");
        Assert.Equal(
            hours.Chunk(24).Select(day => day.Sum(point => point.Number("meanKwh"))),
            days.Select(day => day.Number("meanKwh")),
            (a, b) => Math.Abs(a - b) < 1e-3
        );
        var parts = (await _api.GetAsync("meters/shapes/forecast?resolution=daypart")).Items("points");
        Assert.Equal([0, 1, 6, 10, 17], parts.Select(part => part.At("start").GetDateTimeOffset().Hour));
        var csv = (await _api.TextAsync("meters/shapes/forecast")).Split(
            '\n',
            StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries
        );
        Assert.Equal(("meter_id,origin,timestamp,model,mean_kwh,p10_kwh,p50_kwh,p90_kwh", 25), (csv[0], csv.Length));
        Assert.Equal(
            hours[0].Number("p90Kwh"),
            double.Parse(csv[1].Split(',')[^1], CultureInfo.InvariantCulture),
            1e-5
        );
        await _api.RefusedAsync(
            400,
            "forecast-out-of-range",
            "GET",
            "meters/shapes/forecast?from=2025-01-01T00:00:00Z"
        );

        var tag = ("If-None-Match", (await _api.SendAsync("GET", "meters/shapes/forecast")).Headers.ETag.Tag);
        Assert.Equal(
            HttpStatusCode.NotModified,
            (await _api.SendAsync("GET", "meters/shapes/forecast", null, tag)).StatusCode
        );
        await _api.IngestAsync("readings", Files.Header + Files.Rows("shapes", 30, 31, Files.Home(2)));
        Assert.Equal(HttpStatusCode.OK, (await _api.SendAsync("GET", "meters/shapes/forecast", null, tag)).StatusCode);
    }

    [Fact]
    public async Task New_readings_refresh_at_once_and_a_week_or_a_correction_or_a_zone_or_an_event_or_a_pin_refits()
    {
        async Task<JsonElement> ModelAfterAsync(string kind, string file)
        {
            await _api.IngestAsync(kind, file);
            return await _api.GetAsync("meters/refit/model");
        }

        Assert.Equal(
            Files.Day(60),
            (await ModelAfterAsync("readings", Files.Header + Files.Rows("refit", 0, 60, Files.Home(3)))).Time(
                "fittedThrough"
            )
        );
        Assert.Equal(
            Files.Day(60),
            (await ModelAfterAsync("readings", Files.Header + Files.Rows("refit", 60, 61, Files.Home(3)))).Time(
                "fittedThrough"
            )
        );
        Assert.Equal(Files.Day(61), (await _api.GetAsync("meters/refit/forecast")).Time("origin"));
        Assert.Equal(
            Files.Day(61),
            (await ModelAfterAsync("readings", Files.Header + Files.Rows("refit", 50, 51, Files.Home(7)))).Time(
                "fittedThrough"
            )
        );
        var weekLater = await ModelAfterAsync("readings", Files.Header + Files.Rows("refit", 61, 68, Files.Home(3)));
        Assert.Equal(Files.Day(68), weekLater.Time("fittedThrough"));

        static int PeakHour(JsonElement model) =>
            model.Items("decomposition.workingDayKwh").Index().MaxBy(hour => hour.Item.GetDouble()).Index;
        var moved = await ModelAfterAsync("meters", "meter_id,time_zone\nrefit,Asia/Tokyo\n");
        Assert.Equal((PeakHour(weekLater) + 9) % 24, PeakHour(moved));

        var called = await ModelAfterAsync(
            "events",
            "start,end,strategy,meter_id\n2024-02-20T10:00:00Z,2024-02-20T14:00:00Z,test,refit\n"
        );

        // The event's four hours are left out, and three on each side for preheating and rebound.
        Assert.Equal(moved.Number("historyHours") - 10, called.Number("historyHours"));

        Assert.Equal(
            "Asia/Tokyo",
            (await _api.OkAsync("PUT", "meters/refit", new { model = "lasso" })).Text("timeZone")
        );
        await _api.SettleAsync();
        Assert.Equal("lasso", (await _api.GetAsync("meters/refit/forecast")).Text("model"));
    }

    [Fact]
    public async Task A_forecast_from_recent_readings_is_not_stale()
    {
        var today = Math.Floor((DateTimeOffset.UtcNow.ToUnixTimeSeconds() - Files.Start) / 86_400.0);
        await _api.IngestAsync("readings", Files.Header + Files.Rows("fresh", today - 3, today, _ => 1));

        Assert.False((await _api.GetAsync("meters/fresh/forecast")).At("stale").GetBoolean());
    }

    [Fact]
    public async Task A_change_of_level_is_found_and_mended()
    {
        async Task<JsonElement> AfterDayAsync(int day, double scale)
        {
            await _api.IngestAsync(
                "readings",
                Files.Header + Files.Rows("drift", day, day + 1, hour => scale * Files.Home(8)(hour))
            );
            return await _api.GetAsync("meters/drift");
        }

        async Task<double> ShareOfTomorrowAsync(int day) =>
            (await _api.GetAsync("meters/drift/forecast")).Items("points").Sum(point => point.Number("meanKwh"))
            / Enumerable.Range(day * 24, 24).Sum(hour => 3 * Files.Home(8)(hour));

        await _api.IngestAsync("readings", Files.Header + Files.Rows("drift", 0, 60, Files.Home(8)));
        var steady = await AfterDayAsync(60, 1);
        Assert.Equal((24, JsonValueKind.Null), (steady.Number("live.hours"), steady.At("driftedAt").ValueKind));
        Assert.InRange(steady.Number("live.coverage"), 0.5, 1);
        Assert.InRange(await ShareOfTomorrowAsync(61), 0.2, 0.45);

        var changed = await AfterDayAsync(61, 3);
        Assert.Equal(Files.Day(62), changed.Time("driftedAt"));
        Assert.Equal(Files.Day(62), (await _api.GetAsync("meters/drift/model")).Time("fittedThrough"));
        Assert.True(changed.Number("live.maeKwh") > 2 * steady.Number("live.maeKwh"));
        Assert.True((await _api.GetAsync("status")).Number("live.hours") >= 48);

        for (var day = 62; day < 66; day++)
        {
            await AfterDayAsync(day, 3);
        }

        Assert.InRange(await ShareOfTomorrowAsync(66), 0.75, 1.25);
    }

    [Fact]
    public async Task The_kinds_of_file_give_in_any_order_what_the_command_line_gives()
    {
        var files = Files.Of(new GeneratedFleet(9), 60);
        await using var service = await TestService.StartAsync();
        foreach (var (kind, text) in files.Reverse())
        {
            await service.Api.IngestAsync(kind, text);
        }

        using var folder = new TempFolder();
        var paths = files.ToDictionary(file => file.Kind, file => folder.Write($"{file.Kind}.csv", file.Text));
        var printed = await Tool.RunAsync(
            "forecast",
            paths["readings"],
            "--meters",
            paths["meters"],
            "--weather",
            paths["weather"],
            "--events",
            paths["events"],
            "--model",
            "lasso-covariance"
        );
        foreach (var meter in await service.Api.ListAsync("meters"))
        {
            await service.Api.OkAsync("PUT", $"meters/{meter.Text("id")}", new { model = "lasso-covariance" });
        }

        await service.Api.SettleAsync();
        static List<string[]> Cells(string csv) =>
            [
                .. csv.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
                    .Skip(1)
                    .Select(line => line.Split(',')),
            ];
        var (expected, served) = (Cells(printed.Output), Cells(await service.Api.TextAsync("forecasts?hours=24")));
        Assert.Equal(9 * 24, expected.Count);
        Assert.Equal(expected.Select(row => row[..4]), served.Select(row => row[..4]));
        static IEnumerable<double> Numbers(List<string[]> rows) =>
            rows.SelectMany(row => row[4..]).Select(cell => double.Parse(cell, CultureInfo.InvariantCulture));
        Assert.Equal(Numbers(expected), Numbers(served), (a, b) => Math.Abs(a - b) < 2e-4);

        var pairings = (await service.Api.GetAsync("meters/home-002/model")).Items("pairings");
        Assert.Equal(
            [("covariance", "home-001", true), ("granger", "home-001", true)],
            pairings.Select(test => (test.Text("test"), test.Text("partnerId"), test.At("significant").GetBoolean()))
        );
    }

    [Fact]
    public async Task Any_quantile_is_served_for_meters_and_groups_and_in_exports()
    {
        await _api.IngestAsync("readings", Files.Header + Files.Rows("tails", 0, 30, Files.Home(2)));

        foreach (var route in (string[])["meters/tails/forecast", "groups/all/forecast"])
        {
            var point = (await _api.GetAsync(route + "?quantiles=0.95,0.5")).Items("points")[0];
            var quantiles = point.At("quantilesKwh");
            Assert.Equal(point.Number("p50Kwh"), quantiles.GetProperty("0.5").GetDouble());
            Assert.True(quantiles.GetProperty("0.95").GetDouble() > point.Number("p90Kwh"));
            Assert.Contains("p90_kwh,p95_kwh\n", await _api.TextAsync(route + "?quantiles=0.95,0.5"));
        }

        var export = (await _api.TextAsync("forecasts?quantiles=0.025&hours=1")).Split('\n');
        Assert.EndsWith("p90_kwh,p2.5_kwh", export[0]);
        Assert.Equal(9, export[1].Split(',').Length);
        Assert.Equal(HttpStatusCode.BadRequest, (await _api.SendAsync("GET", "forecasts?quantiles=1")).StatusCode);
    }

    [Fact]
    public async Task A_feeder_is_fitted_on_its_years_of_stored_readings_and_weather()
    {
        const int HotDay = GeneratedFeeder.FirstHotDay;
        var weather = GeneratedFeeder
            .Weather(Files.Start, HotDay + 7)
            .Select(hour =>
                FormattableString.Invariant($"{UnixTime.Format(hour.Time)},{hour[SeriesNames.Temperature]:F2},hot\n")
            );
        await _api.IngestAsync("meters", "meter_id,group\nfeeder,hot\n");
        await _api.IngestAsync("weather", "timestamp,temperature_c,group\n" + string.Concat(weather));
        await _api.IngestAsync(
            "readings",
            Files.Header + Files.Rows("feeder", 0, HotDay, hour => GeneratedFeeder.Kwh(hour))
        );

        foreach (var route in (string[])["meters/feeder/forecast", "groups/hot/forecast"])
        {
            var means = (await _api.GetAsync(route)).Items("points").Select(point => point.Number("meanKwh"));
            Assert.InRange(GeneratedFeeder.Error(means, HotDay), 0, 0.05);
        }

        Assert.Contains("regression", (await _api.GetAsync("meters/feeder/model")).Text("reason"));
    }
}
