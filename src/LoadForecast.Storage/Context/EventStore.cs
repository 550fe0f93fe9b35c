using LoadForecast.Storage.Tables;

namespace LoadForecast.Storage.Context;

/// <summary>Demand-response events. Every change ends by replacing a revision row, so one point read tells whether the cached calendar holds.</summary>
internal sealed class EventStore(StorageAccount account)
{
    private const string Events = "event";
    private const string Revision = "revision";

    private readonly RowTable _table = account.Table(StorageNames.EventsTable);
    private Tuple<Guid, EventCalendar>? _cached;

    public async Task<EventRecord?> FindAsync(string id, CancellationToken cancel) =>
        RowKeys.IsKey(id) ? (await _table.GetAsync<EventRecord>(Events, id, cancel))?.Value : null;

    public async Task<EventCalendar> CalendarAsync(CancellationToken cancel)
    {
        var revision = (await _table.GetAsync<Guid>(Revision, Revision, cancel))?.Value ?? Guid.Empty;
        if (_cached is { } cached && cached.Item1 == revision)
        {
            return cached.Item2;
        }

        var calendar = new EventCalendar(
            await _table.ListAsync(Events, cancel).Select(row => row.As<EventRecord>().Value).ToListAsync(cancel)
        );
        _cached = Tuple.Create(revision, calendar);
        return calendar;
    }

    /// <summary>Stores events; of two statements of one event, the later stamp wins.</summary>
    public async Task MergeAsync(IEnumerable<EventRecord> events, CancellationToken cancel)
    {
        foreach (
            var chunk in events
                .GroupBy(each => each.Id)
                .Select(same => same.Last())
                .OrderBy(each => each.Id, StringComparer.Ordinal)
                .Chunk(1000)
        )
        {
            for (var left = chunk.ToList(); left.Count > 0; )
            {
                var stored = await _table.GetManyAsync(Events, left.Select(each => each.Id), cancel);
                left = await _table.WriteEachAsync(
                    left.Where(each =>
                        !(stored.GetValueOrDefault(each.Id)?.As<EventRecord>().Value.Stamp > each.Stamp)
                    ),
                    each =>
                        [
                            RowWrite.Save(
                                Events,
                                each.Id,
                                Document.Encode(each),
                                stored.GetValueOrDefault(each.Id)?.ETag
                            ),
                        ],
                    cancel
                );
            }
        }

        await ReviseAsync(cancel);
    }

    /// <summary>Takes targets out of an event, and deletes it if it then calls nobody.</summary>
    /// <returns>True if the event is gone.</returns>
    public async Task<bool> WithdrawAsync(string id, Func<EventTarget, bool> isWithdrawn, CancellationToken cancel)
    {
        var left = await _table.UpdateAsync<EventRecord>(
            Events,
            id,
            stored =>
                stored?.Targets.Where(target => !isWithdrawn(target)).ToArray() is [_, ..] others
                    ? stored with
                    {
                        Targets = others,
                    }
                    : null,
            cancel
        );
        await ReviseAsync(cancel);
        return left is null;
    }

    /// <summary>Takes a meter out of every event that names it.</summary>
    public async Task ForgetMeterAsync(string meterId, CancellationToken cancel)
    {
        foreach (
            var named in (await CalendarAsync(cancel)).Events.Where(each =>
                each.Targets.Any(target => target.MeterId == meterId)
            )
        )
        {
            await WithdrawAsync(named.Id, target => target.MeterId == meterId, cancel);
        }
    }

    private Task<bool> ReviseAsync(CancellationToken cancel) =>
        _table.TryWriteAsync(RowWrite.Put(Revision, Revision, Document.Encode(Guid.NewGuid())), cancel);
}
