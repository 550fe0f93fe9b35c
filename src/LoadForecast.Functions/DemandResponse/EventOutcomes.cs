using LoadForecast.Core.DemandResponse.Baselines;
using LoadForecast.Functions.Access;
using LoadForecast.Storage.Context;
using LoadForecast.Storage.Meters;
using LoadForecast.Storage.Tables;

namespace LoadForecast.Functions.DemandResponse;

/// <summary>Works out an <see cref="EventQuery"/> for some meters, and tells whether an earlier answer still holds.</summary>
internal sealed class EventOutcomes(LoadReader reader, Predictions predictions, Settlements settlements)
{
    public Task<List<MeterOutcome>> MakeAsync(
        Caller caller,
        EventRecord called,
        List<CalledMeter> meters,
        EventQuery query,
        CancellationToken cancel
    ) =>
        query.Prediction is { } prediction
            ? predictions.ForEventAsync(caller, called, meters, prediction, cancel)
            : settlements.ForEventAsync(caller, called, meters, query.Settlement!, cancel);

    /// <summary>For each meter, a digest of its readings, attributes and events, and of any control meters.</summary>
    public async Task<Dictionary<string, string>> BasesAsync(
        Caller caller,
        EventRecord called,
        List<CalledMeter> meters,
        EventQuery query,
        CancellationToken cancel
    )
    {
        var pool = query.Settlement is { Baseline.Name: ControlGroup.Name } controlled
            ? await settlements.ControlPoolAsync(caller, called.Period(), controlled, cancel)
            : [];
        var calendar = await reader.CalendarAsync(meters.Select(meter => meter.Meter).Concat(pool), cancel);
        string StateOf(PlacedMeter meter)
        {
            var record = meter.Record;
            var stamps = record.Attributes.Values.Select(attribute => attribute.Stamp);
            var calls = calendar.For(record.Info()).Select(call => $"{call.Start}-{call.End}-{call.Strategy}");
            return $"{record.Id}\n{record.Revision}\n{string.Join(' ', stamps)}\n{string.Join(' ', calls)}\n";
        }

        var controls = RowKeys.Hash(string.Concat(pool.Select(StateOf)), 16);
        return meters.ToDictionary(meter => meter.Id, meter => RowKeys.Hash(StateOf(meter.Meter) + controls, 16));
    }
}
