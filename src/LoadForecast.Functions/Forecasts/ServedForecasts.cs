using LoadForecast.Core.Models;
using LoadForecast.Core.Network;
using LoadForecast.Core.Series;
using LoadForecast.Storage.Context;
using LoadForecast.Storage.Meters;
using LoadForecast.Storage.Totals;

namespace LoadForecast.Functions.Forecasts;

/// <summary>
/// Makes a stored forecast agree with those of the groups above it as it is served. Doing so here spares rewriting
/// every member whenever one of them changes.
/// </summary>
internal sealed class ServedForecasts(ForecastCache cache, NetworkStore network)
{
    /// <summary>Under this name format version 1 kept the factors of the meters without a group.</summary>
    private const string UngroupedInVersion1 = "";

    public async ValueTask<MeterForecast> OfAsync(ForecastRecord stored, CancellationToken cancel)
    {
        var forecast = stored.Forecast;
        var isProfile = forecast.Model == ModelNames.SegmentProfile;
        if (!isProfile && !FactorChain.AppliesTo(forecast))
        {
            return forecast;
        }

        var group = GroupTree.GroupOf(stored.Meter);
        var tree = await network.RecentTreeAsync();
        var groups = group == MeterInfo.AllGroup ? [UngroupedInVersion1, group] : tree.Lineage(group);
        var factors = await cache.FactorsAsync(groups, cancel);
        return isProfile ? factors.FromGroupOrigin(forecast) : factors.Apply(forecast);
    }

    public async Task<GroupForecast> OfAsync(GroupRecord stored, CancellationToken cancel)
    {
        var tree = await network.RecentTreeAsync();
        var factors = await cache.FactorsAsync(tree.Lineage(stored.Id).Skip(1), cancel);
        return factors.Apply(stored.Read());
    }
}
