using LoadForecast.Core.Series;
using LoadForecast.Storage.Context;
using LoadForecast.Storage.Tables;

namespace LoadForecast.Storage.Tests;

public sealed class PredictionStoreTests(AzuriteFixture azurite) : IClassFixture<AzuriteFixture>
{
    [Fact]
    public async Task A_seal_is_written_only_when_it_changes_and_never_again_after_the_start()
    {
        var store = new PredictionStore(azurite.Account);
        async Task<Row> SealAsync(string reason, bool hasStarted)
        {
            await store.SealAsync("e", "auto", [("m", new Note(reason, ""))], hasStarted, default);
            return await azurite
                .Account.Table(StorageNames.EventsTable)
                .ListAsync("prediction-e", default)
                .SingleAsync();
        }

        var first = await SealAsync("no-readings", hasStarted: false);
        Assert.Equal(first.ETag, (await SealAsync("no-readings", hasStarted: false)).ETag);

        var last = await SealAsync("no-baseline", hasStarted: false);
        Assert.Equal(last.ETag, (await SealAsync("too-late", hasStarted: true)).ETag);
        Assert.Equal("no-baseline", (await store.SealedReasonsAsync("e", "auto", default))("m").Code);
    }
}
