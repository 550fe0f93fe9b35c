using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using LoadForecast.Core.DemandResponse;
using LoadForecast.Core.Network.Tree;
using LoadForecast.Core.Series;
using LoadForecast.Storage.Tables;

namespace LoadForecast.Storage.Context;

/// <summary>
/// Demand-response events, stored by time in <see cref="EventPages"/> and by whom they call in the
/// <see cref="CallIndex"/>. Every change ends by replacing the head row, so one point read tells whether the calls that
/// this instance has cached still hold.
/// </summary>
internal sealed class EventStore
{
    /// <summary>How long after an event its readings are still expected.</summary>
    public const long RecentSeconds = 14 * UnixTime.Day;

    private const string HeadKey = "head";

    /// <summary>Holds the id of an event while it is being created.</summary>
    private const string Claims = "claims";

    /// <summary>About 40 MB.</summary>
    private const int MostCachedCalls = 200_000;

    private readonly RowTable _table;
    private readonly EventPages _pages;
    private readonly CallIndex _index;
    private CachedCalls _cached = new(Guid.Empty);

    public EventStore(StorageAccount account)
    {
        _table = account.Table(StorageNames.EventsTable);
        _pages = new EventPages(_table);
        _index = new CallIndex(_table);
    }

    public async Task<EventRecord?> FindAsync(string id, CancellationToken cancel) =>
        RowKeys.IsKey(id) ? await _pages.FindAsync(id, cancel) : null;

    /// <summary>Those of some events that exist, in the same order.</summary>
    public IAsyncEnumerable<EventRecord> FindAsync(IEnumerable<string> ids, CancellationToken cancel)
    {
        async ValueTask<IEnumerable<EventRecord?>> SomeAsync(string[] some, CancellationToken _) =>
            await Task.WhenAll(some.Select(id => FindAsync(id, cancel)));

        return ids.Chunk(16).ToAsyncEnumerable().SelectMany(SomeAsync).OfType<EventRecord>();
    }

    /// <summary>A programme's events that overlap a span, the cancelled ones too, latest first.</summary>
    public async Task<List<EventRecord>> OfProgramAsync(string program, Period span, CancellationToken cancel)
    {
        var calls = await CallsOfAsync(Callee.OfProgram(program), cancel);
        var ids = calls.Where(call => span.SecondsWithin(call.Start, call.End) > 0).Select(call => call.EventId);
        return await FindAsync(ids.Reverse(), cancel).ToListAsync(cancel);
    }

    /// <summary>Stores an event in place of any that it restates. Requests that come together get one id.</summary>
    public async Task<EventRecord> StateAsync(EventRecord stated, CancellationToken cancel)
    {
        var signature = stated.Signature();
        var free = await WithFreeIdAsync(stated, cancel);
        var id = await _table.UpdateAsync<string>(Claims, signature, claimed => claimed ?? free.Id, cancel);

        var stored = await FindRestatedAsync(stated, cancel) is { } earlier
            ? earlier with
            {
                Targets = stated.Targets,
                Stamp = stated.Stamp,
                Created = earlier.FirstStamp(),
            }
            : await WithFreeIdAsync(stated with { Id = id! }, cancel);
        await MergeAsync([stored], cancel);
        await _table.DeleteAsync(Claims, signature, cancel);
        return stored;
    }

    /// <summary>Amends an event under its id.</summary>
    /// <param name="change">Returns its argument for no change. It is repeated after a conflict.</param>
    /// <returns>The event as it was and as it is; null if there is none.</returns>
    public async Task<(EventRecord Before, EventRecord After)?> ChangeAsync(
        string id,
        Func<EventRecord, Task<EventRecord>> change,
        CancellationToken cancel
    )
    {
        while (await FindAsync(id, cancel) is { } before)
        {
            var changed = await change(before);
            if (ReferenceEquals(changed, before))
            {
                return (before, before);
            }

            var after = changed with
            {
                Revision = before.Revision + 1,
                Created = changed.Stamp == before.Stamp ? before.Created : before.FirstStamp(),
                SharesPage = before.SharesPage ?? before.HasDerivedId(),
            };

            // The event goes last, so that after a crash the same change is still to be made.
            var had = CallIndex.EntriesOf(before);
            var has = CallIndex.EntriesOf(after);
            await _index.RemoveAsync(id, had.Keys.Except(has.Keys), cancel);
            await _index.MergeAsync(has.Except(had), cancel);
            await ReviseAsync(head => head.Covering([after]), cancel);
            if (await _pages.TryReplaceAsync(before, after, cancel))
            {
                return (before, after);
            }
        }

        return null;
    }

    /// <summary>The events that overlap a span of Unix seconds, latest first.</summary>
    /// <param name="afterId">The last event already seen.</param>
    public async IAsyncEnumerable<EventRecord> ListAsync(
        long from,
        long to,
        string? afterId,
        [EnumeratorCancellation] CancellationToken cancel
    )
    {
        var head = await HeadAsync(cancel);
        var earliestStart = from - head.LongestSeconds - (2 * head.MovedSeconds);
        var latestInId = Math.Min(to, long.MaxValue - head.MovedSeconds) + head.MovedSeconds;
        var bound = new[] { EventRecord.PrefixOf(latestInId), afterId }.Min(StringComparer.Ordinal)!;
        await foreach (
            var called in _pages.BeforeAsync(bound, cancel).TakeWhile(called => called.Start >= earliestStart)
        )
        {
            if (called.End > from && called.Start < to)
            {
                yield return called;
            }
        }
    }

    /// <summary>The events whose readings may still be coming in, latest first.</summary>
    /// <param name="origin">Where the fleet's readings end, in Unix seconds.</param>
    public IAsyncEnumerable<EventRecord> RecentAsync(long origin, CancellationToken cancel) =>
        ListAsync(origin - RecentSeconds, origin + UnixTime.Day, afterId: null, cancel);

    /// <summary>The events of some meters, and of no others.</summary>
    public async Task<EventCalendar> CalendarAsync(
        IReadOnlyCollection<MeterInfo> meters,
        GroupTree tree,
        CancellationToken cancel
    )
    {
        var revision = (await HeadAsync(cancel)).Revision;
        if (revision == Guid.Empty)
        {
            return new EventCalendar([], tree);
        }

        var cached = _cached;
        if (cached.Revision != revision || cached.Count > MostCachedCalls)
        {
            _cached = cached = new CachedCalls(revision);
        }

        var groups = tree.WithAncestorsEver(meters.SelectMany(meter => meter.GroupsEver()));
        Callee[] callees =
        [
            .. meters.Select(meter => new Callee(meter.Id, null)).Distinct(),
            .. groups.Select(group => new Callee(null, group)),
        ];
        foreach (var (callee, calls) in await _index.ReadAsync(callees.Where(cached.Lacks), cancel))
        {
            cached.Add(callee, Array.ConvertAll(calls, callee.EventOf));
        }

        return new EventCalendar([.. callees.SelectMany(cached.Of)], tree);
    }

    /// <summary>Stores events; of two statements of one event, the later stamp wins.</summary>
    public async Task MergeAsync(IReadOnlyCollection<EventRecord> events, CancellationToken cancel)
    {
        var standing = await _pages.MergeAsync(events, cancel);
        await _index.MergeAsync(standing.SelectMany(CallIndex.EntriesOf), cancel);
        await ReviseAsync(head => head.Covering(events), cancel);
    }

    /// <summary>Takes targets out of an event, and deletes it if it then calls nobody.</summary>
    /// <returns>True if the event is gone.</returns>
    public async Task<bool> WithdrawAsync(string id, Func<EventTarget, bool> isWithdrawn, CancellationToken cancel)
    {
        if (await FindAsync(id, cancel) is not { } called)
        {
            return true;
        }

        // The event goes last, so that after a crash it is still there to be deleted again.
        var rest = called.Without(isWithdrawn);
        var staying = rest.Targets.Length > 0 ? CallIndex.EntriesOf(rest) : [];
        await _index.RemoveAsync(id, CallIndex.EntriesOf(called).Keys.Except(staying.Keys), cancel);
        await ReviseAsync(head => head, cancel);
        return await _pages.WithdrawAsync(called, isWithdrawn, cancel);
    }

    /// <summary>Takes a meter out of every event that names it.</summary>
    public async Task ForgetMeterAsync(string meterId, CancellationToken cancel)
    {
        var named = new Callee(meterId, null);
        foreach (var call in await CallsOfAsync(named, cancel))
        {
            // Here the index goes last, since it is the only way from the meter to its events.
            if (await _pages.FindAsync(call.EventId, cancel) is { } called)
            {
                await _pages.WithdrawAsync(called, target => target.MeterId == meterId, cancel);
            }

            await _index.RemoveAsync(call.EventId, [named], cancel);
            await ReviseAsync(head => head, cancel);
        }
    }

    /// <summary>An id that follows from a window and a target may belong to an event that has since been changed.</summary>
    private async Task<EventRecord> WithFreeIdAsync(EventRecord stated, CancellationToken cancel) =>
        await FindAsync(stated.Id, cancel) is { } taken && !stated.Restates(taken) ? stated.WithRandomId() : stated;

    private async Task<EventRecord?> FindRestatedAsync(EventRecord stated, CancellationToken cancel)
    {
        var callee = stated.Program is { } program ? Callee.OfProgram(program) : Callee.Of(stated.Targets[0]);
        var sameTime = (await CallsOfAsync(callee, cancel)).Where(call =>
            call.Start == stated.Start && call.End == stated.End
        );
        return await FindAsync(sameTime.Select(call => call.EventId), cancel)
            .FirstOrDefaultAsync(stated.Restates, cancel);
    }

    private async Task<IndexedCall[]> CallsOfAsync(Callee callee, CancellationToken cancel) =>
        (await _index.ReadAsync([callee], cancel))[callee];

    private Task<Head?> ReviseAsync(Func<Head, Head> change, CancellationToken cancel) =>
        _table.UpdateAsync<Head>(
            HeadKey,
            HeadKey,
            head => change(head ?? new Head()) with { Revision = Guid.NewGuid() },
            cancel
        );

    private async Task<Head> HeadAsync(CancellationToken cancel) =>
        await _table.FindAsync<Head>(HeadKey, HeadKey, cancel) ?? new Head();

    /// <param name="Revision">Empty while no event has ever been stored.</param>
    /// <param name="LongestSeconds">Of any event. It bounds how early an event that overlaps a span can start.</param>
    /// <param name="MovedSeconds">The furthest that an amendment has moved a start.</param>
    private sealed record Head(Guid Revision = default, long LongestSeconds = 0, long MovedSeconds = 0)
    {
        public Head Covering(IReadOnlyCollection<EventRecord> events) =>
            this with
            {
                LongestSeconds = events.Select(called => called.End - called.Start).Append(LongestSeconds).Max(),
                MovedSeconds = events.Select(called => called.MovedSeconds()).Append(MovedSeconds).Max(),
            };
    }

    private sealed class CachedCalls(Guid revision)
    {
        private readonly ConcurrentDictionary<Callee, DemandEvent[]> _calls = new();
        private int _count;

        public Guid Revision => revision;

        public int Count => _count;

        public bool Lacks(Callee callee) => !_calls.ContainsKey(callee);

        public DemandEvent[] Of(Callee callee) => _calls[callee];

        public void Add(Callee callee, DemandEvent[] calls)
        {
            _calls[callee] = calls;
            Interlocked.Add(ref _count, 1 + calls.Length);
        }
    }
}
