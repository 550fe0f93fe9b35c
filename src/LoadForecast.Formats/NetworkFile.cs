using LoadForecast.Core.Network.Tree;
using LoadForecast.Core.Series;
using LoadForecast.Formats.Containers;
using LoadForecast.Formats.Tables;

namespace LoadForecast.Formats;

/// <summary>A group as one row of a network file describes it. A blank cell is null.</summary>
internal sealed record NetworkRow(long Line, GroupInfo Group);

/// <summary>A file of groups, with their parents, capacities and places.</summary>
/// <param name="Fields">The attributes that it has columns for.</param>
internal sealed record NetworkFile(
    string Format,
    IReadOnlyList<NetworkRow> Rows,
    IReadOnlyList<GroupField> Fields,
    IReadOnlyList<FileWarning> Warnings
)
{
    private const string ParentColumn = "parent";
    private const double MostKw = 1e12;

    public static ReadResult<NetworkFile> Read(Stream stream) =>
        ContextTable.Read(stream, Read, (file, warnings) => file with { Warnings = warnings });

    /// <summary>The tree of this file alone.</summary>
    public GroupTree Tree() => new(Rows.Select(row => row.Group));

    /// <summary>The same groups, with their accents composed as in the names that are already in use.</summary>
    public NetworkFile SpelledAs(IEnumerable<string?> known)
    {
        var spellings = new Spellings(known);
        GroupInfo Respell(GroupInfo group) =>
            group with
            {
                Id = spellings.Of(group.Id)!,
                Parent = spellings.Of(group.Parent),
            };
        return this with { Rows = [.. Rows.Select(row => row with { Group = Respell(row.Group) })] };
    }

    /// <summary>Why the tree that this file leads to cannot stand; null if it can.</summary>
    /// <param name="hasMeters">Such a group may be a parent without a row of its own.</param>
    public Refusal? Check(GroupTree tree, Func<string, bool> hasMeters)
    {
        static Refusal At(NetworkRow row, string expected) =>
            RefusalException.At(RefusalCode.BadValue, row.Line, ParentColumn, row.Group.Parent, expected).Refusal;

        foreach (var row in Rows)
        {
            if (row.Group.Parent is { } parent && tree.Find(parent) is null && !hasMeters(parent))
            {
                return At(row, "a parent that has a row of its own, or meters");
            }

            if (tree.Lineage(row.Group.Id).Skip(1).Contains(row.Group.Id))
            {
                return At(
                    row,
                    $"a parent that is not itself a part of '{Refusal.Excerpt(row.Group.Id)}': that is a cycle"
                );
            }
        }

        // The group that ends up too deep may be one that an earlier file described.
        var tooDeep = tree.Groups.FirstOrDefault(group => !tree.IsRooted(group.Id));
        var itsLineage = tooDeep is null ? [] : tree.Lineage(tooDeep.Id).ToHashSet();
        var cause = Rows.FirstOrDefault(row => itsLineage.Contains(row.Group.Id));
        return cause is null ? null : At(cause, $"a tree of at most {GroupTree.MostLevels} levels");
    }

    private static NetworkFile Read(Table table, WarningLog warnings)
    {
        var sheet = Sheet.WithHeader(table, Suitability, "a header with group");
        var id = ContextTable.Take(sheet, ContextTable.GroupHeaders)!;
        var columns = new Dictionary<GroupField, Column?>
        {
            [GroupField.Parent] = ContextTable.Take(sheet, ParentColumn, "parentgroup", "parentid"),
            [GroupField.CapacityKw] = ContextTable.Take(sheet, "capacitykw"),
            [GroupField.ExportCapacityKw] = ContextTable.Take(sheet, "exportcapacitykw"),
        };
        var place = new PlaceColumns(sheet);
        columns[GroupField.Latitude] = place.Latitude;
        columns[GroupField.Longitude] = place.Longitude;
        if (sheet.Columns.Exists(column => ContextTable.Key(column.Header) is "meterid" or "timestamp" or "start"))
        {
            throw sheet.Lacks("a network file, which has neither meters nor times");
        }

        ContextTable.WarnOfUnread(
            sheet,
            warnings,
            "group, parent, capacity_kw, export_capacity_kw, latitude and longitude"
        );

        var decimalMark = DecimalMarkSurvey.SettleForCapacities(
            sheet,
            [.. new[] { columns[GroupField.CapacityKw], columns[GroupField.ExportCapacityKw] }.OfType<Column>()]
        );
        var parents = ParentsIn(sheet, columns[GroupField.Parent]);
        var spellings = new Spellings([]);
        var rows = new Dictionary<string, NetworkRow>();
        using var row = sheet.OpenRows();
        while (row.MoveNext())
        {
            var cells = row.ToArray();
            if (cells.Length == 0 || ContextTable.RepeatsHeader(cells, sheet))
            {
                continue;
            }

            // The root of a tree may well be called Total.
            if (ContextTable.IsAside(cells, sheet) && !parents.Contains(row[id.Index].ToString()))
            {
                ContextTable.WarnOfAside(row.Line, warnings);
                continue;
            }

            ContextTable.CheckRow(row, sheet, rows.Count);
            var group = ReadGroup(row, id, columns, place, decimalMark);
            group = group with { Id = spellings.Of(group.Id)! };
            if (
                rows.TryGetValue(group.Id, out var same)
                && spellings.Of(same.Group.Parent) == spellings.Of(group.Parent)
            )
            {
                group = group with { Parent = same.Group.Parent };
            }

            if (rows.TryGetValue(group.Id, out var earlier) && earlier.Group != group)
            {
                throw RefusalException.At(
                    RefusalCode.BadRow,
                    row.Line,
                    id.Name,
                    group.Id,
                    $"a group that line {earlier.Line} has not described otherwise"
                );
            }

            rows.TryAdd(group.Id, new NetworkRow(row.Line, group));
        }

        if (rows.Count == 0)
        {
            throw new RefusalException(RefusalCode.Empty, "The file has a header but no groups.");
        }

        Identifier.WarnOfLookalikes(rows.Keys, warnings);
        var fields = columns.Where(column => column.Value is not null).Select(column => column.Key);
        var file = new NetworkFile(table.Container, [.. rows.Values], [.. fields], []).SpelledAs(rows.Keys);

        // What is wrong with the file alone stays wrong in any tree that it is added to.
        return file.Check(file.Tree(), hasMeters: _ => true) is { } fault ? throw new RefusalException(fault) : file;
    }

    private static HashSet<string> ParentsIn(Sheet sheet, Column? column)
    {
        var parents = new HashSet<string>();
        using var row = sheet.OpenRows();
        while (column is not null && parents.Count < Limits.ContextRows && row.MoveNext())
        {
            if (!row[column.Index].IsEmpty)
            {
                parents.Add(row[column.Index].ToString());
            }
        }

        return parents;
    }

    private static int Suitability(string[] row) =>
        row.Take(100).Any(cell => ContextTable.GroupHeaders.Contains(ContextTable.Key(cell))) ? 1 : 0;

    private static GroupInfo ReadGroup(
        RowReader row,
        Column id,
        Dictionary<GroupField, Column?> columns,
        PlaceColumns place,
        char decimalMark
    )
    {
        var name = ContextTable.Name(row, id)
            ?? throw RefusalException.At(RefusalCode.BadId, row.Line, id.Name, "", "a group's name");
        var parent = ContextTable.Name(row, columns[GroupField.Parent]);
        if (name == MeterInfo.AllGroup && parent is not null)
        {
            throw RefusalException.At(
                RefusalCode.BadValue,
                row.Line,
                ParentColumn,
                parent,
                "no parent for the group 'all'"
            );
        }

        var (latitude, longitude) = place.Read(row);
        return new GroupInfo(
            name,
            parent == MeterInfo.AllGroup ? null : parent,
            ContextNumber.Read(
                row,
                columns[GroupField.CapacityKw],
                double.Epsilon,
                MostKw,
                "a capacity in kW above 0",
                decimalMark
            ),
            ContextNumber.Read(
                row,
                columns[GroupField.ExportCapacityKw],
                0,
                MostKw,
                "a capacity in kW, 0 or more",
                decimalMark
            ),
            latitude,
            longitude
        );
    }
}
