using LoadForecast.Core.Models;
using LoadForecast.Core.Network.Sums;
using LoadForecast.Core.Network.Tree;
using LoadForecast.Core.Series;
using LoadForecast.Formats.Output;
using LoadForecast.Functions.Access;
using LoadForecast.Functions.Forecasts;
using LoadForecast.Functions.Http;
using LoadForecast.Storage.Tables;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;

namespace LoadForecast.Functions.Network;

/// <summary>Groups, the forecasts of their totals, and their risks of overload.</summary>
internal sealed class GroupFunctions(
    Gate gate,
    VisibleGroups groups,
    ServedForecasts served,
    ForecastFinder finder,
    NetworkRisks risks,
    ServiceSettings settings,
    TimeProvider clock
)
{
    [Function(nameof(ListGroups))]
    public Task<IResult> ListGroups(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "groups")] HttpRequest request
    ) => gate.RunAsync(request, NetworkRoutes.ListGroups, ListAsync);

    [Function(nameof(GetGroupForecast))]
    public Task<IResult> GetGroupForecast(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "groups/{id}/forecast")] HttpRequest request
    ) => gate.RunAsync(request, NetworkRoutes.GetGroupForecast, ForecastAsync);

    [Function(nameof(GetGroupRisk))]
    public Task<IResult> GetGroupRisk(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "groups/{id}/risk")] HttpRequest request
    ) => gate.RunAsync(request, NetworkRoutes.GetGroupRisk, RiskAsync);

    [Function(nameof(ListRisks))]
    public Task<IResult> ListRisks(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "risks")] HttpRequest request
    ) => gate.RunAsync(request, NetworkRoutes.ListRisks, ListRisksAsync);

    [Function(nameof(ListUnknownRisks))]
    public Task<IResult> ListUnknownRisks(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "risks/unknown")] HttpRequest request
    ) => gate.RunAsync(request, NetworkRoutes.ListUnknownRisks, ListUnknownAsync);

    private static Resolution RiskResolutionOf(ApiCall call)
    {
        var parameter = NetworkRoutes.RiskResolution;
        var resolution = parameter.In(call)!.Value;
        return parameter.Choices.Contains(resolution)
            ? resolution
            : throw ApiException.BadParameter(parameter.Name, $"one of {string.Join(", ", parameter.ChoiceNames)}");
    }

    private Task<IResult> ListAsync(ApiCall call)
    {
        var paging = Paging.Of(call);
        return paging.ReplyAsync(
            groups.ListAsync(call, paging),
            group => RowKeys.Of(group.Id),
            group => group.ToWire(call.Caller, clock.GetUtcNow())
        );
    }

    private async Task<IResult> ForecastAsync(ApiCall call)
    {
        var query = ForecastQuery.Of(call, ForecastQuery.DayOfHours);
        var (group, found) = await finder.OfGroupAsync(call);
        var forecast = group.Forecast?.AsServed(query.WithEvents) ?? throw ForecastFinder.NoGroupForecast();
        var points = query.RequirePointsOf(forecast, LocalCalendar.For(group.Clock));
        if (call.WantsCsv)
        {
            return Revalidated.Csv(call, query.Csv(ForecastTable.GroupColumn, group.Id, forecast, points));
        }

        // The warning names a meter, so it is not kept among the notes, which go on record.
        Note[] warnings = group.SuspectedHead is { } id ? [LargestMember.Warning(id, group.Id)] : [];
        Note[] notes = [.. ForecastPeriods.NotesOf(forecast, query.Resolution), .. warnings];
        var answer = new Wire.GroupForecast
        {
            GroupId = group.Id,
            Origin = ApiJson.Time(forecast.Origin),
            Model = forecast.Model,
            Stale = settings.IsStale(forecast.Origin, clock),
            Resolution = WireNames.Of(query.Resolution),
            TimeZone = group.Clock.Zone().Id,
            Notes = notes.ToWire(),
            Points = points.ConvertAll(query.ToWire),
            Members = group.Members.ToWire(),
            Remainder = GroupWire.RemainderHours(group),
            Recent = GroupWire.RecentHours(group, query.Quantity),
            Record = found,
        };
        return Revalidated.Json(call, answer);
    }

    private async Task<IResult> RiskAsync(ApiCall call)
    {
        var stored = await groups.RequireAsync(call, call.Id());
        var withEvents = ForecastQuery.WithEventsParameter.In(call);
        var group = (await served.ReconciledAsync(stored, call.Cancel)).AsServed(withEvents);
        var origin = group.Forecast?.Origin ?? throw ForecastFinder.NoGroupForecast();
        var info = call.Caller.Network.Find(group.Id) ?? new GroupInfo(group.Id);
        var whole = GroupDay.AllOf(group, info, RiskResolutionOf(call));
        var days = GroupDay.From(NetworkRoutes.From.In(call), whole).ToList();
        var rating = info.RatingIn(days.FirstOrDefault()?.Date.Month ?? clock.GetUtcNow().Month);
        var risk = new Wire.GroupRisk
        {
            GroupId = group.Id,
            CapacityKw = rating.CapacityKw,
            ExportCapacityKw = rating.ExportCapacityKw,
            Origin = ApiJson.Time(origin),
            Stale = settings.IsStale(origin, clock),
            TimeZone = group.Clock.Zone().Id,
            Days = days.ConvertAll(day => day.ToRiskDay(clock)),
        };
        return call.WantsCsv ? Revalidated.Csv(call, RiskCsv.Of(days)) : ApiJson.Reply(risk);
    }

    private async Task<IResult> ListUnknownAsync(ApiCall call)
    {
        var paging = Paging.Of(call);
        var all = await risks.UnknownAsync(call.Caller.Network, NetworkRoutes.From.In(call), call.Cancel);
        return await paging.ReplyAsync(
            all.Where(unknown => call.Caller.SeesGroup(unknown.Group)),
            unknown => RowKeys.Of(unknown.Group),
            unknown => new Wire.UnknownRisk { GroupId = unknown.Group, Origin = ApiJson.Time(unknown.Origin) }
        );
    }

    private async Task<IResult> ListRisksAsync(ApiCall call)
    {
        var paging = Paging.Of(call);
        var least = NetworkRoutes.MinProbability.In(call);
        var all = await risks.AllAsync(
            call.Caller.Network,
            ForecastQuery.WithEventsParameter.In(call),
            NetworkRoutes.From.In(call),
            RiskResolutionOf(call),
            call.Cancel
        );
        var days = all.FindAll(day => day.Probability >= least && call.Caller.SeesGroup(day.Group.Id));
        if (call.WantsCsv)
        {
            return Revalidated.Csv(call, RiskCsv.Of(days));
        }

        var page = paging.OfRanked(days);
        var items = page.Items.AsParallel().AsOrdered().Select(day => day.ToRisk(settings, clock));
        return ApiJson.Reply(new Wire.Page<Wire.Risk> { Items = [.. items], Next = page.Next });
    }
}
