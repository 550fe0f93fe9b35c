using LoadForecast.Core.Forecasting;
using LoadForecast.Core.Forecasting.Events;
using LoadForecast.Core.Network.Tree;
using LoadForecast.Core.Series;
using LoadForecast.Functions.Work;
using LoadForecast.Storage.Meters;

namespace LoadForecast.Functions.Forecasts;

/// <summary>Loads meters of any cohorts, with all that they are forecast from.</summary>
internal sealed class HistoryReader(Fleet fleet, ContextLoader contexts)
{
    /// <summary>The members of a group, in order of id, among which peers are looked for.</summary>
    private const int PeersSearched = 500;

    /// <summary>A meter whose stored data is damaged is left out.</summary>
    public async Task<List<LoadedMeter>> LoadAsync(
        IEnumerable<PlacedMeter> meters,
        bool withFits,
        CancellationToken cancel
    )
    {
        List<LoadedMeter> loaded = [];
        foreach (var same in meters.GroupBy(meter => meter.Cohort.Number, meter => meter.Record))
        {
            List<MeterRecord> rows = [.. same];
            var reader = new CohortReader(
                fleet.Cohort(same.Key),
                rows,
                await contexts.LoadAsync(rows, cancel),
                new MeterFailures()
            );
            loaded.AddRange(await reader.LoadAsync(rows.Select(row => row.Id), withFits, cancel));
        }

        return loaded;
    }

    /// <summary>The members of a group from which an <see cref="EventForecaster"/> borrows responses.</summary>
    public async Task<IEnumerable<MeterHistory>> PeersAsync(string group, CancellationToken cancel)
    {
        var members = await fleet
            .ListAsync(group, cancel, pageSize: PeersSearched)
            .Take(PeersSearched)
            .Where(meter => GroupTree.GroupOf(meter.Record.Info()) == group)
            .ToListAsync(cancel);
        var context = await contexts.LoadAsync(members.ConvertAll(meter => meter.Record), cancel);
        var peers = members.Where(meter => context.CanBePeer(meter.Record)).Take(EventForecaster.MostPeers);
        return (await LoadAsync(peers, withFits: false, cancel)).Select(meter => meter.History);
    }
}
