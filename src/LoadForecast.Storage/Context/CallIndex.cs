using LoadForecast.Core.Series;
using LoadForecast.Storage.Tables;

namespace LoadForecast.Storage.Context;

/// <summary>One event, as the meter or the group that it calls sees it.</summary>
internal sealed record IndexedCall(string EventId, long Start, long End, string Strategy, long Stamp);

/// <summary>A meter or a group that events may call.</summary>
internal readonly record struct Callee(string? MeterId, string? Group)
{
    public static Callee Of(EventTarget target) => new(target.MeterId, target.Group);

    public string Key() => MeterId is null ? $"g-{RowKeys.Of(Group!)}" : $"m-{RowKeys.Of(MeterId)}";

    public DemandEvent EventOf(IndexedCall call) => new(call.Start, call.End, call.Strategy, MeterId, Group);
}

/// <summary>The events by whom they call: a row for each meter and group that has any.</summary>
internal sealed class CallIndex(RowTable table)
{
    private const string Partition = "calls";

    /// <returns>An entry for each of the callees, with its calls in order of start.</returns>
    public async Task<Dictionary<Callee, IndexedCall[]>> ReadAsync(
        IEnumerable<Callee> callees,
        CancellationToken cancel
    )
    {
        var calls = new Dictionary<Callee, IndexedCall[]>();

        // Meters and groups lie in two ranges, and are sought apart so that neither has to cross the other.
        foreach (var alike in callees.GroupBy(callee => callee.MeterId is null))
        {
            var rows = await table.GetScatteredAsync(Partition, alike.Select(callee => callee.Key()), cancel);
            var byKey = rows.ToDictionary(row => row.Key);
            foreach (var callee in alike)
            {
                calls[callee] = byKey.GetValueOrDefault(callee.Key())?.As<IndexedCall[]>().Value ?? [];
            }
        }

        return calls;
    }

    /// <summary>Of two statements of one event, the later stamp wins.</summary>
    public Task MergeAsync(IEnumerable<EventRecord> events, CancellationToken cancel)
    {
        var incoming = (
            from called in events
            from target in called.Targets
            select (
                Callee: Callee.Of(target),
                Call: new IndexedCall(called.Id, called.Start, called.End, target.Strategy, called.Stamp)
            )
        ).ToLookup(each => each.Callee.Key(), each => each.Call);

        IndexedCall[] Merged(string key, IndexedCall[]? stored) =>
            [
                .. (stored ?? [])
                    .Concat(incoming[key])
                    .GroupBy(call => call.EventId)
                    .Select(statements => statements.OrderBy(call => call.Stamp).Last())
                    .OrderBy(call => call.EventId, StringComparer.Ordinal),
            ];

        return table.UpdateManyAsync<IndexedCall[]>(Partition, incoming.Select(calls => calls.Key), Merged, cancel);
    }

    public Task RemoveAsync(string eventId, IEnumerable<EventTarget> targets, CancellationToken cancel)
    {
        IndexedCall[]? Without(string key, IndexedCall[]? stored)
        {
            var left = Array.FindAll(stored ?? [], call => call.EventId != eventId);
            return left.Length > 0 ? left : null;
        }

        return table.UpdateManyAsync<IndexedCall[]>(
            Partition,
            targets.Select(target => Callee.Of(target).Key()),
            Without,
            cancel
        );
    }
}
