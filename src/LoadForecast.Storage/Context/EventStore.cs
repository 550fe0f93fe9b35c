using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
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

    /// <summary>The stored event for the same time and targets, if there is one.</summary>
    public async Task<EventRecord?> FindRestatedAsync(EventRecord stated, CancellationToken cancel)
    {
        var calls = await CallsOfAsync(Callee.Of(stated.Targets[0]), cancel);
        foreach (var call in calls.Where(call => call.Start == stated.Start && call.End == stated.End))
        {
            if (await _pages.FindAsync(call.EventId, cancel) is { } stored && stated.Restates(stored))
            {
                return stored;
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
        var earliestStart = from - (await HeadAsync(cancel)).LongestSeconds;
        var bound = new[] { EventRecord.PrefixOf(to), afterId }.Min(StringComparer.Ordinal)!;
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
        await _pages.MergeAsync(events, cancel);
        await _index.MergeAsync(events, cancel);

        var longest = events.Select(called => called.End - called.Start).DefaultIfEmpty().Max();
        await ReviseAsync(head => head with { LongestSeconds = Math.Max(head.LongestSeconds, longest) }, cancel);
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
        await _index.RemoveAsync(id, called.Targets.Where(isWithdrawn), cancel);
        await ReviseAsync(head => head, cancel);
        return await _pages.WithdrawAsync(called, isWithdrawn, cancel);
    }

    /// <summary>Takes a meter out of every event that names it.</summary>
    public async Task ForgetMeterAsync(string meterId, CancellationToken cancel)
    {
        var named = new EventTarget("", meterId);
        foreach (var call in await CallsOfAsync(Callee.Of(named), cancel))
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
        (await _table.GetAsync<Head>(HeadKey, HeadKey, cancel))?.Value ?? new Head();

    /// <param name="Revision">Empty while no event has ever been stored.</param>
    /// <param name="LongestSeconds">Of any event. It bounds how early an event that overlaps a span can start.</param>
    private sealed record Head(Guid Revision = default, long LongestSeconds = 0);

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
