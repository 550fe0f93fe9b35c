using System.Globalization;
using LoadForecast.Core.Models;
using LoadForecast.Core.Network;
using LoadForecast.Core.Series;
using LoadForecast.Functions.Access;
using LoadForecast.Functions.Record;
using LoadForecast.Storage.Access;
using LoadForecast.Storage.Tables;
using LoadForecast.Storage.Totals;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;

namespace LoadForecast.Functions.Api;

/// <summary>Groups, the forecasts of their totals, and their risks of overload.</summary>
internal sealed class GroupFunctions(
    Gate gate,
    VisibleGroups groups,
    ServedForecasts served,
    RecordedForecasts recorded,
    NetworkRisks risks,
    ServiceSettings settings,
    TimeProvider clock
)
{
    [Function(nameof(ListGroups))]
    public Task<IResult> ListGroups(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "groups")] HttpRequest request
    ) => gate.RunAsync(request, Scope.Read, ListAsync);

    [Function(nameof(GetGroupForecast))]
    public Task<IResult> GetGroupForecast(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "groups/{id}/forecast")] HttpRequest request
    ) => gate.RunAsync(request, Scope.Read, ForecastAsync);

    [Function(nameof(GetGroupRisk))]
    public Task<IResult> GetGroupRisk(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "groups/{id}/risk")] HttpRequest request
    ) => gate.RunAsync(request, Scope.Read, RiskAsync);

    [Function(nameof(ListRisks))]
    public Task<IResult> ListRisks(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "risks")] HttpRequest request
    ) => gate.RunAsync(request, Scope.Read, ListRisksAsync);

    private static ApiException NoForecast() =>
        new(404, "no-forecast", "No member of the group has a complete hour of readings.");

    private async Task<IResult> ListAsync(ApiCall call)
    {
        var paging = Paging.Of(call);
        var page = await paging.TakeAsync(groups.ListAsync(call, paging), group => RowKeys.Of(group.Id), call.Cancel);
        return ApiJson.Reply(page.Select(group => GroupView.Of(group, call.Caller)));
    }

    private async Task<IResult> ForecastAsync(ApiCall call)
    {
        var query = ForecastQuery.Of(call);
        var (group, issued, found) = await FindForecastAsync(call);
        var forecast = group.Forecast ?? throw NoForecast();
        var points = query.RequirePointsOf(forecast, LocalCalendar.For(group.Clock));
        if (call.WantsCsv)
        {
            return Revalidated.Csv(call, ForecastCsv.Of("group", group.Id, forecast, points, query.FurtherColumns));
        }

        // The forecasts that stood in the last week are kept with the group for import alone.
        var isAsIssued =
            query.Quantity == Quantity.Import || (query.Quantity == Quantity.Net && group.RecentExportKwh is null);
        var view = new GroupForecastView(
            group.Id,
            ApiJson.Time(forecast.Origin),
            forecast.Model,
            settings.IsStale(forecast.Origin, clock),
            query.Resolution,
            group.Clock.Zone().Id,
            group.Members,
            ForecastPeriods.NotesOf(forecast, query.Resolution),
            points,
            RecentHour.Before(forecast.Origin, group.As(query.Quantity).RecentKwh, isAsIssued ? issued : [])
        );
        return Revalidated.Json(call, view with { Record = found });
    }

    /// <summary>The record outlives a group, so with <c>asOf</c> the group need not have members now.</summary>
    private async Task<(GroupForecast Group, IssuedHour[] Issued, RecordView? Found)> FindForecastAsync(ApiCall call)
    {
        if (call.Instant("asOf") is { } time)
        {
            var id = call.Caller.SeesGroup(call.Id()) ? call.Id() : throw ApiException.NotFound("group");
            var (group, found) = await recorded.OfGroupAsync(id, time, call.Caller.Network, call.Cancel);
            return (group, [], found);
        }

        var stored = await groups.RequireAsync(call, call.Id());
        return (await served.OfAsync(stored, call.Cancel), stored.Issued, null);
    }

    private async Task<IResult> RiskAsync(ApiCall call)
    {
        var group = await served.OfAsync(await groups.RequireAsync(call, call.Id()), call.Cancel);
        return ApiJson.Reply(GroupRiskView.Of(group, call.Caller.Network) ?? throw NoForecast());
    }

    /// <summary>The list is in order of probability, so its cursor counts the items already seen.</summary>
    private async Task<IResult> ListRisksAsync(ApiCall call)
    {
        var paging = Paging.Of(call);
        var least = call.Fraction("minProbability", 0, 1) ?? 0;
        if (!int.TryParse(paging.After ?? "0", NumberStyles.None, CultureInfo.InvariantCulture, out var seen))
        {
            throw ApiException.BadParameter("cursor", "the 'next' of the page before");
        }

        var following = (await risks.AllAsync(call.Caller.Network, call.Cancel))
            .Where(risk => risk.Probability >= least && call.Caller.SeesGroup(risk.GroupId))
            .Index()
            .Skip(seen);
        var page = await paging.TakeAsync(following.ToAsyncEnumerable(), risk => $"{risk.Index + 1}", call.Cancel);
        return ApiJson.Reply(page.Select(risk => risk.Item));
    }
}
