using System.Text.Json;
using LoadForecast.Core.Network.Tree;
using LoadForecast.Core.Series;
using LoadForecast.Functions.FetchedWeather;
using LoadForecast.Storage.Context;
using LoadForecast.Storage.Meters;
using LoadForecast.Storage.Work;
using Microsoft.Extensions.DependencyInjection;

namespace LoadForecast.EndToEnd.Tests;

/// <summary>
/// Three homes that heat electrically: two in one town, and one far north whose place is its group's.
/// </summary>
public sealed class WeatherTests : IAsyncLifetime
{
    private const int Today = 60;
    private const string Meters =
        "meter_id,group,latitude,longitude\nanna,town,51.4712,-0.0813\nben,town,51.5301,0.1107\ncleo,north,,\n";

    private static readonly string[] Homes = ["anna", "ben", "cleo"];

    private readonly ShiftedClock _clock = new();
    private WeatherServer _server;
    private TestService _service;

    private ApiClient Api => _service.Api;

    private static string Readings =>
        "meter_id,timestamp,kwh\n"
        + string.Concat(
            from home in Homes
            from hour in Enumerable.Range(0, 24 * Today)
            let start = Files.Start + (3600L * hour)
            select FormattableString.Invariant($"{home},{UnixTime.Format(start)},{0.2 * (20 - Celsius(start)):F3}\n")
        );

    public async ValueTask InitializeAsync()
    {
        _clock.JumpTo(Files.Day(Today) + 60);
        _server = await WeatherServer.StartAsync(_clock);
        _server.Celsius = (_, time) => Celsius(time);
        _service = await TestService.StartStorageAsync();
    }

    [Fact]
    public async Task Weather_is_fetched_for_rounded_places_and_a_cold_spell_remakes_only_its_own_forecasts()
    {
        await StartHostAsync([("WeatherAddress", _server.Url)]);
        await SendFleetAsync();
        Assert.Empty(_server.Requests);
        Assert.Equal(JsonValueKind.Null, (await Api.GetAsync("status")).At("weather").ValueKind);

        await _service.StopHostAsync();
        await StartHostAsync(_server.Settings);
        await Eventually.GetAsync(
            FetchAsync,
            weather => weather.Number("places") == 2 && weather.Number("incomplete") == 0,
            "the timer to find both places"
        );

        Assert.Equal(2, _server.Requests.Count);
        Assert.All(_server.Requests, request =>
            Assert.Matches(@"latitude=(51.5,60&longitude=0,5.25|60,51.5&longitude=5.25,0)&", request)
        );
        var stored = await StoredAsync("anna");
        Assert.Equal(Celsius(Files.Start), stored[SeriesNames.Temperature].At(Files.Start));
        Assert.Equal(
            [0, 500, 0],
            stored[SeriesNames.Irradiance].At([.. ((int[])[11, 12, 13]).Select(hour => Files.Start + (3600L * hour))])
        );

        var before = await RowsAsync();
        var mild = await TomorrowAsync("cleo");
        _server.Celsius = (latitude, time) => Celsius(time) - (latitude == 60 && time > Files.Day(Today) ? 6 : 0);
        _clock.Advance(TimeSpan.FromHours(6));
        await FetchAsync();

        var after = await RowsAsync();
        Assert.Equal(3, _server.Requests.Count);
        Assert.InRange(await TomorrowAsync("cleo") - mild, 0.2 * 0.2 * 6 * 24, 1.3 * 0.2 * 6 * 24);
        Assert.Equal(before.Select(row => row.Fit), after.Select(row => row.Fit));
        Assert.Equal(
            [true, true, false],
            before.Zip(after, (old, now) => old.Forecast!.IssuedAt == now.Forecast!.IssuedAt)
        );

        await Api.IngestAsync("weather", $"timestamp,temperature_c\n{UnixTime.Format(Files.Start)},33\n");
        Assert.Equal(
            [33, Celsius(Files.Day(1))],
            (await StoredAsync("anna"))[SeriesNames.Temperature].At([Files.Start, Files.Day(1)])
        );
    }

    [Fact]
    public async Task A_failed_fetch_stops_no_forecast_shows_in_the_status_and_is_made_up_later()
    {
        _server.Fault = "500";
        await StartHostAsync([.. _server.Settings, ("WeatherTimeoutSeconds", "5")]);
        await SendFleetAsync();

        foreach (
            var (fault, reason) in ((string, string)[])
                [("500", "500"), ("429", "limit"), ("timeout", "in time"), ("cut", "cut"), ("short", "does not hold")]
        )
        {
            _server.Fault = fault;
            var failed = await FetchAsync();
            Assert.Contains(reason, failed.Text("failure"));
            Assert.Equal(2, failed.Number("incomplete"));
            Assert.True(await TomorrowAsync("anna") > 0);
        }

        _server.Fault = null;
        _server.Celsius = (_, time) => time == Files.Day(3) ? null : Celsius(time);
        Assert.Equal(0, (await FetchAsync()).Number("incomplete"));
        Assert.InRange(
            (await StoredAsync("anna"))[SeriesNames.Temperature].At(Files.Day(3)) - Celsius(Files.Day(3)),
            -0.2,
            0.2
        );

        _server.Fault = "500";
        _clock.Advance(TimeSpan.FromHours(30));
        var aged = await FetchAsync();
        Assert.Equal(30, aged.Number("ageHours"), tolerance: 0.2);
        Assert.DoesNotContain("weather key", aged + _service.Log.ToString());
    }

    [Fact]
    public async Task A_plan_without_the_archive_is_named_in_the_status_and_the_coming_days_are_fetched()
    {
        _server.HasArchive = false;
        await StartHostAsync(_server.Settings);
        await SendFleetAsync();

        var weather = await FetchAsync();

        Assert.Contains("Professional", weather.Text("failure"));
        Assert.Equal(0, weather.Number("ageHours"), tolerance: 0.2);
        Assert.Equal(
            Celsius(Files.Day(Today - 1)),
            (await StoredAsync("anna"))[SeriesNames.Temperature].At(Files.Day(Today - 1))
        );
    }

    [Fact]
    public async Task Without_the_archive_a_verb_still_gets_the_coming_days_of_every_place()
    {
        _server.HasArchive = false;
        var places = Enumerable.Range(0, 45).Select(index => new Place(index, 0));
        var requests = WeatherRequest.Covering(places, Files.Day(-800), Files.Day(Today + 5), Files.Day(Today));
        using var service = new OpenMeteo(new() { WeatherAddress = _server.Url, WeatherKey = WeatherServer.Key });
        var warnings = new List<string>();

        var fetched = await service.FetchAllAsync(requests, warnings.Add, default);

        Assert.Equal(45, fetched.DistinctBy(reading => reading.Group).Count());
        Assert.Contains("Professional", Assert.Single(warnings));
    }

    [Fact]
    public async Task The_verbs_fetch_it_too_and_go_on_without_it()
    {
        using var folder = new TempFolder();
        await using var server = await WeatherServer.StartAsync(TimeProvider.System);
        server.Celsius = (_, time) => Celsius(time);
        string[] arguments =
        [
            "forecast",
            folder.Write("readings.csv", Readings),
            "--meters",
            folder.Write("meters.csv", Meters),
            "--model",
            "hourly-linear",
        ];
        var environment = new Dictionary<string, string>
        {
            ["LoadForecast__WeatherAddress"] = server.Url,
            ["LoadForecast__WeatherKey"] = WeatherServer.Key,
        };

        var without = await Tool.RunAsync(environment, arguments);
        Assert.Empty(server.Requests);
        var fetched = await Tool.RunAsync(environment, [.. arguments, "--fetch-weather"]);
        server.Fault = "429";
        var failed = await Tool.RunAsync(environment, [.. arguments, "--fetch-weather"]);

        Assert.Equal((0, 0), (fetched.ExitCode, failed.ExitCode));
        Assert.NotEqual(without.Output, fetched.Output);
        Assert.Equal(without.Output, failed.Output);
        Assert.Contains("429", failed.Error);
    }

    [Fact]
    public void Years_of_history_for_many_places_are_asked_for_in_pieces_without_gap_or_overlap()
    {
        var places = Enumerable.Range(0, 25).Select(index => new Place(index, 0)).ToArray();
        var (from, now) = (Files.Day(-800), Files.Day(5) + 7200);

        var requests = WeatherRequest
            .Covering(places, from, Files.Day(40), now)
            .Where(request => request.Places.Contains(places[^1]))
            .Reverse()
            .ToList();

        Assert.Equal([true, true, true, false], requests.Select(request => request.IsHistory));
        Assert.Equal(
            [from, .. requests.Select(request => request.To)],
            [.. requests.Select(request => request.From), Files.Day(15)]
        );
    }

    public async ValueTask DisposeAsync()
    {
        await _service.DisposeAsync();
        await _server.DisposeAsync();
    }

    /// <summary>Spells that follow neither the day nor the week.</summary>
    private static double Celsius(long time) =>
        Math.Round(8 + (4 * Math.Sin(time / 3600 / 17.0)) + (3 * Math.Sin(time / 3600 / 43.0)), 1);

    private Task StartHostAsync((string, string?)[] settings) =>
        _service.StartHostAsync([.. settings, ("Model", "hourly-linear")], services =>
            services.AddSingleton<TimeProvider>(_clock)
        );

    private async Task SendFleetAsync()
    {
        await Api.IngestAsync("readings", Readings);
        await Api.IngestAsync("network", "group,latitude,longitude\nnorth,60.1,5.3\n");
        await Api.IngestAsync("meters", Meters);
    }

    /// <summary>Does what the timer does, and waits for all that follows.</summary>
    private async Task<JsonElement> FetchAsync()
    {
        var ledger = _service.Get<WorkLedger>();
        await ledger.EnqueueAsync(WorkKey.Weather, default);
        await Eventually.GetAsync(() => ledger.FindAsync(WorkKey.Weather, default), work => work is null, "the fetch");
        return (await Api.SettleAsync()).At("weather");
    }

    private async Task<double> TomorrowAsync(string home) =>
        (await Api.GetAsync($"meters/{home}/forecast?hours=48"))
            .Items("points")
            .Skip(24)
            .Sum(point => point.Number("meanKwh"));

    private async Task<List<MeterRecord>> RowsAsync() =>
        [
            .. (await _service.Get<Fleet>().FindAsync(Homes, default))
                .Select(meter => meter.Record)
                .OrderBy(meter => meter.Id),
        ];

    private async Task<GroupWeather> StoredAsync(string home)
    {
        var meter = (await RowsAsync()).Single(row => row.Id == home).Info();
        var stored = await _service
            .Get<WeatherStore>()
            .LoadAsync([meter], GroupTree.Flat, Files.Day(-2), Files.Day(Today), default);
        return stored.Weather.For(meter);
    }
}
