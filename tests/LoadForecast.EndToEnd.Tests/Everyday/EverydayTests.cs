using System.Text.Json;
using LoadForecast.Cli.Demo;
using LoadForecast.Core.Series;
using LoadForecast.Storage.Work;
using Microsoft.Extensions.DependencyInjection;
using static LoadForecast.EndToEnd.Tests.Everyday.Utility;

namespace LoadForecast.EndToEnd.Tests.Everyday;

/// <summary>The service as a utility lives with it, held against the verb <c>backtest</c> on the same days.</summary>
public sealed class EverydayTests : IAsyncLifetime
{
    private const int RestartDay = 88;
    private const int EventDay = 100;
    private const int WeakFuseDay = 105;

    private readonly Utility _utility = new();
    private readonly ShiftedClock _clock = new();
    private readonly TempFolder _folder = new();
    private TestService _service;
    private WeatherServer _weather;

    private ApiClient Api => _service.Api;

    public async ValueTask InitializeAsync()
    {
        _service = await TestService.StartStorageAsync();
        _weather = await WeatherServer.StartAsync(_clock);
        _weather.Celsius = (_, time) => Math.Round(GeneratedFleet.Celsius(time), 1);
        _weather.IrradianceUntil = _ => null;
    }

    [Fact]
    public async Task Through_45_days_no_reading_is_lost_groups_add_up_and_forecasts_are_as_good_as_a_backtests()
    {
        var backtest = await BacktestAsync(_utility.Fleet, FirstDay, LastDay, "auto");
        _clock.JumpTo(Files.Day(FirstDay));
        await StartHostAsync();
        await _utility.SendHistoryAsync(Api);
        await RestAsync();
        Assert.NotEmpty((await Api.GetAsync("status")).Items("training.serving"));

        var servedError = 0.0;
        var backtestError = 0.0;
        var southByDay = new Dictionary<int, string>();
        string? eventRoute = null;
        for (var day = FirstDay; day < LastDay; day++)
        {
            await AssertNoReadingIsLostAsync();
            var forecasts = await ServedForecastsAsync();
            await AssertGroupsAddUpAsync(day, forecasts);
            servedError += DayAheadError(day, forecasts);
            backtestError += DayAheadError(day, backtest[Files.Day(day)]);
            Assert.True(
                servedError / backtestError is > 0.9 and < 1.1,
                $"By day {day}: {servedError} against {backtestError}"
            );

            var weather = (await Api.GetAsync("status")).At("weather");
            Assert.True(weather.Number("ageHours") < 1 && weather.Number("incomplete") == 0, $"Day {day}: {weather}");

            southByDay[day] = (await Api.GetAsync("groups/south/forecast")).At("points").ToString();
            if (southByDay.TryGetValue(day - 7, out var lastWeek))
            {
                await AssertOnRecordAsync(day - 7, lastWeek);
            }

            if (day == WeakFuseDay)
            {
                await AssertOverloadIsToldAsync();
            }

            eventRoute = day == EventDay ? await CallEventAsync(day) : eventRoute;
            _clock.JumpTo(Files.Day(day + 1));
            await _utility.SendDayAsync(Api, day);
            if (day == RestartDay)
            {
                await _service.StopHostAsync();
                await StartHostAsync();
            }

            await RestAsync();
        }

        var settled = await Api.GetAsync($"{eventRoute}/settlement");
        Assert.False(settled.At("provisional").GetBoolean());
        Assert.Equal(
            _utility.MembersOn(EventDay, "north").Select(_utility.IdOf),
            settled.Items("meters").Select(meter => meter.Text("meterId"))
        );
        Assert.All(await Api.ListAsync("uploads?limit=1000"), upload => Assert.Equal("ingested", upload.Text("state")));
    }

    [Fact]
    public async Task The_service_and_a_backtest_give_the_same_forecasts_day_after_day_and_across_a_refit()
    {
        const int From = 56;
        const int To = 65;
        var fleet = new GeneratedFleet(6, 3600);
        var backtest = await BacktestAsync(fleet, From, To, "lasso-covariance");
        await _service.StartHostAsync([("Model", "lasso-covariance")]);
        await Api.UploadAsync(Files.Of(fleet, To).Where(file => file.Kind != "readings"));
        await Api.SettleAsync();

        for (var day = From; day < To; day++)
        {
            await Api.IngestAsync("readings", fleet.ReadingsCsv(Files.Day(day == From ? 0 : day - 1), Files.Day(day)));

            var served = await ServedForecastsAsync();
            Assert.Equal(6 * 24, backtest[Files.Day(day)].Count);
            Assert.All(backtest[Files.Day(day)], hour =>
                Assert.Equal(hour.Value, served[hour.Key], (left, right) => Math.Abs(left - right) < 2e-4)
            );
        }
    }

    public async ValueTask DisposeAsync()
    {
        await _service.DisposeAsync();
        await _weather.DisposeAsync();
        _folder.Dispose();
    }

    /// <summary>
    /// The rows of a forecast's CSV: meter_id, origin, timestamp, model, and then the mean and quantiles.
    /// </summary>
    private static IEnumerable<string[]> RowsOf(string csv) =>
        csv.Trim().Split('\n').Skip(1).Select(line => line.Split(','));

    private static long TimeOf(string text) => DateTimeOffset.Parse(text, null).ToUnixTimeSeconds();

    private static Dictionary<(string Id, long Start), double[]> ByMeterAndHour(IEnumerable<string[]> rows) =>
        rows.ToDictionary(row => (row[0], TimeOf(row[2])), row => Array.ConvertAll(row[4..], double.Parse));

    private Task StartHostAsync() =>
        _service.StartHostAsync([.. _weather.Settings, ("Training", "true"), ("TrainingDelaySeconds", "0")], services =>
            services.AddSingleton<TimeProvider>(_clock)
        );

    /// <summary>The clock may jump only when nothing holds a lease.</summary>
    private async Task RestAsync()
    {
        static bool IsAtRest(JsonElement status) =>
            status.Number("pending") == 0 && status.Text("training.state") is "idle" or "failed";
        // The timer would do the same within minutes of the real clock.
        var ledger = _service.Get<WorkLedger>();
        await Api.SettleAsync();
        await ledger.EnqueueAsync(WorkKey.Weather, default);
        await Eventually.GetAsync(
            () => ledger.FindAsync(WorkKey.Weather, default),
            work => work is null,
            "the weather"
        );
        var status = await Eventually.GetAsync(() => Api.GetAsync("status"), IsAtRest, "rest", seconds: 600);
        Assert.True(status.Number("failed") == 0, status.ToString());
    }

    /// <returns>By origin.</returns>
    private async Task<Dictionary<long, Dictionary<(string Id, long Start), double[]>>> BacktestAsync(
        GeneratedFleet fleet,
        int fromDay,
        int toDay,
        string model
    )
    {
        var paths = Files
            .Of(fleet, toDay)
            .ToDictionary(file => file.Kind, file => _folder.Write($"{file.Kind}.csv", file.Text));
        var output = _folder.PathTo("predictions.csv");
        var result = await Tool.RunAsync(
            "backtest",
            paths["readings"],
            "--meters",
            paths["meters"],
            "--weather",
            paths["weather"],
            "--events",
            paths["events"],
            "--from",
            UnixTime.Format(Files.Day(fromDay)),
            "--models",
            model,
            "--predictions",
            output
        );
        Assert.True(result.ExitCode == 0, result.Error);
        return RowsOf(await File.ReadAllTextAsync(output))
            .GroupBy(row => TimeOf(row[1]))
            .ToDictionary(rows => rows.Key, ByMeterAndHour);
    }

    private async Task<Dictionary<(string Id, long Start), double[]>> ServedForecastsAsync() =>
        ByMeterAndHour(RowsOf(await Api.TextAsync("forecasts")));

    /// <summary>Of the medians of the homes that are on time.</summary>
    private double DayAheadError(int day, Dictionary<(string Id, long Start), double[]> forecasts) =>
        (
            from home in Enumerable.Range(0, FirstLate)
            from hour in Enumerable.Range(0, 24)
            let start = Files.Day(day) + (hour * 3600L)
            select Math.Abs(forecasts[(_utility.IdOf(home), start)][2] - _utility.TrueKwh(home, start))
        ).Sum();

    private async Task AssertNoReadingIsLostAsync()
    {
        foreach (var home in Enumerable.Range(0, Joiner + 1).Where(home => _utility.SentOf(home).Any()))
        {
            var stored = (await Api.GetAsync($"meters/{_utility.IdOf(home)}/readings")).Items("points");
            Assert.Equal(_utility.SentOf(home), stored.Select(point => (point.Time("start"), point.Number("kwh"))));
        }
    }

    private async Task AssertGroupsAddUpAsync(int day, Dictionary<(string Id, long Start), double[]> forecasts)
    {
        foreach (var group in (string[])["north", "south", "riverside", MeterInfo.AllGroup])
        {
            var total = await Api.GetAsync($"groups/{group}/forecast");
            Assert.Equal(Files.Day(day), total.Time("origin"));
            Assert.All(total.Items("points"), point =>
            {
                var sum = _utility
                    .MembersOn(day, group)
                    .Sum(home => forecasts[(_utility.IdOf(home), point.Time("start"))][0]);
                Assert.True(
                    Math.Abs((sum / point.Number("meanKwh")) - 1) < 1e-3,
                    $"Day {day}, {group}: {sum} against {point}"
                );
            });
        }
    }

    private async Task<string> CallEventAsync(int day)
    {
        var start = Files.Day(day) + (10 * 3600);
        var body = new
        {
            start = UnixTime.Format(start),
            end = UnixTime.Format(start + 3600),
            group = "north",
            strategy = "thermostat",
        };
        var route = $"events/{(await Api.PostAsync("events", body)).Text("id")}";
        Assert.True((await Api.GetAsync($"{route}/prediction")).At("madeBeforeStart").GetBoolean());
        await RestAsync();
        return route;
    }

    private async Task AssertOnRecordAsync(int day, string served)
    {
        var recorded = await Api.GetAsync(
            $"groups/south/forecast?asOf={UnixTime.Format(Files.Day(day) + (12 * 3600))}"
        );
        Assert.Equal(Files.Day(day), recorded.Time("origin"));
        Assert.All(JsonElement.Parse(served).EnumerateArray().Zip(recorded.Items("points")), pair =>
            Assert.Equal(pair.First.Number("meanKwh"), pair.Second.Number("meanKwh"), tolerance: 0.01)
        );
    }

    private async Task AssertOverloadIsToldAsync()
    {
        async Task<int> WarningsAsync() =>
            (await Api.ListAsync("notifications?limit=1000")).Count(each =>
                each.Text("type") == "loadforecast.risk.raised"
            );

        Assert.Equal(0, await WarningsAsync());
        await Api.IngestAsync("network", "group,capacity_kw\nriverside,1\n");
        Assert.Equal(1, await WarningsAsync());
    }
}
