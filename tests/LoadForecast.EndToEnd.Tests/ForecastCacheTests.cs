using LoadForecast.Functions;
using LoadForecast.Storage;
using LoadForecast.Storage.Meters;
using LoadForecast.Storage.Record;
using LoadForecast.Storage.Totals;
using Microsoft.Extensions.Time.Testing;

namespace LoadForecast.EndToEnd.Tests;

public class ForecastCacheTests
{
    [Fact]
    public async Task Forecasts_that_are_read_again_come_from_memory_until_another_host_changes_or_erases_them()
    {
        await using var service = await TestService.StartAsync();
        string Days(int from, int to) =>
            Files.Header
            + string.Concat(Enumerable.Range(0, 40).Select(meter => Files.Rows($"m{meter}", from, to, _ => meter)));
        await service.Api.IngestAsync("readings", Days(0, 2));

        // As on an instance that only answers requests.
        var requests = new StorageRequestCounter();
        var (account, clock) = (new StorageAccount(service.ConnectionString, requests), new FakeTimeProvider());
        var directory = new MeterDirectory(account);
        var cache = new ForecastCache(
            account,
            new Fleet(account, directory),
            directory,
            new TotalsStore(account),
            clock
        );
        async Task<List<long?>> OriginsAsync() =>
            await Enumerable
                .Range(0, 40)
                .ToAsyncEnumerable()
                .Select(
                    async (int meter, CancellationToken cancel) =>
                        (long?)IssuedForecast.Decode(await cache.ForecastAsync($"m{meter}", cancel)).Forecast.Origin
                )
                .ToListAsync();

        Assert.All(await OriginsAsync(), origin => Assert.Equal(Files.Day(2), origin));
        var first = requests.Counts()["table"];
        clock.Advance(2 * ForecastCache.TrustFor);
        await OriginsAsync();
        Assert.Equal((2 + (2 * 16), 1), (first, requests.Counts()["table"] - first));

        await service.Api.IngestAsync("readings", Days(2, 3));
        clock.Advance(2 * ForecastCache.TrustFor);
        Assert.All(await OriginsAsync(), origin => Assert.Equal(Files.Day(3), origin));
        await service.Api.OkAsync("DELETE", "meters/m0");
        clock.Advance(2 * ForecastCache.TrustFor);
        Assert.Null(await cache.ForecastAsync("m0", default));
    }

    [Fact]
    public async Task A_full_cache_drops_a_cohort_to_keep_the_meters_that_are_read_now()
    {
        await using var service = await TestService.StartAsync();
        var rows = Enumerable.Range(0, 257).Select(meter => Files.Rows($"m{meter:D3}", 0, 1, _ => meter));
        await service.Api.IngestAsync("readings", Files.Header + string.Concat(rows));
        var requests = new StorageRequestCounter();
        var account = new StorageAccount(service.ConnectionString, requests);
        var directory = new MeterDirectory(account);
        var cache = new ForecastCache(
            account,
            new Fleet(account, directory),
            directory,
            new TotalsStore(account),
            new FakeTimeProvider()
        )
        {
            Meters = new CachedMeters(most: 2),
        };
        async Task<bool> IsInMemoryAsync(string id)
        {
            var before = requests.Counts().GetValueOrDefault("table");
            Assert.NotNull(await cache.ForecastAsync(id, default));
            return requests.Counts()["table"] == before;
        }

        Assert.False(await IsInMemoryAsync("m000"));
        Assert.False(await IsInMemoryAsync("m001"));
        Assert.True(await IsInMemoryAsync("m000"));

        Assert.False(await IsInMemoryAsync("m256"));
        Assert.True(await IsInMemoryAsync("m256"));
        Assert.False(await IsInMemoryAsync("m000"));
    }

    [Fact]
    public void The_cohort_that_is_dropped_is_the_one_unread_for_longest_and_a_meter_that_has_left_it_stays()
    {
        var meters = new CachedMeters(most: 4);
        meters.Add(0, ["a"]);
        meters.Add(1, ["b", "moved"]);
        meters.Add(2, ["moved"]);
        meters.CohortOf("a");

        Assert.Equal([1], meters.Add(3, ["c"]));
        Assert.Equal([0, null, 2, 3], ((string[])["a", "b", "moved", "c"]).Select(meters.CohortOf));
    }
}
