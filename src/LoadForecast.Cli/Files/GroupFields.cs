using LoadForecast.Core.Network.Tree;
using LoadForecast.Formats.Kinds;

namespace LoadForecast.Cli.Files;

/// <summary>What <c>inspect</c> shows of a network file: a row for each group, and one for each season and dated parent.</summary>
internal static class GroupFields
{
    public static (string[] Names, IEnumerable<object?[]> Rows) Of(NetworkFile file)
    {
        List<(string Name, Func<Season, object?> ValueOf)> fields =
        [
            ("id", season => season.Group.Id),
            ("parent", season => season.Group.Parent),
            ("capacityKw", season => season.Rating.CapacityKw),
            ("exportCapacityKw", season => season.Rating.ExportCapacityKw),
            ("latitude", season => season.Group.Latitude),
            ("longitude", season => season.Group.Longitude),
        ];
        if (file.Fields.Contains(GroupField.EmergencyCapacityKw))
        {
            fields.Add(("emergencyCapacityKw", season => season.Rating.EmergencyCapacityKw));
        }

        var seasons = file.Rows.SelectMany(RowsOf).ToList();
        if (seasons.Exists(season => season.Transfer is not null))
        {
            fields.Add(("validFrom", season => MeterFields.TimeOf(season.Transfer?.From)));
            fields.Add(("validTo", season => MeterFields.TimeOf(season.Transfer?.To)));
        }

        if (seasons.Exists(season => season.Months is not null))
        {
            fields.Add(("months", season => season.Months));
        }

        var rows = seasons.Select(season => fields.Select(field => field.ValueOf(season)).ToArray());
        return ([.. fields.Select(field => field.Name)], rows);
    }

    private static IEnumerable<Season> RowsOf(NetworkRow row)
    {
        var dated = (row.Group.Transfers ?? []).Select(transfer => new Season(
            row.Group with
            {
                Parent = transfer.Parent,
            },
            default,
            null,
            transfer
        ));
        return row.IsOnlyDated && !row.Group.IsRated() ? dated : SeasonsOf(row.Group).Concat(dated);
    }

    private static IEnumerable<Season> SeasonsOf(GroupInfo group)
    {
        var seasons = (group.RatingsByMonth ?? [])
            .Index()
            .Where(month => month.Item != default)
            .GroupBy(month => month.Item, month => month.Index + 1)
            .Select(months => new Season(group, months.Key, string.Join(',', months)))
            .ToList();
        var hasRowForAllYear = seasons.Count == 0 || group.AllYear() != default;
        return hasRowForAllYear ? seasons.Prepend(new Season(group, group.AllYear(), null)) : seasons;
    }

    private sealed record Season(GroupInfo Group, Rating Rating, string? Months, Transfer? Transfer = null);
}
