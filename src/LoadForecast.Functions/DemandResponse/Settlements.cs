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
    private static readonly Note ReadLater = new("no-readings", "The meter was first read after the event.");

    public async Task<List<MeterOutcome>> ForEventAsync(
        Caller caller,
        EventRecord called,
        List<CalledMeter> meters,
        SettlementQuery query,
        CancellationToken cancel
    )
    {
        var placed = meters.ConvertAll(meter => meter.Meter);
        var settled = await MapAsync(caller, [called], placed, query, (_, settle) => settle(called), cancel);
        return [.. meters.Zip(settled, (meter, done) => new MeterOutcome(meter.Id, meter.Strategy, Settlement: done))];
    }

    /// <summary>Reads each meter once for any number of events.</summary>
    /// <param name="work">Gets a meter, and a function that settles it in one of the events. Called on several threads.</param>
    public async Task<List<T>> MapAsync<T>(
        Caller caller,
        IReadOnlyList<EventRecord> events,
        IReadOnlyList<PlacedMeter> meters,
        SettlementQuery query,
        Func<MeterLoad, Func<EventRecord, MeterSettlement>, T> work,
        CancellationToken cancel
    )
    {
        var days =
            query.Baseline.Name == ForecasterBaseline.Name
                ? MeterFitter.DefaultHistoryDays
                : Math.Max(query.Baseline.Rule.LookbackDays, ControlGroup.ProfileDays);
        var methods = new Dictionary<string, BaselineMethod>();
        foreach (var called in events)
        {
            methods[called.Id] = query.Baseline.Name switch
            {
                ForecasterBaseline.Name => ForecasterBaseline.Of,
                ControlGroup.Name => (await ControlsAsync(caller, called.Period(), query, days, cancel)).BaselineOf,
                _ => DayBaseline.By(query.Baseline.Rule),
            };
        }

        var firstStarts = meters.ToDictionary(meter => meter.Record.Id, meter => meter.Record.FirstStart());
        MeterSettlement Settle(MeterLoad load, EventRecord called) =>
            firstStarts[load.Meter.Id] >= called.End
                ? new(load.Meter.Id, default, [], null, IsProvisional: false, [ReadLater])
                : MeterSettlement.Of(load, called.Period(), methods[called.Id], called.Id);
        T Work(MeterLoad metered)
        {
            var load = metered.As(query.Baseline.Quantity);
            return work(load, called => Settle(load, called));
        }

        var span = new Period(events.Min(called => called.Start), events.Max(called => called.End));
        return await reader.MapAsync(
            meters,
            span,
            LoadReader.Around(span, days),
            query.Baseline.UsesWeather(),
            Work,
            cancel
        );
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
            query.Baseline.UsesWeather(),
            load => load.As(query.Baseline.Quantity),
            cancel
        );
        return new ControlGroup(loads, period, query.Baseline.Rule, query.ControlMeters);
    }
}
