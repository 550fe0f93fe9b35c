using LoadForecast.Core.Series;
using LoadForecast.Storage;
using LoadForecast.Storage.Context;
using LoadForecast.Storage.Meters;
using LoadForecast.Storage.Work;

namespace LoadForecast.Functions.Work;

/// <summary>
/// Queues the cohorts that a change may touch. The forecast stage then finds the meters that it does.
/// </summary>
internal sealed class ForecastQueue(MeterDirectory directory, NetworkStore network, WorkLedger ledger)
{
    public Task EnqueueAsync(IEnumerable<int> cohorts, CancellationToken cancel) =>
        Parallel.ForEachAsync(cohorts.Distinct(), AtOnce.Most(8, cancel), async (cohort, token) =>
            await ledger.EnqueueAsync(WorkKey.Forecast(cohort), token)
        );

    public async Task EnqueueAsync(IEnumerable<string> groups, IEnumerable<string> meterIds, CancellationToken cancel)
    {
        var named = (await network.TreeAsync(cancel)).WithDescendants(groups);
        if (named.Contains(MeterInfo.AllGroup))
        {
            await EnqueueAsync(Enumerable.Range(0, (await directory.CountsAsync(cancel)).Cohorts()), cancel);
            return;
        }

        var cohorts = (await directory.FindAsync(meterIds, cancel)).Select(entry => entry.Cohort).ToHashSet();
        foreach (var group in named)
        {
            cohorts.UnionWith(
                await directory
                    .ListAsync(group, cancel)
                    .Select(entry => entry.Cohort)
                    .ToHashSetAsync(cancellationToken: cancel)
            );
        }

        await EnqueueAsync(cohorts, cancel);
    }
}
