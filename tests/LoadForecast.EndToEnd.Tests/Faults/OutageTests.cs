using System.Net;
using LoadForecast.Storage.Work;

namespace LoadForecast.EndToEnd.Tests.Faults;

public class OutageTests
{
    [Fact]
    public async Task While_storage_errs_or_drops_connections_HTTP_answers_503_and_afterwards_all_work_is_done()
    {
        await using var service = await TestService.StartStorageAsync();
        await using var proxy = await StorageProxy.StartAsync(service.ConnectionString);
        await service.StartHostAsync([("LeaseSeconds", "5")], connectionString: proxy.ConnectionString);
        await service.Api.UploadAsync(CleanRun.Uploads);

        foreach (
            var (stage, status) in new[] { (WorkKind.Ingest, 500), (WorkKind.Forecast, 503), (WorkKind.Totals, 0) }
        )
        {
            await Ledger.UntilRunningAsync(service.Account, stage);
            proxy.Handle = (context, _) =>
            {
                context.Response.StatusCode = Math.Max(status, 200);
                (status == 0 ? context : null)?.Abort();
                return Task.CompletedTask;
            };
            foreach (
                var (method, path) in new[]
                {
                    ("GET", "health"),
                    ("GET", "status"),
                    ("GET", "meters/home-001/forecast"),
                    ("POST", "uploads"),
                }
            )
            {
                using var answer = await service.Api.SendAsync(
                    method,
                    path,
                    method == "POST" ? new StringContent("x") : null
                );
                Assert.Equal(HttpStatusCode.ServiceUnavailable, answer.StatusCode);
                Assert.NotNull(answer.Headers.RetryAfter);
            }

            await Task.Delay(TimeSpan.FromSeconds(3));
            proxy.Handle = StorageProxy.PassAsync;
        }

        await CleanRun.AssertSameAsync(service.Api);
        await service.StopHostAsync();
    }

    [Fact]
    public async Task The_listeners_outlast_more_dropped_connections_than_the_SDK_would_retry()
    {
        await using var service = await TestService.StartStorageAsync();
        await using var proxy = await StorageProxy.StartAsync(service.ConnectionString);
        await service.StartHostAsync([], connectionString: proxy.ConnectionString);
        var dropped = 0;
        proxy.Handle = (context, _) =>
        {
            Interlocked.Add(ref dropped, context.Request.Path.Value.Split('/').Contains("fit") ? 1 : 0);
            context.Abort();
            return Task.CompletedTask;
        };

        await Eventually.GetAsync(
            () => Task.FromResult(Volatile.Read(ref dropped)),
            polls => polls > 30,
            "the fit queue's polls"
        );
        proxy.Handle = StorageProxy.PassAsync;

        await service.Api.IngestAsync("readings", Files.Header + Files.Rows("after", 0, 3, _ => 1));
        Assert.Equal(Files.Day(3), (await service.Api.GetAsync("meters/after/forecast")).Time("origin"));
        await service.StopHostAsync();
    }

    [Fact]
    public async Task Listeners_that_storage_turns_away_are_started_again_until_it_lets_them_in()
    {
        await using var service = await TestService.StartStorageAsync();
        await using var proxy = await StorageProxy.StartAsync(service.ConnectionString);
        await service.StartHostAsync([], connectionString: proxy.ConnectionString);
        proxy.Handle = (context, _) =>
        {
            context.Response.StatusCode = 403;
            return Task.CompletedTask;
        };

        await Eventually.GetAsync(
            () => Task.FromResult(service.Log.ToString()),
            log => log.Split("A listener stopped (storage answered 403").Length > 2,
            "two restarts"
        );
        proxy.Handle = StorageProxy.PassAsync;

        // One file for the queue listeners, and one for the blob listener.
        await service.Api.IngestAsync("readings", Files.Header + Files.Rows("after", 0, 3, _ => 1));
        await service.DropAsync("readings/more.csv", new BinaryData(Files.Header + Files.Rows("after", 3, 4, _ => 1)));
        await Eventually.GetAsync(
            () => service.Api.GetAsync("meters/after/forecast"),
            forecast => forecast.Time("origin") == Files.Day(4),
            "the blob's forecast"
        );
        await service.StopHostAsync();
    }

    [Fact]
    public async Task Writes_that_succeed_but_whose_answers_are_lost_do_no_harm()
    {
        await using var service = await TestService.StartStorageAsync();
        await using var proxy = await StorageProxy.StartAsync(service.ConnectionString);
        await service.StartHostAsync([("LeaseSeconds", "5")], connectionString: proxy.ConnectionString);
        var writes = 0;
        proxy.Handle = async (context, forward) =>
        {
            var lose = context.Request.Method != "GET" && Interlocked.Increment(ref writes) % 5 == 0;
            await (lose ? forward() : StorageProxy.PassAsync(context, forward));
            (lose ? context : null)?.Abort();
        };

        await service.Api.UploadAsync(CleanRun.Uploads);

        await CleanRun.AssertSameAsync(service.Api);
        Assert.True(writes > 100);
        await service.StopHostAsync();
    }
}
