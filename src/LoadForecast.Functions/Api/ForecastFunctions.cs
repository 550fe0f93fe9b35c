using LoadForecast.Core.Forecasting;
using LoadForecast.Core.Series;
using LoadForecast.Functions.Access;
using LoadForecast.Storage.Access;
using LoadForecast.Storage.Meters;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;

namespace LoadForecast.Functions.Api;

/// <summary>A meter's forecast, and the model behind it.</summary>
internal sealed class ForecastFunctions(
    Gate gate,
    VisibleMeters meters,
    ForecastCache cache,
    ServedForecasts served,
    ServiceSettings settings,
    TimeProvider clock
)
{
    [Function(nameof(GetForecast))]
    public Task<IResult> GetForecast(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "meters/{id}/forecast")] HttpRequest request
    ) => gate.RunAsync(request, Scope.Read, async call =>
        {
            var query = ForecastQuery.Of(call);
            if (call.Caller.IsLimited)
            {
                // The group that is stored with a forecast lags behind a move.
                await meters.NamedAsync(call);
            }

            var stored = await cache.ForecastAsync(call.Id(), call.Cancel)
                ?? throw NoForecast((await meters.NamedAsync(call)).Record);
            var (meter, forecast) = (stored.Meter, await served.OfAsync(stored, call.Cancel));
            var points = query.RequirePointsOf(forecast, LocalCalendar.For(meter));
            return call.WantsCsv
                ? Revalidated.Csv(call, ForecastCsv.Of("meter_id", meter.Id, forecast, points, query.FurtherColumns))
                : Revalidated.Json(
                    call,
                    new
                    {
                        MeterId = meter.Id,
                        Origin = ApiJson.Time(forecast.Origin),
                        forecast.Model,
                        Stale = settings.IsStale(forecast.Origin, clock),
                        query.Resolution,
                        TimeZone = meter.Zone().Id,
                        forecast.Notes,
                        Points = points,
                    }
                );
        });

    [Function(nameof(GetModel))]
    public Task<IResult> GetModel(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "meters/{id}/model")] HttpRequest request
    ) => gate.RunAsync(request, Scope.Read, async call =>
        {
            var (cohort, meter) = await meters.NamedAsync(call);
            var row = (await cohort.FitRowsAsync([meter.Id], call.Cancel)).GetValueOrDefault(meter.Id)
                ?? throw NoForecast(meter);
            var report = ModelReport.Of(meter.Id, FittedMeter.FromBytes(row.Data));
            if (call.Caller.IsLimited)
            {
                // A test against a meter that the key cannot see is left out whole: its numbers describe that meter too.
                var partners = await cohort.MetersAsync(
                    report.Pairings.Select(pairing => pairing.PartnerId).OfType<string>(),
                    call.Cancel
                );
                var visible = partners
                    .Values.Where(partner => call.Caller.Sees(partner.Value.Info()))
                    .Select(partner => partner.Value.Id)
                    .ToList();
                report = report with
                {
                    Pairings =
                    [
                        .. report
                            .Pairings.Where(pairing => visible.Contains(pairing.PartnerId!))
                            .Select(pairing => pairing with { Candidates = 0 }),
                    ],
                };
            }

            return ApiJson.Reply(report);
        });

    private static ApiException NoForecast(MeterRecord meter) =>
        meter.Forecast is { Origin: null }
            ? new ApiException(
                404,
                "no-forecast",
                "The meter has no complete hour of import readings. One with no readings at all gets its segment's profile once pooled models are trained."
            )
            : new ApiException(
                404,
                "forecast-pending",
                "The meter has not been fitted yet. 'status' shows the work that is pending or has failed.",
                retryAfterSeconds: 2
            );
}
