using LoadForecast.Core.Forecasting;
using LoadForecast.Core.Models;
using LoadForecast.Core.Network.Reconciliation;
using LoadForecast.Core.Network.Tree;
using LoadForecast.Storage.Context;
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
    /// <summary>With what is <see cref="MeterForecast.Planned"/> still apart.</summary>
    public async ValueTask<MeterForecast> ReconciledAsync(IssuedForecast stored, CancellationToken cancel)
    {
        var forecast = stored.Forecast;
        var isProfile = forecast.Model == ModelNames.SegmentProfile;
        if (!isProfile && !forecast.IsReconciled())
        {
            return forecast;
        }

        var groups = EarlierTotals.FactorNamesOf(GroupTree.GroupOf(stored.Subject), await network.RecentTreeAsync());
        var factors = await cache.FactorsAsync(groups, cancel);
        return isProfile ? factors.FromGroupOrigin(forecast) : factors.Apply(forecast, stored.Subject);
    }

    public async Task<GroupForecast> ReconciledAsync(GroupRecord stored, CancellationToken cancel)
    {
        var tree = await network.RecentTreeAsync();
        var factors = await cache.FactorsAboveAsync(stored.Id, tree, cancel);
        return factors.Apply(stored.Read());
    }
}
