using LoadForecast.Core.Series;
using LoadForecast.Functions.Access;
using LoadForecast.Storage.Access;
using LoadForecast.Storage.Tables;
using LoadForecast.Storage.Totals;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;

namespace LoadForecast.Functions.Api;

/// <summary>Groups and the forecasts of their totals.</summary>
internal sealed class GroupFunctions(
    Gate gate,
    TotalsStore totals,
    ServedForecasts served,
    ServiceSettings settings,
    TimeProvider clock
)
{
    [Function(nameof(ListGroups))]
    public Task<IResult> ListGroups(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "groups")] HttpRequest request
    ) => gate.RunAsync(request, Scope.Read, async call =>
        {
            var paging = Paging.Of(call);
            var following = call.Caller.Groups is not { } own
                ? totals.GroupsAsync(paging.After, paging.Fetch, call.Cancel)
                : totals.GroupsAsync(
                    own.Where(id => string.CompareOrdinal(RowKeys.Of(id), paging.After) > 0),
                    call.Cancel
                );
            return ApiJson.Reply(
                (await paging.TakeAsync(following, group => RowKeys.Of(group.Id), call.Cancel)).Select(group => new
                {
                    group.Id,
                    group.Tally.Meters,
                    group.Tally.Forecasts,
                    group.Tally.Flagged,
                    Live = LiveView.Of(group.Tally.Live),
                })
            );
        });

    [Function(nameof(GetGroupForecast))]
    public Task<IResult> GetGroupForecast(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "groups/{id}/forecast")] HttpRequest request
    ) => gate.RunAsync(request, Scope.Read, async call =>
        {
            var query = ForecastQuery.Of(call);
            var stored = (call.Caller.SeesGroup(call.Id()) ? await totals.GroupAsync(call.Id(), call.Cancel) : null)
                ?? throw ApiException.NotFound("group");
            var (group, issued) = (
                await served.OfAsync(stored, call.Cancel),
                stored.Issued.ToDictionary(hour => hour.Start, hour => (IssuedHour?)hour)
            );
            var forecast = group.Forecast
                ?? throw new ApiException(
                    404,
                    "no-forecast",
                    "No member of the group has a complete hour of readings."
                );
            var points = query.RequirePointsOf(forecast, LocalCalendar.For(group.Clock));
            return call.WantsCsv
                ? Revalidated.Csv(call, ForecastCsv.Of("group", group.Id, forecast, points, query.FurtherColumns))
                : Revalidated.Json(
                    call,
                    new
                    {
                        GroupId = group.Id,
                        Origin = ApiJson.Time(forecast.Origin),
                        forecast.Model,
                        Stale = settings.IsStale(forecast.Origin, clock),
                        query.Resolution,
                        TimeZone = group.Clock.Zone().Id,
                        group.Members,
                        forecast.Notes,
                        Points = points,
                        Recent = from hour in @group.RecentKwh.Index()
                        let start = forecast.StartOf(hour.Index - @group.RecentKwh.Length)
                        let then = issued.GetValueOrDefault(start)
                        select new
                        {
                            Start = ApiJson.Time(start),
                            Kwh = (float)hour.Item,
                            MeanKwh = then?.Mean,
                            P10Kwh = then?.P10,
                            P90Kwh = then?.P90,
                        },
                    }
                );
        });
}
