using System.Text.Json;
using LoadForecast.Cli.Demo;
using LoadForecast.Core.Series;
using LoadForecast.Storage;
using LoadForecast.Storage.Work;
using Microsoft.Extensions.DependencyInjection;

namespace LoadForecast.EndToEnd.Tests;

public sealed class RecordTests : IAsyncLifetime
{
    private static readonly string[] Paths = ["meters/home-001", "groups/north", "groups/all"];

    private readonly GeneratedFleet _fleet = new(18, 3600);
    private readonly ShiftedClock _clock = new();
    private TestService _service;

    private ApiClient Api => _service.Api;

    public async ValueTask InitializeAsync()
    {
        _clock.JumpTo(Files.Day(30));
        _service = await TestService.StartStorageAsync();
        await _service.StartHostAsync([], services => services.AddSingleton<TimeProvider>(_clock));
        await Api.UploadAsync(Files.Of(_fleet, 30));
        await Api.SettleAsync();
    }

    [Fact]
    public async Task What_was_served_comes_back_with_its_errors_until_it_expires_or_is_erased()
    {
        var served = await Task.WhenAll(Paths.Select(path => Api.GetAsync($"{path}/forecast?hours=168")));
        await SendUpToAsync(30, 31);
        await SendUpToAsync(31, 31.25);
        await SendUpToAsync(31.25, 32);

        foreach (var (path, then) in Paths.Zip(served))
        {
            var recorded = await AsOfAsync(path, 30.5);
            Assert.True(recorded.At("record.exact").GetBoolean());
            Assert.Equal(NumbersOf(then), NumbersOf(recorded), (left, right) =>
                Math.Abs(left - right) < 1e-4 * (1 + left)
            );
            await Api.RefusedAsync(
                404,
                "forecast-not-kept",
                "GET",
                $"{path}/forecast?asOf={UnixTime.Format(Files.Day(29))}"
            );
        }

        // Of day 31 a group has both forecasts on record, and a meter only the later.
        var overwritten = await AsOfAsync(Paths[0], 31.1);
        Assert.Equal((Files.Day(30), false), (overwritten.Time("origin"), overwritten.At("record.exact").GetBoolean()));
        Assert.Equal(Files.Day(31), (await AsOfAsync(Paths[1], 31.1)).Time("origin"));
        Assert.Equal(Files.Day(32), (await AsOfAsync(Paths[0], 33)).Time("origin"));
        await AssertErrorsAreThoseOfAsync(served[2]);
        Assert.InRange(await RecordBytesAsync(StorageNames.CohortsTable, "0000000"), 1400, 1700);
        Assert.InRange(await RecordBytesAsync(StorageNames.FleetTable, "totals"), 2200, 2500);

        var south = await Api.WithNewKeyAsync(["read"], ["south"]);
        await south.RefusedAsync(
            404,
            "group-not-found",
            "GET",
            $"groups/north/forecast?asOf={UnixTime.Format(Files.Day(31))}"
        );
        await Api.OkAsync("DELETE", "meters/home-002");
        await Api.SettleAsync();
        Assert.Equal(
            17 * 2,
            await RecordRows(StorageNames.CohortsTable, "0000000").CountAsync(TestContext.Current.CancellationToken)
        );

        _clock.JumpTo(Files.Day(30.5 + 35));
        await _service.Get<WorkLedger>().EnqueueAsync(WorkKey.Retention, default);
        await Eventually.GetAsync(
            () => RecordRows(StorageNames.CohortsTable, "0000000").CountAsync().AsTask(),
            rows => rows == 17,
            "the oldest day to expire"
        );
        Assert.Equal(Files.Day(30), (await AsOfAsync(Paths[1], 30.5)).Time("origin"));
    }

    [Fact]
    public async Task Forecasts_for_other_members_are_not_scored_and_an_emptied_groups_last_is_not_exact()
    {
        await Api.IngestAsync("meters", "meter_id,group\nhome-001,solo\n");
        await SendUpToAsync(30, 31);
        Assert.NotEmpty((await Api.GetAsync("groups/north/errors")).Items("byDay"));
        Assert.True((await AsOfAsync("groups/solo", 32)).At("record.exact").GetBoolean());

        await Api.IngestAsync("meters", "meter_id,group\nhome-001,north\n");

        Assert.Empty((await Api.GetAsync("groups/north/errors")).Items("byDay"));
        Assert.NotEmpty((await Api.GetAsync("groups/all/errors")).Items("byDay"));
        Assert.True((await AsOfAsync("groups/solo", 30.5)).At("record.exact").GetBoolean());
        Assert.False((await AsOfAsync("groups/solo", 32)).At("record.exact").GetBoolean());
    }

    [Fact]
    public async Task From_now_starts_at_the_present_hour()
    {
        _clock.JumpTo(Files.Day(30) + (5 * 3600) + 1800);

        var forecast = await Api.GetAsync("meters/home-001/forecast?from=now&hours=2");

        Assert.Equal(
            [Files.Day(30) + (5 * 3600), Files.Day(30) + (6 * 3600)],
            forecast.Items("points").Select(point => point.Time("start"))
        );
    }

    public ValueTask DisposeAsync() => _service.DisposeAsync();

    private static IEnumerable<double> NumbersOf(JsonElement forecast) =>
        forecast
            .Items("points")
            .SelectMany(point =>
                ((string[])["meanKwh", "p10Kwh", "p50Kwh", "p90Kwh"]).Select(name => point.Number(name))
            );

    private async Task SendUpToAsync(double fromDay, double toDay)
    {
        _clock.JumpTo(Files.Day(toDay));
        await Api.IngestAsync("readings", _fleet.ReadingsCsv(Files.Day(fromDay), Files.Day(toDay)));
    }

    private Task<JsonElement> AsOfAsync(string path, double day) =>
        Api.GetAsync($"{path}/forecast?hours=168&asOf={UnixTime.Format(Files.Day(day))}");

    private IAsyncEnumerable<Storage.Tables.Row> RecordRows(string table, string partition) =>
        _service.Account.Table(table).ListAsync(partition, default, "issued-");

    private async Task<int> RecordBytesAsync(string table, string partition) =>
        (await RecordRows(table, partition).FirstAsync()).Data.Length;

    private async Task AssertErrorsAreThoseOfAsync(JsonElement firstTotal)
    {
        double Actual(long start) => Enumerable.Range(0, 18).Sum(home => Math.Round(_fleet.Kwh(home, start), 3));
        var expected = firstTotal
            .Items("points")[..24]
            .Average(point => Math.Abs(point.Number("p50Kwh") - Actual(point.Time("start"))));

        var ofFleet = await Api.GetAsync("groups/all/errors");
        var ofMeter = await Api.GetAsync("meters/home-003/errors");

        Assert.Equal(expected, ofFleet.Items("byDay")[0].Number("errors.maeKwh"), 0.01);
        Assert.Equal(
            [(1, 24 + 18), (2, 24)],
            ofMeter.Items("byLead").Select(lead => ((int)lead.Number("daysAhead"), (int)lead.Number("errors.hours")))
        );
    }
}
