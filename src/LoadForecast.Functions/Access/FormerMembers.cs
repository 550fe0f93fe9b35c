using LoadForecast.Core.Network.Tree;
using LoadForecast.Core.Series;
using LoadForecast.Storage.Context;
using LoadForecast.Storage.Meters;

namespace LoadForecast.Functions.Access;

/// <summary>
/// A group's event calls the meters that were in the group at its start. One that has since left a limited caller's
/// groups is no longer theirs, so they may not create, restate or delete an event that calls it.
/// </summary>
internal sealed class FormerMembers(Fleet fleet, MeterDirectory directory)
{
    public const string Objection =
        "At the event's start its group held a meter that has since left this key's groups, "
        + "so only a key that still sees that meter may change the event.";

    public async Task<bool> AreCalledByAsync(Caller caller, IEnumerable<EventRecord> events, CancellationToken cancel)
    {
        if (!caller.IsLimited)
        {
            return false;
        }

        var tree = caller.Network;
        var calls = events
            .SelectMany(called => called.Targets, (called, target) => (target.Group, called.Start))
            .Where(call => call.Group is not null)
            .ToLookup(call => call.Group!, call => call.Start);
        bool IsCalled(MeterInfo meter) =>
            calls.Any(starts => starts.Any(start => WasIn(meter, starts.Key, start, tree)));

        var described = tree.Groups.Select(group => group.Id);
        var everBelow = described.Where(group => tree.WithAncestorsEver([group]).Any(calls.Contains));
        foreach (var group in everBelow.Union(calls.Select(starts => starts.Key)))
        {
            // A group's list keeps the meters that have left it.
            var entries = await directory.ListAsync(group, cancel).ToListAsync(cancel);
            var meters = (await fleet.ReadAsync(entries, cancel)).Select(meter => meter.Record.Info());
            if (meters.Any(meter => !caller.Sees(meter) && IsCalled(meter)))
            {
                return true;
            }
        }

        return false;
    }

    private static bool WasIn(MeterInfo meter, string group, long time, GroupTree tree) =>
        meter.IsActiveAt(time) && tree.Lineage(GroupTree.GroupOf(meter.AsOf(time)), time).Contains(group);
}
