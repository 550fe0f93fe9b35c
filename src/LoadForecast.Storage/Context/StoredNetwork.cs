using LoadForecast.Core.Network.Tree;
using LoadForecast.Core.Series;
using LoadForecast.Storage.Meters;

namespace LoadForecast.Storage.Context;

/// <summary>A dated parent, with the stamp of the upload that stated it.</summary>
internal sealed record StampedTransfer(Transfer Transfer, long Stamp);

/// <summary>A group's attributes, with the stamp of the upload that last stated each.</summary>
internal sealed record StoredGroup(GroupInfo Info, Dictionary<GroupField, long> Stamps)
{
    /// <summary>See <see cref="GroupHistory"/>. Null until its parent has been stated twice.</summary>
    public StampedText[]? ParentStatements { get; init; }

    /// <summary>The dated parents as they were stated, in order of stamp. Null without any.</summary>
    public StampedTransfer[]? TransferStatements { get; init; }

    /// <summary>
    /// A later statement replaces one with the same beginning. A transfer without an end lasts until the usual parent is
    /// stated again, after it has begun.
    /// </summary>
    public StoredGroup WithTransfers(Transfer[] stated, long stamp)
    {
        StampedTransfer Ended(StampedTransfer statement)
        {
            var restated = Stamps.GetValueOrDefault(GroupField.Parent);
            var restatedAt = new DateTimeOffset(restated, TimeSpan.Zero).ToUnixTimeSeconds();
            var isEnded =
                statement.Transfer.To is null && restated > statement.Stamp && statement.Transfer.From < restatedAt;
            return isEnded ? statement with { Transfer = statement.Transfer with { To = restatedAt + 1 } } : statement;
        }

        StampedTransfer[] all =
        [
            .. (TransferStatements ?? [])
                .Concat(stated.Select(transfer => new StampedTransfer(transfer, stamp)))
                .GroupBy(statement => statement.Transfer.From)
                .Select(same => Ended(same.MaxBy(statement => statement.Stamp)!))
                .OrderBy(statement => statement.Stamp)
                .ThenBy(statement => statement.Transfer.From),
        ];
        return all.Length == 0
            ? this
            : this with
            {
                Info = Info with { Transfers = Array.ConvertAll(all, statement => statement.Transfer) },
                TransferStatements = all,
            };
    }

    /// <summary>Of two statements of one attribute, the later stamp wins.</summary>
    public StoredGroup With(GroupInfo stated, IReadOnlyList<GroupField> fields, long stamp)
    {
        var info = Info;
        var stamps = new Dictionary<GroupField, long>(Stamps);
        foreach (var field in fields.Where(field => Stamps.GetValueOrDefault(field) <= stamp))
        {
            stamps[field] = stamp;
            info = info.With(field, stated);
        }

        var merged = this with { Info = info, Stamps = stamps };
        return fields.Contains(GroupField.Parent)
            ? merged.WithParents(GroupHistory.With(EarlierParents(), new StampedText(stated.Parent, stamp)))
            : merged;
    }

    private StoredGroup WithParents(StampedText[]? statements) =>
        this with
        {
            Info = Info with { Parents = GroupHistory.MembershipsOf(statements)?.ToArray() },
            ParentStatements = statements,
        };

    /// <summary>Where no statements are kept, the moves and the present parent stand for them.</summary>
    private IEnumerable<StampedText> EarlierParents()
    {
        static StampedText StatementOf(Membership stay)
        {
            var isFirst = stay.Since == long.MinValue;
            return new(stay.Group, isFirst ? 0 : DateTimeOffset.FromUnixTimeSeconds(stay.Since - 1).UtcTicks);
        }

        StampedText[] present = Stamps.TryGetValue(GroupField.Parent, out var stamp) ? [new(Info.Parent, stamp)] : [];
        return ParentStatements ?? (Info.Parents ?? []).Select(StatementOf).Concat(present);
    }
}

/// <summary>All that network files have said.</summary>
internal sealed record StoredNetwork(StoredGroup[] Groups)
{
    public GroupTree Tree() => new(Groups.Select(group => group.Info));

    /// <param name="stated">Each group with the attributes that its file states. The others stay as they are.</param>
    public StoredNetwork With(IEnumerable<(GroupInfo Group, IReadOnlyList<GroupField> Fields)> stated, long stamp)
    {
        var groups = Groups.ToDictionary(group => group.Info.Id);
        foreach (var (group, fields) in stated)
        {
            var before = groups.GetValueOrDefault(group.Id) ?? new StoredGroup(new GroupInfo(group.Id), []);
            groups[group.Id] = before.With(group, fields, stamp).WithTransfers(group.Transfers ?? [], stamp);
        }

        return new StoredNetwork([.. groups.Values.OrderBy(group => group.Info.Id, StringComparer.Ordinal)]);
    }
}
