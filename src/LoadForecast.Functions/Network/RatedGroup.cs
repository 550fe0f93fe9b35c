using System.Collections.Concurrent;
using Azure;
using LoadForecast.Core.Models;
using LoadForecast.Core.Network.Reconciliation;
using LoadForecast.Core.Network.Tree;
using LoadForecast.Storage.Tables;
using LoadForecast.Storage.Totals;
using LoadForecast.Storage.Upgrades;

namespace LoadForecast.Functions.Network;

/// <summary>A group that has a capacity, with all that its risks follow from. It works each out once.</summary>
internal sealed class RatedGroup
{
    private readonly GroupForecast _stored;
    private readonly FactorChain _above;
    private readonly ConcurrentDictionary<(bool WithEvents, Resolution Resolution), List<GroupDay>> _days = new(
        concurrencyLevel: 1,
        capacity: 2
    );

    private RatedGroup(GroupInfo info, GroupForecast stored, ETag version, FactorChain above)
    {
        Info = info;
        _stored = stored;
        Version = version;
        _above = above;
    }

    public GroupInfo Info { get; }

    /// <summary>Of the row that its forecast was read from.</summary>
    public ETag Version { get; }

    /// <summary>Of its forecast, in Unix seconds; null where it has none.</summary>
    public long? Origin => _stored.Forecast?.Origin;

    /// <param name="row">Its <see cref="GroupRecord"/>, of which the past is not kept.</param>
    /// <param name="above">The factors of the groups above it.</param>
    public static RatedGroup Of(GroupInfo info, Row row, FactorChain above)
    {
        var whole = row.As<GroupRecord>().Value.Read();
        var ahead = new GroupForecast(whole.Clock, whole.Members, whole.Forecast)
        {
            AdjustableKwh = whole.AdjustableKwh,
        };
        return new RatedGroup(info, ahead, row.ETag, above);
    }

    /// <summary>The same forecast, with the capacity and the factors that it has now.</summary>
    public RatedGroup With(GroupInfo info, FactorChain above) =>
        info == Info && above.IsSameAs(_above) ? this : new RatedGroup(info, _stored, Version, above);

    public List<GroupDay> Days(bool withEvents, Resolution resolution = Resolution.Hour)
    {
        var countsEvents = withEvents && _stored.Forecast?.Planned is not null;
        return _days.GetOrAdd((countsEvents, resolution), _ =>
            GroupDay.AllOf(_above.Apply(_stored).AsServed(countsEvents), Info, resolution)
        );
    }
}
