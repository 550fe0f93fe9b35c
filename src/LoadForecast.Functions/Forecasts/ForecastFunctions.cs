using LoadForecast.Core.Forecasting;
using LoadForecast.Core.Models;
using LoadForecast.Core.Series;
using LoadForecast.Formats.Output;
using LoadForecast.Functions.Access;
using LoadForecast.Functions.Http;
using LoadForecast.Storage.Meters;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;

namespace LoadForecast.Functions.Forecasts;

/// <summary>A meter's forecast, and the model behind it.</summary>
internal sealed class ForecastFunctions(
    Gate gate,
    VisibleMeters meters,
    ForecastFinder finder,
    ServiceSettings settings,
    TimeProvider clock
)
{
    [Function(nameof(GetForecast))]
    public Task<IResult> GetForecast(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "meters/{id}/forecast")] HttpRequest request
    ) => gate.RunAsync(request, ForecastRoutes.GetForecast, ForecastAsync);

    [Function(nameof(GetModel))]
    public Task<IResult> GetModel(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "meters/{id}/model")] HttpRequest request
    ) => gate.RunAsync(request, ForecastRoutes.GetModel, ModelAsync);

    /// <summary>
    /// A test against a meter that the key cannot see is left out whole: its numbers describe that meter too.
    /// </summary>
    private static async Task<ModelReport> WithVisiblePartnersAsync(ApiCall call, ModelReport report, Cohort cohort)
    {
        var partnerIds = report.Pairings.Select(pairing => pairing.PartnerId).OfType<string>();
        var partners = await cohort.MetersAsync(partnerIds, call.Cancel);
        bool Sees(string? id) =>
            partners.GetValueOrDefault(id ?? "") is { } partner && call.Caller.Sees(partner.Value.Info());

        var pairings = report.Pairings.Where(pairing => Sees(pairing.PartnerId));
        return report with { Pairings = [.. pairings.Select(pairing => pairing with { Candidates = 0 })] };
    }

    private async Task<IResult> ForecastAsync(ApiCall call)
    {
        var query = ForecastQuery.Of(call, ForecastQuery.DayOfHours);
        var ((meter, reconciled), found) = await finder.OfMeterAsync(call);
        var forecast = reconciled.AsServed(query.WithEvents);
        var points = query.RequirePointsOf(forecast, LocalCalendar.For(meter));
        if (call.WantsCsv)
        {
            return Revalidated.Csv(call, query.Csv(ForecastTable.MeterColumn, meter.Id, forecast, points));
        }

        var answer = new Wire.MeterForecast
        {
            MeterId = meter.Id,
            Origin = ApiJson.Time(forecast.Origin),
            Model = forecast.Model,
            Stale = settings.IsStale(forecast.Origin, clock),
            Resolution = WireNames.Of(query.Resolution),
            TimeZone = meter.Zone().Id,
            Notes = ForecastPeriods.NotesOf(forecast, query.Resolution).ToWire(),
            Points = points.ConvertAll(query.ToWire),
            Record = found,
        };
        return Revalidated.Json(call, answer);
    }

    private async Task<IResult> ModelAsync(ApiCall call)
    {
        var (cohort, meter) = await meters.NamedAsync(call);
        var row = (await cohort.FitRowsAsync([meter.Id], call.Cancel)).GetValueOrDefault(meter.Id)
            ?? throw ForecastFinder.NoForecast(meter);
        var report = ModelReport.Of(meter.Id, FittedMeter.FromBytes(row.Data));
        var visible = call.Caller.IsLimited ? await WithVisiblePartnersAsync(call, report, cohort) : report;
        return ApiJson.Reply(visible.ToWire());
    }
}
