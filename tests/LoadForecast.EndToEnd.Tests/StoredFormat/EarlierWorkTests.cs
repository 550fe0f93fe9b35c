using LoadForecast.Storage.Work;

namespace LoadForecast.EndToEnd.Tests.StoredFormat;

public class EarlierWorkTests
{
    [Fact]
    public async Task A_watch_that_format_version_2_left_under_its_number_is_still_kept()
    {
        await using var service = await TestService.StartAsync();
        await service.Api.IngestAsync("readings", Files.Header + Files.Rows("home", 0, 3, Files.Home(1)));
        async Task<bool> HasToldAsync() =>
            (await service.Api.ListAsync("notifications")).Exists(told =>
                told.Text("type") == "loadforecast.readings.stopped"
            );
        Assert.False(await HasToldAsync());

        await service.Get<WorkLedger>().EnqueueAsync(new WorkKey(WorkKind.Notify, "1"), default);

        await Eventually.GetAsync(HasToldAsync, hasTold => hasTold, "the old readings to be told of");
    }
}
