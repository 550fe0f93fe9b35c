using System.Diagnostics;
using LoadForecast.Storage.Tables;

namespace LoadForecast.Storage.Work;

/// <summary>
/// The durable record of unfinished work. Queue messages only wake workers: one that is lost is sent again from here,
/// and one that is doubled finds its work held or gone.
/// </summary>
/// <param name="lease">How long a silent worker keeps its work.</param>
internal sealed class WorkLedger(StorageAccount account, TimeProvider clock, TimeSpan lease)
{
    public const int MostAttempts = 5;

    private const string Partition = "work";

    private readonly RowTable _table = account.Table(StorageNames.WorkTable);

    public TimeSpan Lease => lease;

    /// <summary>
    /// How much longer than a lease a message may wait, for an instance to start, before it is sent again.
    /// </summary>
    public TimeSpan ColdStart { get; init; }

    /// <summary>Records the work and queues it.</summary>
    public async Task EnqueueAsync(WorkKey key, CancellationToken cancel, TimeSpan delay = default)
    {
        if (await RecordAsync(key, cancel, delay))
        {
            await SendAsync(key, delay, cancel);
        }
    }

    /// <returns>
    /// Whether the caller must send a message: not when one is on its way, nor when a holder will run again.
    /// </returns>
    public async Task<bool> RecordAsync(WorkKey key, CancellationToken cancel, TimeSpan delay = default)
    {
        var requestId = Guid.NewGuid();
        var send = false;
        WorkItem? Requested(WorkItem? item)
        {
            if (item?.RequestId == requestId)
            {
                // Our own write, whose answer was lost.
                return item;
            }

            var renewed = item is null or { Failed: true }
                ? new WorkItem(key, requestId)
                : item with
                {
                    RequestId = requestId,
                };
            send = IsStranded(renewed);
            return renewed with
            {
                QueuedAt = send ? clock.GetUtcNow() + delay : renewed.QueuedAt,
                TraceParent = Activity.Current?.Id,
            };
        }

        await UpdateAsync(key, Requested, cancel);
        return send;
    }

    public Task SendAsync(WorkKey key, TimeSpan delay, CancellationToken cancel) =>
        account.Queue(key.Queue()).SendMessageAsync(WorkMessage.Encode(key), delay, cancellationToken: cancel);

    /// <returns>The work, now held by the caller; null if it is done, failed, or held by another.</returns>
    public async Task<WorkItem?> ClaimAsync(WorkKey key, CancellationToken cancel)
    {
        var holder = Guid.NewGuid();
        WorkItem? Claimed(WorkItem? item)
        {
            if (item is null || item.Failed || IsHeld(item))
            {
                return item;
            }

            return item with
            {
                Holder = holder,
                HeldUntil = clock.GetUtcNow() + lease,
                QueuedAt = null,
                Attempts = item.Attempts + 1,
            };
        }

        var claimed = await UpdateAsync(key, Claimed, cancel);
        return claimed?.Holder == holder ? claimed : null;
    }

    /// <returns>False if the work has passed to another worker.</returns>
    public async Task<bool> RenewAsync(WorkItem claim, CancellationToken cancel) =>
        (await UpdateHeldAsync(claim, item => item with { HeldUntil = clock.GetUtcNow() + lease }, cancel))?.Holder
        == claim.Holder;

    /// <summary>Ends the work, or queues it again if it was asked for anew meanwhile.</summary>
    public async Task CompleteAsync(WorkItem claim, CancellationToken cancel)
    {
        WorkItem? Completed(WorkItem item) =>
            item.RequestId == claim.RequestId
                ? null
                : Released(item) with
                {
                    Attempts = 0,
                    Error = null,
                    WaitingSince = null,
                };

        if (await UpdateHeldAsync(claim, Completed, cancel) is { Holder: null })
        {
            await SendAsync(claim.Key, TimeSpan.Zero, cancel);
        }
    }

    /// <summary>Gives the work back for later. The try does not count against it.</summary>
    /// <param name="delay">Zero where the work has got further and simply goes on.</param>
    public async Task PostponeAsync(WorkItem claim, TimeSpan delay, CancellationToken cancel)
    {
        await UpdateHeldAsync(
            claim,
            item =>
                Released(item) with
                {
                    Attempts = item.Attempts - 1,
                    QueuedAt = clock.GetUtcNow() + delay,
                    WaitingSince = delay > TimeSpan.Zero ? item.WaitingSince ?? clock.GetUtcNow() : null,
                },
            cancel
        );
        await SendAsync(claim.Key, delay, cancel);
    }

    /// <summary>
    /// Notes an error, and queues the work again after a pause; after the last attempt, into the poison queue.
    /// </summary>
    /// <returns>Whether the work was given up on.</returns>
    public async Task<bool> FailAsync(WorkItem claim, string reason, CancellationToken cancel)
    {
        var last = claim.Attempts >= MostAttempts;
        var queue = last ? StorageNames.PoisonOf(claim.Key.Queue()) : claim.Key.Queue();
        var pause = TimeSpan.FromSeconds(last ? 0 : claim.Attempts);
        await account.Queue(queue).SendMessageAsync(WorkMessage.Encode(claim.Key), pause, cancellationToken: cancel);
        await UpdateHeldAsync(claim, item => Released(item) with { Error = reason, Failed = last }, cancel);
        return last;
    }

    /// <summary>Queues again whatever no message or worker is seeing to.</summary>
    /// <returns>How many pieces of work that was.</returns>
    public async Task<int> RequeueStrandedAsync(CancellationToken cancel)
    {
        var stranded = await ListAsync(cancel).Where(IsStranded).ToListAsync(cancel);
        foreach (var key in stranded.Select(item => item.Key))
        {
            await UpdateAsync(
                key,
                item => item is not null && IsStranded(item) ? item with { QueuedAt = clock.GetUtcNow() } : item,
                cancel
            );
            await SendAsync(key, TimeSpan.Zero, cancel);
        }

        return stranded.Count;
    }

    /// <summary>Queues all failed work anew, and empties the poison queues.</summary>
    public async Task RetryAsync(IEnumerable<WorkKey> failed, CancellationToken cancel)
    {
        await Task.WhenAll(
            StorageNames.WorkQueues.Select(queue =>
                account.Queue(StorageNames.PoisonOf(queue)).ClearMessagesAsync(cancel)
            )
        );
        foreach (var key in failed)
        {
            await EnqueueAsync(key, cancel);
        }
    }

    /// <summary>About how many messages the poison queues hold.</summary>
    public async Task<long> PoisonedAsync(CancellationToken cancel) =>
        (
            await Task.WhenAll(
                StorageNames.WorkQueues.Select(queue =>
                    account.Queue(StorageNames.PoisonOf(queue)).GetPropertiesAsync(cancel)
                )
            )
        ).Sum(queue => queue.Value.ApproximateMessagesCountLong);

    public async Task<WorkItem?> FindAsync(WorkKey key, CancellationToken cancel) =>
        (await _table.GetAsync<WorkItem>(Partition, key.RowKey(), cancel))?.Value;

    /// <summary>
    /// All unfinished work, upstream first: a row for each upload and cohort in progress, none for those at rest.
    /// </summary>
    public IAsyncEnumerable<WorkItem> ListAsync(CancellationToken cancel) =>
        _table.ListAsync(Partition, cancel).Select(row => row.As<WorkItem>().Value);

    public IAsyncEnumerable<WorkItem> ListAsync(WorkKind kind, CancellationToken cancel) =>
        _table.ListAsync(Partition, cancel, $"{(int)kind}-").Select(row => row.As<WorkItem>().Value);

    /// <summary>Whether any stage before <paramref name="kind"/> has work that has not failed.</summary>
    public async Task<bool> IsBusyBeforeAsync(WorkKind kind, CancellationToken cancel) =>
        await _table
            .RangeAsync(Partition, "0", $"{(int)kind}", cancel, pageSize: 20)
            .AnyAsync(row => !row.As<WorkItem>().Value.Failed, cancel);

    private bool IsHeld(WorkItem item) => item.HeldUntil > clock.GetUtcNow();

    // A dead host's message stays hidden for ten minutes, so one that is overdue is taken as lost.
    private bool IsStranded(WorkItem item) =>
        !item.Failed && !IsHeld(item) && !(item.QueuedAt + lease + ColdStart > clock.GetUtcNow());

    private WorkItem Released(WorkItem item) =>
        item with
        {
            Holder = null,
            HeldUntil = null,
            QueuedAt = clock.GetUtcNow(),
        };

    private Task<WorkItem?> UpdateHeldAsync(
        WorkItem claim,
        Func<WorkItem, WorkItem?> change,
        CancellationToken cancel
    ) => UpdateAsync(claim.Key, item => item is not null && item.Holder == claim.Holder ? change(item) : item, cancel);

    private Task<WorkItem?> UpdateAsync(WorkKey key, Func<WorkItem?, WorkItem?> change, CancellationToken cancel) =>
        _table.UpdateAsync(Partition, key.RowKey(), change, cancel);
}
