using LoadForecast.Core.Series;

namespace LoadForecast.EndToEnd.Tests;

/// <summary>Small files, mistyped dates and wrong readings, as a utility meets them every day.</summary>
public class ReadingCareTests(SharedService shared) : IClassFixture<SharedService>
{
    private readonly ApiClient _api = shared.Api;

    [Fact]
    public async Task Four_files_of_one_row_complete_an_hour_and_move_the_forecast()
    {
        static string Quarter(int at) => $"quarters,{UnixTime.Format(Files.Start + (at * 900))},{1 + (at % 3)}\n";
        await _api.IngestAsync("readings", Files.Header + string.Concat(Enumerable.Range(0, 192).Select(Quarter)));

        foreach (var at in (int[])[194, 192, 195])
        {
            await _api.UploadAsync("readings", Files.Header + Quarter(at));
        }

        var last = await _api.IngestAsync("readings", Files.Header + Quarter(193));

        Assert.Empty(last.Items("warnings"));
        Assert.Equal(196, (await _api.GetAsync("meters/quarters/readings")).Items("points").Count);
        Assert.Equal(Files.Day(2) + UnixTime.Hour, (await _api.GetAsync("meters/quarters/forecast")).Time("origin"));
    }

    [Fact]
    public async Task A_row_dated_days_ahead_is_left_out_with_a_warning()
    {
        var ahead = $"early,{UnixTime.Format(DateTimeOffset.UtcNow.AddDays(5).ToUnixTimeSeconds() / 3600 * 3600)},1\n";

        var among = await _api.IngestAsync("readings", Files.Header + Files.Rows("early", 0, 2, Files.Home(1)) + ahead);
        var alone = await _api.IngestAsync("readings", Files.Header + ahead);

        Assert.All([among, alone], upload =>
            Assert.Equal("future-reading", Assert.Single(upload.Items("warnings")).Text("code"))
        );
        Assert.Equal((48, 0), (among.Number("readings"), alone.Number("readings")));
        Assert.Equal(Files.Day(2), (await _api.GetAsync("meters/early/forecast")).Time("origin"));
    }

    [Fact]
    public async Task The_forecast_follows_a_deletion_of_readings_down_to_none()
    {
        const string Route = "meters/wrong/readings";
        await _api.IngestAsync("readings", Files.Header + Files.Rows("wrong", 0, 3, Files.Home(2)));
        await _api.RefusedAsync(400, "parameter-invalid", "DELETE", $"{Route}?from=2024-01-03T00:00:00Z");
        var lastDay = $"{Route}?from=2024-01-03T00:00:00Z&to=2024-02-01T00:00:00Z";
        await (await _api.WithNewKeyAsync(["operate", "upload"])).RefusedAsync(403, "scope-missing", "DELETE", lastDay);

        await _api.OkAsync("DELETE", lastDay);
        await _api.SettleAsync();
        Assert.Equal(Files.Day(2), (await _api.GetAsync("meters/wrong/forecast")).Time("origin"));

        await _api.OkAsync("DELETE", $"{Route}?from=2023-01-01T00:00:00Z&to=2025-01-01T00:00:00Z");
        await _api.SettleAsync();
        Assert.Empty((await _api.GetAsync(Route)).Items("points"));
        Assert.False((await _api.SendAsync("GET", "meters/wrong/forecast")).IsSuccessStatusCode);

        await _api.IngestAsync("readings", Files.Header + Files.Rows("wrong", 0, 3, Files.Home(2)));
        Assert.Equal(Files.Day(3), (await _api.GetAsync("meters/wrong/forecast")).Time("origin"));
    }

    [Fact]
    public async Task A_key_with_the_scope_ingest_sends_readings_and_weather_and_nothing_else()
    {
        var headEnd = await _api.WithNewKeyAsync(["ingest"]);

        var readings = await headEnd.IngestAsync(
            "readings",
            Files.Header + Files.Rows("head-end", 0, 1, Files.Home(3))
        );
        var weather = await headEnd.IngestAsync("weather", "timestamp,temperature_c\n2024-01-01T00:00:00Z,4\n");

        Assert.Equal(("ingested", "ingested"), (readings.Text("state"), weather.Text("state")));
        Assert.Equal(2, (await headEnd.ListAsync("uploads")).Count);
        await headEnd.RefusedAsync(403, "scope-missing", "POST", "uploads?kind=meters", new StringContent("meter_id"));
        await headEnd.RefusedAsync(403, "scope-missing", "POST", "uploads?kind=events", new StringContent("start"));
        await headEnd.RefusedAsync(403, "scope-missing", "GET", "meters");
    }
}
