using LoadForecast.Core.Network.Tree;
using LoadForecast.Core.Series;
using LoadForecast.Storage.Meters;

namespace LoadForecast.Storage.Context;

/// <summary>A group's attributes, with the stamp of the upload that last stated each.</summary>
internal sealed record StoredGroup(GroupInfo Info, Dictionary<GroupField, long> Stamps)
{
    /// <summary>See <see cref="GroupHistory"/>. Null until its parent has been stated twice.</summary>
    public StampedText[]? ParentStatements { get; init; }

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

    /// <param name="fields">Those that the file has columns for. The others stay as they are.</param>
    public StoredNetwork With(IEnumerable<GroupInfo> stated, IReadOnlyList<GroupField> fields, long stamp)
    {
        var groups = Groups.ToDictionary(group => group.Info.Id);
        foreach (var group in stated)
        {
            var before = groups.GetValueOrDefault(group.Id) ?? new StoredGroup(new GroupInfo(group.Id), []);
            groups[group.Id] = before.With(group, fields, stamp);
        }

        return new StoredNetwork([.. groups.Values.OrderBy(group => group.Info.Id, StringComparer.Ordinal)]);
    }
}
