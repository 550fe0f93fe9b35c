using LoadForecast.Storage.Work;
using Microsoft.Extensions.Time.Testing;

namespace LoadForecast.Storage.Tests;

public sealed class WorkLedgerTests : IClassFixture<AzuriteFixture>
{
    private static readonly TimeSpan Lease = TimeSpan.FromSeconds(30);
    private static int _cohorts;

    private readonly FakeTimeProvider _clock = new();
    private readonly WorkKey _key = WorkKey.Forecast(++_cohorts);
    private readonly StorageAccount _account;
    private readonly WorkLedger _ledger;

    public WorkLedgerTests(AzuriteFixture azurite) =>
        (_account, _ledger) = (azurite.Account, new WorkLedger(azurite.Account, _clock, Lease));

    [Fact]
    public async Task Work_owed_twice_is_queued_once_and_held_by_one_worker()
    {
        await _ledger.EnqueueAsync(_key, default);
        await _ledger.EnqueueAsync(_key, default);

        Assert.Equal(1, await MessagesAsync());
        var claims = await Task.WhenAll(Enumerable.Range(0, 5).Select(_ => _ledger.ClaimAsync(_key, default)));
        await _ledger.CompleteAsync(Assert.Single(claims, claim => claim is not null), default);
        Assert.Null(await _ledger.FindAsync(_key, default));
    }

    [Fact]
    public async Task Work_owed_while_it_runs_runs_again()
    {
        await _ledger.EnqueueAsync(_key, default);
        var claim = await _ledger.ClaimAsync(_key, default);
        await _ledger.EnqueueAsync(_key, default);

        await _ledger.CompleteAsync(claim, default);

        Assert.Equal(2, await MessagesAsync());
        Assert.NotNull(await _ledger.ClaimAsync(_key, default));
    }

    [Fact]
    public async Task A_silent_worker_loses_its_work_and_cannot_end_it_afterwards()
    {
        await _ledger.EnqueueAsync(_key, default);
        var silent = await _ledger.ClaimAsync(_key, default);
        _clock.Advance(Lease / 2);
        await _ledger.RequeueStrandedAsync(default);
        Assert.Equal(1, await MessagesAsync());

        _clock.Advance(Lease);
        await _ledger.RequeueStrandedAsync(default);
        Assert.Equal(2, await MessagesAsync());
        var successor = await _ledger.ClaimAsync(_key, default);
        await _ledger.CompleteAsync(silent, default);

        Assert.False(await _ledger.RenewAsync(silent, default));
        Assert.Equal(successor.Holder, (await _ledger.FindAsync(_key, default)).Holder);
    }

    [Fact]
    public async Task Postponing_never_counts_as_a_failure_and_five_errors_do()
    {
        await _ledger.EnqueueAsync(_key, default);
        for (var outage = 0; outage < 8; outage++)
        {
            await _ledger.PostponeAsync(await _ledger.ClaimAsync(_key, default), TimeSpan.Zero, default);
        }

        var gaveUp = new List<bool>();
        while (await _ledger.ClaimAsync(_key, default) is { } claim)
        {
            gaveUp.Add(await _ledger.FailAsync(claim, "broken", default));
        }

        Assert.Equal([false, false, false, false, true], gaveUp);
        Assert.Equal(1, await MessagesAsync(StorageNames.PoisonOf(StorageNames.ForecastQueue)));
    }

    private async Task<int> MessagesAsync(string queue = StorageNames.ForecastQueue) =>
        (await _account.Queue(queue).PeekMessagesAsync(32)).Value.Count(message =>
            WorkMessage.Decode(message.MessageText) == _key
        );
}
