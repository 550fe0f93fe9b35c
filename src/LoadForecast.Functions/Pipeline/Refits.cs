using LoadForecast.Core.Series;
using LoadForecast.Storage.Meters;
using LoadForecast.Storage.Work;

namespace LoadForecast.Functions.Pipeline;

/// <summary>Owes the fit of the cohorts that a change may touch. The stages then work out which meters it really does.</summary>
internal sealed class Refits(MeterDirectory directory, WorkLedger ledger)
{
    public Task OweAsync(IEnumerable<int> cohorts, CancellationToken cancel) =>
        Parallel.ForEachAsync(
            cohorts.Distinct(),
            new ParallelOptions { MaxDegreeOfParallelism = 8, CancellationToken = cancel },
            async (cohort, token) => await ledger.OweAsync(WorkKey.Forecast(cohort), token)
        );

    public async Task OweAsync(IEnumerable<string> groups, IEnumerable<string> meterIds, CancellationToken cancel)
    {
        var named = groups.ToHashSet();
        if (named.Contains(MeterInfo.AllGroup))
        {
            await OweAsync(Enumerable.Range(0, (await directory.CountsAsync(cancel)).Cohorts()), cancel);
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

        await OweAsync(cohorts, cancel);
    }
}
