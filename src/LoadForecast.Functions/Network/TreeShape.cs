using LoadForecast.Core.Network.Tree;
using LoadForecast.Storage.Tables;

namespace LoadForecast.Functions.Network;

/// <summary>A digest of all that the totals take from the network. Where it changes, every group is remade.</summary>
internal static class TreeShape
{
    /// <summary>That of no tree, for totals that were left half-way between two.</summary>
    public const string Unknown = "";

    public static string Of(GroupTree tree)
    {
        static string FurtherOf(GroupInfo group) =>
            $"{group.EmergencyCapacityKw}{string.Concat(group.RatingsByMonth ?? [])}{string.Concat<Transfer>(group.Transfers ?? [])}";

        var links = tree.Groups.Select(group =>
            $"{group.Id}\n{group.Parent}\n{group.CapacityKw} {group.ExportCapacityKw} "
            + $"{group.Latitude} {group.Longitude}{FurtherOf(group)}\n"
        );
        return RowKeys.Hash(string.Concat(links.Order(StringComparer.Ordinal)), 16);
    }
}
