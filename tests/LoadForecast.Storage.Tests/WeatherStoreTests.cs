using LoadForecast.Core.Network.Tree;
using LoadForecast.Core.Series;
using LoadForecast.Storage.Context;

namespace LoadForecast.Storage.Tests;

public sealed class WeatherStoreTests(AzuriteFixture azurite) : IClassFixture<AzuriteFixture>
{
    private const long March = 1_709_251_200;

    [Fact]
    public async Task A_further_series_is_stored_under_its_name_and_a_change_to_it_is_noticed()
    {
        var store = new WeatherStore(azurite.Account);
        var meter = new MeterInfo("m");
        async Task<StoredWeather> StoreAsync(double price, long stamp)
        {
            await store.MergeAsync([new WeatherReading(March, temperature: 7).With("price", price)], stamp, default);
            return await store.LoadAsync([meter], GroupTree.Flat, March, March + 1, default);
        }

        var cheap = await StoreAsync(0.1, stamp: 1);
        var dear = await StoreAsync(0.4, stamp: 2);

        Assert.Equal(0.4, dear.Weather.For(meter)["price"].At(March));
        Assert.Equal(7, dear.Weather.For(meter)[SeriesNames.Temperature].At(March));
        Assert.NotEqual(cheap.Digest(meter, March, March + 1), dear.Digest(meter, March, March + 1));
    }
}
