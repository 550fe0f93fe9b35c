using LoadForecast.Cli.Demo;
using LoadForecast.Storage.Totals;
using LoadForecast.Storage.Work;

namespace LoadForecast.EndToEnd.Tests.Faults;

public class RoundTests
{
    private static readonly WorkKey FirstBranch = WorkKey.TotalsBranch(0);

    [Fact]
    public async Task Totals_that_are_shared_out_outlast_a_new_tree_and_a_failed_branch_and_equal_those_of_one_run()
    {
        var fleet = new GeneratedFleet(18, 3600);
        var files = Files.Of(fleet, 21);
        var network = ("network", "group,parent\ntown,\nnorth,town\nsouth,town\n");
        var nextDay = ("readings", fleet.ReadingsCsv(Files.Day(21), Files.Day(22)));
        await using var service = await TestService.StartAsync(CleanRun.InBranches);
        var ledger = new WorkLedger(service.Account, TimeProvider.System, TimeSpan.FromHours(1));
        async Task<WorkItem> StallFirstBranchAsync((string, string) upload)
        {
            await service.Api.SettleAsync();
            await ledger.RecordAsync(FirstBranch, default);
            var held = await ledger.ClaimAsync(FirstBranch, default);
            await service.Api.UploadAsync([upload]);
            await Eventually.GetAsync(
                () => service.Get<RoundStore>().UnfinishedAsync(BranchStep.Remake, 10, default).ToListAsync().AsTask(),
                unfinished => unfinished is [0],
                "the other branches"
            );
            return held;
        }

        await service.Api.UploadAsync(files[..^1]);
        var overtaken = await StallFirstBranchAsync(files[^1]);
        var tree = await service.Api.UploadAsync(network.Item1, network.Item2);
        await Eventually.GetAsync(
            () => service.Api.GetAsync($"uploads/{tree}"),
            upload => upload.Text("state") == "ingested",
            "the new tree"
        );
        await ledger.CompleteAsync(overtaken, default);

        var doomed = await StallFirstBranchAsync(nextDay);
        await ledger.FailAsync(doomed with { Attempts = WorkLedger.MostAttempts }, "It broke.", default);
        var failure = (await service.Api.SettleAsync(failed: 1)).Items("failures").Single();
        await service.Api.PostAsync("retries");
        await service.Api.SettleAsync();

        await using var calm = await TestService.StartAsync();
        await calm.Api.UploadAsync([.. files, network]);
        await calm.Api.SettleAsync();
        await calm.Api.UploadAsync([nextDay]);
        await calm.Api.SettleAsync();
        Assert.Equal(("totals", "0"), (failure.Text("stage"), failure.Text("subject")));
        Assert.Equal(await Outcome.OfAsync(calm.Api), await Outcome.OfAsync(service.Api));
    }
}
