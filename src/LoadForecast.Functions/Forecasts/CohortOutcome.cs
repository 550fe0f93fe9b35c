using LoadForecast.Core.Forecasting;
using LoadForecast.Storage.Meters;
using LoadForecast.Storage.Upgrades;

namespace LoadForecast.Functions.Forecasts;

/// <summary>A cohort as a run has left it, from what that run already has in memory.</summary>
internal sealed class CohortOutcome(
    List<MeterRecord> rowsBefore,
    List<MeterChange> changes,
    Dictionary<string, StepResult> results,
    MeterContext context
)
{
    private readonly Dictionary<string, MeterChange> _changes = changes.ToDictionary(change => change.After.Id);

    public MeterContext Context => context;

    public IEnumerable<MeterRecord> Rows => rowsBefore.Select(row => _changes.GetValueOrDefault(row.Id)?.After ?? row);

    /// <summary>The meters that have a new forecast.</summary>
    public IEnumerable<MeterRecord> Renewed =>
        changes.Select(change => change.After).Where(meter => results[meter.Id].Renewed);

    /// <summary>
    /// Every one of the meters, by id. One that cannot be read has no history, and so counts as missing.
    /// </summary>
    public async Task<Dictionary<string, LoadedMeter>> LoadAsync(
        List<MeterRecord> meters,
        CohortReader reader,
        CancellationToken cancel
    )
    {
        var others = meters.Select(meter => meter.Id).Where(id => !results.ContainsKey(id));
        var loaded = (await reader.LoadAsync(others, withFits: false, cancel)).ToDictionary(meter => meter.Id);
        foreach (var meter in meters.Where(meter => !loaded.ContainsKey(meter.Id)))
        {
            loaded[meter.Id] = results.TryGetValue(meter.Id, out var result)
                ? AsStored(result.Meter)
                : new LoadedMeter(context.HistoryOf(meter, []), MeterState.None);
        }

        return loaded;
    }

    /// <summary>Storing rounds a forecast, and a total must not depend on which run computed its members.</summary>
    private LoadedMeter AsStored(LoadedMeter meter) =>
        _changes.GetValueOrDefault(meter.Id)?.Forecast is { } bytes
            ? meter with
            {
                State = meter.State with { Forecast = ServedLayouts.ReadForecast(bytes).Forecast },
            }
            : meter;
}
