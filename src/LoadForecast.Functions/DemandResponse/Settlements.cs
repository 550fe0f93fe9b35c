using LoadForecast.Core.DemandResponse;
using LoadForecast.Core.DemandResponse.Baselines;
using LoadForecast.Core.Forecasting;
using LoadForecast.Core.Series;
using LoadForecast.Functions.Access;
using LoadForecast.Storage.Context;
using LoadForecast.Storage.Meters;

namespace LoadForecast.Functions.DemandResponse;

/// <summary>Settles stored meters. Nothing is kept, so a settlement follows corrections.</summary>
internal sealed class Settlements(VisibleMeters visible, LoadReader reader)
{
    public async Task<List<MeterOutcome>> ForEventAsync(
        Caller caller,
        EventRecord called,
        List<CalledMeter> meters,
        SettlementQuery query,
        CancellationToken cancel
    )
    {
        var period = new Period(called.Start, called.End);
        var isForecaster = query.Baseline.Name == ForecasterBaseline.Name;
        var days = isForecaster
            ? MeterFitter.DefaultHistoryDays
            : Math.Max(query.Baseline.Rule.LookbackDays, ControlGroup.ProfileDays);
        var method = query.Baseline.Name switch
        {
            ForecasterBaseline.Name => ForecasterBaseline.Of,
            ControlGroup.Name => (await ControlsAsync(caller, period, query, days, cancel)).BaselineOf,
            _ => DayBaseline.By(query.Baseline.Rule),
        };

        var settled = await reader.MapAsync(
            meters.ConvertAll(meter => meter.Meter),
            period,
            LoadReader.Around(period, days),
            load => MeterSettlement.Of(load.As(query.Baseline.Quantity), period, method),
            cancel,
            withWeather: isForecaster
        );
        return [.. meters.Zip(settled, (meter, done) => new MeterOutcome(meter.Id, meter.Strategy, Settlement: done))];
    }

    /// <summary>Controls are chosen from the first meters, by id, that the caller sees and that are not called.</summary>
    public async Task<List<PlacedMeter>> ControlPoolAsync(
        Caller caller,
        Period period,
        SettlementQuery query,
        CancellationToken cancel
    )
    {
        var uncalled = ControlGroup.QuietPeriod(period);
        var reporting = visible
            .MembersAtAsync(caller, query.Controls, period.Start, cancel)
            .Take(2 * ResponseLimits.Meters)
            .Where(meter => meter.Record.ImportEnd() > period.Start - (7 * UnixTime.Day));
        return await reader
            .WhereEventsAsync(reporting, calls => !calls.Any(other => other.Overlaps(uncalled.Start, uncalled.End)))
            .Take(ResponseLimits.ControlPool)
            .ToListAsync(cancel);
    }

    private async Task<ControlGroup> ControlsAsync(
        Caller caller,
        Period period,
        SettlementQuery query,
        int days,
        CancellationToken cancel
    )
    {
        var pool = await ControlPoolAsync(caller, period, query, cancel);

        var loads = await reader.MapAsync(
            pool,
            period,
            LoadReader.Around(period, days),
            load => load.As(query.Baseline.Quantity),
            cancel
        );
        return new ControlGroup(loads, period, query.Baseline.Rule, query.ControlMeters);
    }
}
