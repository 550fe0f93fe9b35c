using System.Text.Json.Serialization;
using LoadForecast.Core.Series;
using LoadForecast.Storage.Tables;

namespace LoadForecast.Storage.Context;

/// <summary>One event, as the meter or the group that it calls sees it.</summary>
internal sealed record IndexedCall(string EventId, long Start, long End, string Strategy, long Stamp)
{
    public long? Created { get; init; }

    public string? Program { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public Participation Participation { get; init; }
}

/// <summary>A meter or a group that events may call, or a programme that they belong to.</summary>
internal readonly record struct Callee(string? MeterId, string? Group, string? Program = null)
{
    public static Callee Of(EventTarget target) => new(target.MeterId, target.Group);

    public static Callee OfProgram(string program) => new(null, null, program);

    public string Key() =>
        this switch
        {
            { MeterId: { } id } => $"m-{RowKeys.Of(id)}",
            { Group: { } group } => $"g-{RowKeys.Of(group)}",
            _ => $"p-{RowKeys.Of(Program!)}",
        };

    public DemandEvent EventOf(IndexedCall call) =>
        new(call.Start, call.End, call.Strategy, MeterId, Group)
        {
            Source = new(call.EventId, call.Created ?? call.Stamp, call.Program, call.Participation),
        };
}

/// <summary>The events by whom they call: a row for each meter, group and programme that has any.</summary>
internal sealed class CallIndex(RowTable table)
{
    private const string Partition = "calls";

    /// <summary>The entries that an event has. A meter's opt-out stands under its own id, in place of its call.</summary>
    public static Dictionary<Callee, IndexedCall> EntriesOf(EventRecord called)
    {
        Participation LeftAt(long time) => time < called.Start ? Participation.NotCalled : Participation.LeftLate;
        var stampedAt = new DateTimeOffset(called.Stamp, TimeSpan.Zero).ToUnixTimeSeconds();
        var ofTargets = called.IsCancelled ? LeftAt(stampedAt) : Participation.Called;
        IndexedCall Entry(string strategy, Participation participation) =>
            new(called.Id, called.Start, called.End, strategy, called.Stamp)
            {
                Created = called.Created,
                Program = called.Program,
                Participation = participation,
            };

        var entries = new Dictionary<Callee, IndexedCall>();
        foreach (var target in called.Targets)
        {
            entries[Callee.Of(target)] = Entry(target.Strategy, ofTargets);
        }

        foreach (var left in called.OptOuts ?? [])
        {
            entries[new Callee(left.MeterId, null)] = Entry(left.Strategy, LeftAt(left.At));
        }

        if (called.Program is { } program)
        {
            entries[Callee.OfProgram(program)] = Entry("", ofTargets);
        }

        return entries;
    }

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
    public Task MergeAsync(IEnumerable<KeyValuePair<Callee, IndexedCall>> entries, CancellationToken cancel)
    {
        var incoming = entries.ToLookup(entry => entry.Key.Key(), entry => entry.Value);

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

    public Task RemoveAsync(string eventId, IEnumerable<Callee> callees, CancellationToken cancel)
    {
        IndexedCall[]? Without(string key, IndexedCall[]? stored)
        {
            var left = Array.FindAll(stored ?? [], call => call.EventId != eventId);
            return left.Length > 0 ? left : null;
        }

        return table.UpdateManyAsync<IndexedCall[]>(Partition, callees.Select(callee => callee.Key()), Without, cancel);
    }
}
