using LoadForecast.Core.Network.Tree;
using LoadForecast.Storage.Context;
using LoadForecast.Storage.Meters;

namespace LoadForecast.Functions.LongTerm;

/// <summary>A meter or a group whose months ahead are wanted, and the meters whose load it is.</summary>
/// <param name="Group">The group itself, or the meter's.</param>
/// <param name="Meters">Each has readings.</param>
internal sealed record LongTermSource(
    OutlookKind Kind,
    string Id,
    string Group,
    List<PlacedMeter> Meters,
    GroupTree Tree
)
{
    /// <summary>The latest instant that half of its meters have reached, in Unix seconds.</summary>
    public long Origin { get; } =
        Meters.Select(meter => meter.Record.HistoryEnd()!.Value).Order().ElementAt(Meters.Count / 2);

    /// <summary>Null for a meter, and for a group that the network does not list.</summary>
    public GroupInfo? Rated => Kind == OutlookKind.Group ? Tree.Find(Id) : null;

    /// <returns>Null for a meter without readings.</returns>
    public static LongTermSource? Of(PlacedMeter meter, GroupTree tree) =>
        meter.Record.HistoryEnd() is null
            ? null
            : new(OutlookKind.Meter, meter.Record.Id, GroupTree.GroupOf(meter.Record.Info()), [meter], tree);
}
