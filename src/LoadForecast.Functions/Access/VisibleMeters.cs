using System.Runtime.CompilerServices;
using LoadForecast.Core.Network.Tree;
using LoadForecast.Core.Series;
using LoadForecast.Functions.Http;
using LoadForecast.Storage.Meters;
using LoadForecast.Storage.Tables;

namespace LoadForecast.Functions.Access;

/// <summary>
/// The fleet as a caller may see it. A meter outside a limited key's groups is, to that key, a meter that does not
/// exist.
/// </summary>
internal sealed class VisibleMeters(Fleet fleet)
{
    /// <summary>The meter that the route names; ends the request with a 404 if the caller sees none.</summary>
    public async Task<PlacedMeter> NamedAsync(ApiCall call) =>
        await FindAsync(call, call.Id()) ?? throw ApiException.NotFound("meter");

    public async Task<PlacedMeter?> FindAsync(ApiCall call, string id) =>
        await fleet.FindAsync(id, call.Cancel) is { } meter && call.Caller.Sees(meter.Record.Info()) ? meter : null;

    /// <summary>The visible meters of a group, or of all groups, in order of id.</summary>
    public IAsyncEnumerable<PlacedMeter> ListAsync(
        ApiCall call,
        string? group,
        string idPrefix = "",
        string? after = null,
        int pageSize = 1000
    ) => ListAsync(call.Caller, group, call.Cancel, idPrefix, after, pageSize);

    public IAsyncEnumerable<PlacedMeter> ListAsync(
        Caller caller,
        string? group,
        CancellationToken cancel,
        string idPrefix = "",
        string? after = null,
        int pageSize = 1000
    )
    {
        if (caller.Meters is { } own)
        {
            var following = own.Where(id => string.CompareOrdinal(RowKeys.Of(id), after) > 0);
            return ListNamedAsync(group is null or MeterInfo.AllGroup ? following : [], cancel);
        }

        var groups = GroupsToList(caller, group ?? MeterInfo.AllGroup, caller.Network.WithDescendants);
        return Merge([.. groups.Select(each => fleet.ListAsync(each, cancel, idPrefix, after, pageSize))]);
    }

    /// <summary>The visible meters that add up to a group's load at an instant.</summary>
    public async Task<List<PlacedMeter>> CountedInAsync(
        Caller caller,
        string group,
        long time,
        CancellationToken cancel
    )
    {
        var (meters, counted) = await EverInAsync(caller, group, time, cancel);
        return meters.FindAll(meter => counted.GroupsOf(meter.Record.Info(), time).Contains(group));
    }

    /// <summary>The visible meters in a group or transferred to it at some time, and which of them count when.</summary>
    /// <param name="since">Meters that were in it then and have since been moved with a date are among them.</param>
    public async Task<(List<PlacedMeter> Meters, CountedMeters Counted)> EverInAsync(
        Caller caller,
        string group,
        long since,
        CancellationToken cancel
    )
    {
        var tree = caller.Network;
        var meters = await tree
            .Transferred.Select(moved => moved.Id)
            .Where(moved => tree.FeedsOf(moved).Contains(group) && !tree.Lineage(moved).Contains(group))
            .Prepend(group)
            .ToAsyncEnumerable()
            .SelectMany(each => ListAsync(caller, each, cancel))
            .Concat(MembersAtAsync(caller, group, since, cancel).Where(meter => meter.Record.Info().DatedMoves().Any()))
            .DistinctBy(meter => meter.Record.Id)
            .ToListAsync(cancel);
        var read = meters.Where(meter => meter.Record.Months.Length > 0).Select(meter => meter.Record.Info());
        return (meters, new CountedMeters(tree, read));
    }

    /// <summary>
    /// The meters that the caller sees now, of those that were in a group at an instant. In order of id.
    /// </summary>
    public IAsyncEnumerable<PlacedMeter> MembersAtAsync(
        Caller caller,
        string group,
        long time,
        CancellationToken cancel
    )
    {
        var groups = GroupsToList(caller, group, _ => caller.Network.WithDescendantsAt(group, time));
        var asOf = group == MeterInfo.AllGroup ? long.MaxValue : time;
        return Merge([.. groups.Select(each => fleet.ListAsync(each, cancel, asOf: asOf))])
            .Where(meter => caller.Sees(meter.Record.Info()));
    }

    /// <summary>The directory lists each group's own meters, and the whole fleet's under <c>all</c>.</summary>
    private static IEnumerable<string> GroupsToList(
        Caller caller,
        string group,
        Func<string[], HashSet<string>> withDescendants
    )
    {
        if (group == MeterInfo.AllGroup)
        {
            return caller.VisibleGroups() ?? [MeterInfo.AllGroup];
        }

        return caller.SeesGroup(group) ? withDescendants([group]) : [];
    }

    /// <summary>
    /// Merges by halves, so that a meter passes through few comparisons however many lists there are.
    /// </summary>
    private static IAsyncEnumerable<PlacedMeter> Merge(IAsyncEnumerable<PlacedMeter>[] lists) =>
        lists switch
        {
            [] => AsyncEnumerable.Empty<PlacedMeter>(),
            [var only] => only,
            _ => MergeAsync(Merge(lists[..(lists.Length / 2)]), Merge(lists[(lists.Length / 2)..])),
        };

    private static async IAsyncEnumerable<PlacedMeter> MergeAsync(
        IAsyncEnumerable<PlacedMeter> first,
        IAsyncEnumerable<PlacedMeter> second
    )
    {
        await using var others = second.GetAsyncEnumerator();
        var more = await others.MoveNextAsync();
        await foreach (var meter in first)
        {
            for (
                ;
                more && string.CompareOrdinal(RowKeys.Of(others.Current.Record.Id), RowKeys.Of(meter.Record.Id)) < 0;
                more = await others.MoveNextAsync()
            )
            {
                yield return others.Current;
            }

            yield return meter;
        }

        for (; more; more = await others.MoveNextAsync())
        {
            yield return others.Current;
        }
    }

    private async IAsyncEnumerable<PlacedMeter> ListNamedAsync(
        IEnumerable<string> ids,
        [EnumeratorCancellation] CancellationToken cancel
    )
    {
        var found = await fleet.FindAsync(ids, cancel);
        foreach (var meter in found.OrderBy(meter => RowKeys.Of(meter.Record.Id), StringComparer.Ordinal))
        {
            yield return meter;
        }
    }
}
