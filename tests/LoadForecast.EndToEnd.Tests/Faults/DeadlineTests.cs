using LoadForecast.Cli.Demo;
using LoadForecast.Storage;
using Microsoft.Extensions.DependencyInjection;

namespace LoadForecast.EndToEnd.Tests.Faults;

public class DeadlineTests
{
    [Fact]
    public async Task Work_that_never_gets_further_before_its_deadline_is_given_up_and_can_be_retried()
    {
        await using var service = await TestService.StartStorageAsync();
        await using var proxy = await StorageProxy.StartAsync(service.ConnectionString);
        var passing = proxy.Handle;
        proxy.Handle = async (context, forward) =>
        {
            var readsShares = context.Request.Path.Value.Contains($"/{StorageNames.Models}/");
            await (readsShares ? Task.Delay(Timeout.Infinite, context.RequestAborted) : passing(context, forward));
        };
        await service.StartHostAsync([("WorkDeadlineSeconds", "3")], connectionString: proxy.ConnectionString);

        await service.Api.UploadAsync("readings", Files.Header + Files.Rows("a", 0, 3, _ => 1));
        var failure = (await service.Api.SettleAsync(failed: 1)).Items("failures").Single();
        await service.StopHostAsync();
        await service.StartHostAsync([]);
        await service.Api.PostAsync("retries");

        Assert.Contains("cut short", failure.Text("reason"));
        Assert.Single(await service.Api.ListAsync("notifications?type=loadforecast.work.failed"));
        Assert.Equal(1, (await service.Api.SettleAsync()).Number("forecasts"));
    }

    [Fact]
    public async Task Work_that_is_always_short_of_time_goes_on_from_its_checkpoints_to_the_same_result()
    {
        var files = Files.Of(new GeneratedFleet(8, 3600), 60);
        await using var hurried = await TestService.StartStorageAsync();
        await hurried.StartHostAsync([], services => services.AddSingleton<TimeProvider>(new RacingStopwatch()));
        await using var calm = await TestService.StartAsync();

        foreach (var api in (ApiClient[])[hurried.Api, calm.Api])
        {
            foreach (var (kind, text) in files)
            {
                await api.IngestAsync(kind, text);
            }
        }

        Assert.Equal(await Outcome.OfAsync(calm.Api), await Outcome.OfAsync(hurried.Api));
    }

    /// <summary>
    /// Each look at it finds that another hour has passed. Timers and the time of day are the real ones.
    /// </summary>
    private sealed class RacingStopwatch : TimeProvider
    {
        private long _timestamp;

        public override long GetTimestamp() => Interlocked.Add(ref _timestamp, 3600 * TimestampFrequency);
    }
}
