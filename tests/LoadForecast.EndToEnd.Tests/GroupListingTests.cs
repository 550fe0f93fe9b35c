using LoadForecast.Storage;
using LoadForecast.Storage.Totals;

namespace LoadForecast.EndToEnd.Tests;

public class GroupListingTests
{
    [Fact]
    public async Task Groups_are_listed_whole_before_and_after_totals_without_listings_are_first_changed()
    {
        await using var service = await TestService.StartAsync();
        async Task<string> ListAsync() =>
            string.Join(
                ' ',
                (await service.Api.ListAsync("groups?limit=2")).Select(group =>
                    $"{group.Text("id")}:{group.Number("meters")}"
                )
            );
        await service.Api.IngestAsync("meters", "meter_id,group\na,east\nb,north\nc,south\n");
        Assert.Equal("all:3 east:1 north:1 south:1", await ListAsync());

        // As an earlier release leaves them: it lists no group, and would leave the listing of one that has gone.
        var account = new StorageAccount(service.ConnectionString);
        var table = account.Table(StorageNames.FleetTable);
        var totals = new TotalsStore(account);
        await table.DeleteAsync(table.ListAsync("totals", default, "listing-"), default);
        await table.PutAsync("totals", "listing-gone", new GroupListing("gone", Tally.Zero), default);
        await totals.SaveSummaryAsync((await totals.SummaryAsync(default))! with { HasListings = false }, default);
        Assert.Equal("all:3 east:1 north:1 south:1", await ListAsync());

        await service.Api.IngestAsync("meters", "meter_id,group\nb,south\n");
        Assert.True((await totals.SummaryAsync(default))!.HasListings);
        Assert.Equal("all:3 east:1 south:2", await ListAsync());

        await service.Api.IngestAsync("meters", "meter_id,group\na,south\n");
        Assert.Equal("all:3 south:3", await ListAsync());
    }
}
