using System.Text.Json;
using LoadForecast.Core.Network.Tree;
using LoadForecast.Core.Series;
using LoadForecast.Formats.Guessing;
using LoadForecast.Formats.Mappings;

namespace LoadForecast.Formats.Kinds;

/// <summary>A group as a network file describes it. A blank cell is null.</summary>
/// <param name="Line">Of the first of its rows.</param>
internal sealed record NetworkRow(long Line, GroupInfo Group)
{
    /// <summary>True where all its rows have a beginning, so that they say nothing of its usual parent.</summary>
    public bool IsOnlyDated { get; init; }

    /// <summary>True where a capacity was left out for want of a power factor or a voltage.</summary>
    public bool LacksFactor { get; init; }

    /// <summary>Its usual parent and its dated ones.</summary>
    public IEnumerable<string> Parents() =>
        (Group.Transfers ?? []).Select(transfer => transfer.Parent).Append(Group.Parent).OfType<string>();
}

/// <summary>A file of groups, with their parents, capacities and places.</summary>
/// <param name="Fields">The attributes that it has columns for.</param>
internal sealed record NetworkFile(IReadOnlyList<NetworkRow> Rows, IReadOnlyList<GroupField> Fields) : ContextFile
{
    private const string ParentColumn = "parent";

    public override int Count => Rows.Count;

    public static ReadResult<NetworkFile> Read(Stream stream, ReadOptions options) =>
        Read(stream, options, FileKind.Network, FieldsGuess.OfNetwork, rows => Read(rows, options));

    /// <summary>
    /// The attributes that a group's rows state. Rows that only date a parent clear nothing, nor does a capacity that
    /// was left out.
    /// </summary>
    public IReadOnlyList<GroupField> FieldsOf(NetworkRow row)
    {
        var blank = new GroupInfo(row.Group.Id);
        bool MayClear(GroupField field) =>
            !row.IsOnlyDated && !(row.LacksFactor && field is GroupField.CapacityKw or GroupField.EmergencyCapacityKw);

        return [.. Fields.Where(field => MayClear(field) || blank.With(field, row.Group) != blank)];
    }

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
                Transfers = group.Transfers?.Select(each => each with { Parent = spellings.Of(each.Parent) }).ToArray(),
            };
        return this with { Rows = [.. Rows.Select(row => row with { Group = Respell(row.Group) })] };
    }

    /// <summary>Why the tree that this file leads to cannot stand; null if it can.</summary>
    /// <param name="hasMeters">Such a group may be a parent without a row of its own.</param>
    public Refusal? Check(GroupTree tree, Func<string, bool> hasMeters)
    {
        static Refusal At(NetworkRow row, string expected, string? parent = null) =>
            RefusalException
                .At(RefusalCode.BadValue, row.Line, ParentColumn, parent ?? row.Group.Parent, expected)
                .Refusal;

        foreach (var row in Rows)
        {
            if (row.Parents().FirstOrDefault(parent => tree.Find(parent) is null && !hasMeters(parent)) is { } unknown)
            {
                return At(row, "a parent that has a row of its own, or meters", unknown);
            }

            if (tree.FeedsOf(row.Group.Id).Contains(row.Group.Id))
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

    private static NetworkFile Read(FieldRows rows, ReadOptions options)
    {
        var parents = ParentsIn(rows);
        var spellings = new Spellings([]);
        var ratings = new RatingCells(rows);
        var groups = new Dictionary<string, GroupRows>();
        var lackingFactor = new HashSet<string>();

        // The root of a tree may well be called Total.
        while (rows.AcceptNext(isSurelyData: () => parents.Contains(rows["group"].Cell.ToString())))
        {
            var group = ReadGroup(rows);
            group = group with { Id = spellings.Of(group.Id)! };
            groups.TryAdd(group.Id, new GroupRows());
            var transfer = ReadTransfer(group.Parent, rows, options);
            var contradicted = groups[group.Id].Add(rows.Row.Line, group, ratings.Read(), ratings.Months(), transfer);
            if (contradicted is not null)
            {
                throw rows["group"]
                    .Refuse(RefusalCode.BadRow, $"a group that line {contradicted} has not described otherwise");
            }

            if (ratings.LacksFactor)
            {
                lackingFactor.Add(group.Id);
            }
        }

        if (groups.Count == 0)
        {
            throw new RefusalException(RefusalCode.Empty, "The file has a header but no groups.");
        }

        Identifier.WarnOfLookalikes(groups.Keys, rows.Warnings);
        var stated = Enum.GetValues<GroupField>()
            .Where(field => rows[JsonNamingPolicy.SnakeCaseLower.ConvertName($"{field}")].IsMapped)
            .Union(ratings.Stated());
        var merged = groups.Select(group =>
            group.Value.Merged() with
            {
                LacksFactor = lackingFactor.Contains(group.Key),
            }
        );
        var file = new NetworkFile([.. merged], [.. stated]).SpelledAs(groups.Keys);

        // What is wrong with the file alone stays wrong in any tree that it is added to.
        return file.Check(file.Tree(), hasMeters: _ => true) is { } fault ? throw new RefusalException(fault) : file;
    }

    private static HashSet<string> ParentsIn(FieldRows table)
    {
        using var rows = table.Again();
        var parent = rows[ParentColumn];
        var parents = new HashSet<string>();
        while (parents.Count < Limits.ContextRows && rows.MoveNext())
        {
            parents.Add(parent.Cell.ToString());
        }

        parents.Remove("");
        return parents;
    }

    /// <returns>Null for a row without dates.</returns>
    private static Transfer? ReadTransfer(string? parent, FieldRows rows, ReadOptions options)
    {
        var from = rows["valid_from"].Instant(() => options.TimeZone, rows.Warnings);
        var to = rows["valid_to"].Instant(() => options.TimeZone, rows.Warnings);
        if ((from ?? to) is null)
        {
            return null;
        }

        if (!rows[ParentColumn].IsMapped || rows["group"].Name() == MeterInfo.AllGroup)
        {
            throw rows[from is null ? "valid_to" : "valid_from"]
                .Refuse(RefusalCode.BadValue, "a blank, since the row has no parent to date");
        }

        return to <= from
            ? throw rows["valid_to"].Refuse(RefusalCode.BadTime, "a time after valid_from")
            : new(parent, from, to);
    }

    private static GroupInfo ReadGroup(FieldRows rows)
    {
        var name = rows["group"].RequireName("a group's name");
        var parent = rows[ParentColumn].Name();
        if (name == MeterInfo.AllGroup && parent is not null)
        {
            throw rows[ParentColumn].Refuse(RefusalCode.BadValue, "no parent for the group 'all'");
        }

        var (latitude, longitude) = PlaceIn(rows);
        return new GroupInfo(
            name,
            parent == MeterInfo.AllGroup ? null : parent,
            Latitude: latitude,
            Longitude: longitude
        );
    }
}
