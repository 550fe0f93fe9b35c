using LoadForecast.Core.Network;
using LoadForecast.Core.Series;

namespace LoadForecast.Storage.Context;

/// <summary>A group's attributes, with the stamp of the upload that last stated each.</summary>
internal sealed record StoredGroup(GroupInfo Info, Dictionary<GroupField, long> Stamps)
{
    /// <summary>Of two statements of one attribute, the later stamp wins.</summary>
    public StoredGroup With(GroupInfo stated, IEnumerable<GroupField> fields, long stamp)
    {
        var info = Info;
        var stamps = new Dictionary<GroupField, long>(Stamps);
        foreach (var field in fields.Where(field => Stamps.GetValueOrDefault(field) <= stamp))
        {
            stamps[field] = stamp;
            info = field switch
            {
                GroupField.Parent => Moved(info, stated.Parent, stamp),
                GroupField.CapacityKw => info with { CapacityKw = stated.CapacityKw },
                GroupField.ExportCapacityKw => info with { ExportCapacityKw = stated.ExportCapacityKw },
                GroupField.Latitude => info with { Latitude = stated.Latitude },
                _ => info with { Longitude = stated.Longitude },
            };
        }

        return new StoredGroup(info, stamps);
    }

    /// <summary>As for a meter, a first parent counts from the beginning of time, and later moves are dated.</summary>
    private static GroupInfo Moved(GroupInfo group, string? parent, long stamp)
    {
        if (parent == group.Parent || group is { Parent: null, Parents: null })
        {
            return group with { Parent = parent };
        }

        var earlier = group.Parents ?? [new Membership(group.Parent, long.MinValue)];
        var since = new DateTimeOffset(stamp, TimeSpan.Zero).ToUnixTimeSeconds() + 1;
        return group with { Parent = parent, Parents = [.. earlier, new Membership(parent, since)] };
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
