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
}
