using LoadForecast.Core.Models;
using LoadForecast.Core.Network;
using LoadForecast.Core.Series;
using LoadForecast.Storage.Context;
using LoadForecast.Storage.Meters;
using LoadForecast.Storage.Record;
using LoadForecast.Storage.Totals;
using LoadForecast.Storage.Upgrades;

namespace LoadForecast.Functions.Forecasts;

/// <summary>
/// Makes a stored forecast agree with those of the groups above it as it is served. Doing so here spares rewriting
/// every member whenever one of them changes.
/// </summary>
internal sealed class ServedForecasts(ForecastCache cache, NetworkStore network)
{
    public async ValueTask<MeterForecast> OfAsync(IssuedForecast stored, CancellationToken cancel)
    {
        var forecast = stored.Forecast;
        var isProfile = forecast.Model == ModelNames.SegmentProfile;
        if (!isProfile && !FactorChain.AppliesTo(forecast))
        {
            return forecast;
        }

        var groups = EarlierTotals.FactorNamesOf(GroupTree.GroupOf(stored.Subject), await network.RecentTreeAsync());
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
