using System.Diagnostics;
using LoadForecast.Storage;
using LoadForecast.Storage.Work;

namespace LoadForecast.EndToEnd.Tests.Faults;

public sealed class CrashTests : IDisposable
{
    private readonly TempFolder _data = new();

    // The default lease, so that the three minutes which SettleAsync allows are those that users get.
    [Theory]
    [InlineData("Ingest")]
    [InlineData("Forecast")]
    [InlineData("Totals")]
    public async Task A_host_killed_in_the_middle_of_a_stage_and_restarted_at_once_finishes_as_if_nothing_happened(
        string stage
    )
    {
        await using var doomed = await ServeProcess.StartAsync(["--data", _data.Path], CleanRun.InBranches);
        var (account, azurite) = (
            new StorageAccount(await doomed.LineAfterAsync("Azurite:")),
            ServeProcess.AzuriteIn(_data.Path)
        );
        await doomed.Api.UploadAsync(CleanRun.Uploads[..^1]);
        await doomed.Api.SettleAsync();
        var upload = await doomed.Api.UploadAsync("readings", CleanRun.Uploads[^1].Text);
        await Ledger.UntilRunningAsync(account, Enum.Parse<WorkKind>(stage), work => work.Key != WorkKey.Totals);
        await doomed.KillAsync();

        await using var restarted = await ServeProcess.StartAsync(["--data", _data.Path]);

        await Eventually.TrueAsync(() => !ServeProcess.IsRunning(azurite), "the first Azurite to end");
        await CleanRun.AssertSameAsync(restarted.Api);
        Assert.Equal(270, (await restarted.Api.GetAsync($"uploads/{upload}")).Number("meters"));
    }

    public void Dispose() => _data.Dispose();
}

public sealed class LostHostTests : IDisposable
{
    private readonly TempFolder _data = new();

    [Fact]
    public async Task What_was_accepted_survives_although_Azurite_is_killed_too_before_its_next_save()
    {
        await using var doomed = await ServeProcess.StartAsync(["--data", _data.Path], ("LeaseSeconds", "5"));
        using var azurite = Process.GetProcessById(ServeProcess.AzuriteIn(_data.Path));
        await doomed.Api.UploadAsync(CleanRun.Uploads);
        azurite.Kill();
        await doomed.KillAsync();

        await using var restarted = await ServeProcess.StartAsync(["--data", _data.Path], ("LeaseSeconds", "5"));

        await CleanRun.AssertSameAsync(restarted.Api);
        Assert.Equal(4, (await restarted.Api.ListAsync("uploads")).Count);
    }

    [Fact]
    public async Task When_one_of_two_hosts_dies_the_other_finishes_its_work()
    {
        await using var storage = await TestService.StartStorageAsync();
        await using var doomed = await ServeProcess.StartAsync(
            ["--storage", storage.ConnectionString],
            ("LeaseSeconds", "5")
        );
        await doomed.Api.UploadAsync(CleanRun.Uploads);

        // The doomed host has the timer, and its count of writes shows when it has the fleet in hand. The other joins
        // only then, or it might take every message.
        await Eventually.GetAsync(
            () => doomed.Api.GetAsync("diagnostics"),
            seen => seen.At("storageRequests").TryGetProperty("tableBatch", out _),
            "the first host to write",
            everyMilliseconds: 15
        );
        await storage.StartHostAsync([("LeaseSeconds", "5"), CleanRun.InBranches]);
        await doomed.KillAsync();

        await CleanRun.AssertSameAsync(storage.Api);
    }

    public void Dispose() => _data.Dispose();
}
