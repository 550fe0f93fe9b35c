using LoadForecast.Core.Models;
using LoadForecast.Core.Network.Reconciliation;
using LoadForecast.Functions.Access;
using LoadForecast.Functions.Http;
using LoadForecast.Storage.Meters;
using LoadForecast.Storage.Record;
using LoadForecast.Storage.Totals;
using LoadForecast.Storage.Upgrades;

namespace LoadForecast.Functions.Forecasts;

/// <summary>
/// Finds the forecast that a request names: the present one, or with <c>asOf</c> one on record. It comes reconciled,
/// with its events and overrides still apart.
/// </summary>
internal sealed class ForecastFinder(
    VisibleMeters meters,
    VisibleGroups groups,
    ForecastCache cache,
    ServedForecasts served,
    RecordedForecasts recorded
)
{
    public static ApiException NoForecast(MeterRecord meter) =>
        meter.Forecast is { Origin: null }
            ? new ApiException(
                404,
                "no-forecast",
                "The meter has no complete hour of import readings. One with no readings at all gets its "
                    + "segment's profile once pooled models are trained."
            )
            : new ApiException(
                404,
                "forecast-pending",
                "The meter has not been fitted yet. 'status' shows the work that is pending or has failed.",
                retryAfterSeconds: 2
            );

    public static ApiException NoGroupForecast() =>
        new(404, "no-forecast", "No member of the group has a complete hour of readings.");

    public static MeterForecast ShownTo(Caller caller, MeterForecast ofMeter) =>
        caller.IsLimited ? ofMeter.WithoutNeighbours() : ofMeter;

    public async Task<(IssuedForecast Stored, Wire.ForecastRecord? Found)> OfMeterAsync(ApiCall call)
    {
        var (stored, found) = ForecastRoutes.AsOf.ExactlyIn(call) is { } time
            ? await recorded.OfMeterAsync(await meters.NamedAsync(call), time, call.Caller.Network, call.Cancel)
            : (await CurrentAsync(call), null);
        return (stored with { Forecast = ShownTo(call.Caller, stored.Forecast) }, found);
    }

    /// <summary>The record outlives a group, so with <c>asOf</c> the group need not have members now.</summary>
    public async Task<(GroupForecast Group, Wire.ForecastRecord? Found)> OfGroupAsync(ApiCall call)
    {
        if (ForecastRoutes.AsOf.ExactlyIn(call) is { } time)
        {
            var id = call.Caller.SeesGroup(call.Id()) ? call.Id() : throw ApiException.NotFound("group");
            return await recorded.OfGroupAsync(id, time, call.Caller.Network, call.Cancel);
        }

        var stored = await groups.RequireAsync(call, call.Id());
        return (await served.ReconciledAsync(stored, call.Cancel), null);
    }

    private async Task<IssuedForecast> CurrentAsync(ApiCall call)
    {
        if (call.Caller.IsLimited)
        {
            // The group that is stored with a forecast lags behind a move.
            await meters.NamedAsync(call);
        }

        var row = await cache.ForecastAsync(call.Id(), call.Cancel)
            ?? throw NoForecast((await meters.NamedAsync(call)).Record);
        var stored = ServedLayouts.ReadForecast(row);
        return stored with { Forecast = await served.ReconciledAsync(stored, call.Cancel) };
    }
}
