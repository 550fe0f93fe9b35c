using LoadForecast.Core.LongTerm;
using LoadForecast.Core.Network.Tree;
using LoadForecast.Core.Series;
using LoadForecast.Functions.Access;
using LoadForecast.Functions.Forecasts;
using LoadForecast.Functions.Http;
using LoadForecast.Storage.Context;
using LoadForecast.Storage.Work;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;

namespace LoadForecast.Functions.LongTerm;

/// <summary>The months ahead. Nothing is worked out, fetched or stored for them until somebody asks.</summary>
internal sealed class LongTermFunctions(
    Gate gate,
    VisibleMeters meters,
    VisibleGroups groups,
    LongTermReader reader,
    KeptOutlooks outlooks,
    OutlookStore store,
    WorkLedger ledger
)
{
    [Function(nameof(GetMeterLongTerm))]
    public Task<IResult> GetMeterLongTerm(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "meters/{id}/long-term")] HttpRequest request
    ) =>
        gate.RunAsync(request, LongTermRoutes.GetMeterLongTerm, async call =>
            await AnswerAsync(call, LongTermSource.Of(await meters.NamedAsync(call), call.Caller.Network))
        );

    [Function(nameof(GetGroupLongTerm))]
    public Task<IResult> GetGroupLongTerm(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "groups/{id}/long-term")] HttpRequest request
    ) =>
        gate.RunAsync(request, LongTermRoutes.GetGroupLongTerm, async call =>
            await AnswerAsync(call, await GroupAsync(call, call.Id()))
        );

    [Function(nameof(ListSeasonRisks))]
    public Task<IResult> ListSeasonRisks(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "risks/season")] HttpRequest request
    ) => gate.RunAsync(request, LongTermRoutes.ListSeasonRisks, RankAsync);

    [Function(nameof(CreateScenario))]
    public Task<IResult> CreateScenario(
        [HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = "scenarios")] HttpRequest request
    ) => gate.RunAsync(request, LongTermRoutes.CreateScenario, ScenarioAsync);

    private static ApiException NoForecast() =>
        new(404, "no-forecast", "The months ahead need at least a day of readings.");

    private static Wire.SeasonRisk RiskOf(GroupInfo group, KeptOutlook? kept, string? season, DateTimeOffset now) =>
        new()
        {
            GroupId = group.Id,
            Pending = OutlookStage.IsDue(kept, group, now),
            Season = kept?.Outlook?.ComingSeason(season)?.ToWire(),
            Notes = kept?.Outlook?.Notes.ToWire() ?? [],
        };

    private async Task<LongTermSource?> GroupAsync(ApiCall call, string id) =>
        await reader.GroupAsync((await groups.RequireAsync(call, id)).Id, call.Caller.Network, call.Cancel);

    private async Task<IResult> AnswerAsync(ApiCall call, LongTermSource? source)
    {
        var months = LongTermRoutes.MonthCount.In(call)!.Value;
        var quantity = ForecastQuery.QuantityParameter.In(call)!.Value;
        var outlook = source is null ? null : await outlooks.OfAsync(source, months, quantity, call.Cancel);
        return ApiJson.Reply(outlook?.ToWire(source!.Id) ?? throw NoForecast());
    }

    private async Task<IResult> RankAsync(ApiCall call)
    {
        var paging = Paging.Of(call);
        var season = LongTermRoutes.Season.In(call);
        if (season is not (null or Months.Winter or Months.Summer))
        {
            throw ApiException.BadParameter(LongTermRoutes.Season.Name, $"{Months.Winter} or {Months.Summer}");
        }

        var kept = await store
            .OfGroupsAsync(call.Cancel)
            .ToDictionaryAsync(each => each.Id, cancellationToken: call.Cancel);
        var ranked = call
            .Caller.Network.Groups.Where(group => group.IsRated() && call.Caller.SeesGroup(group.Id))
            .Select(group => RiskOf(group, kept.GetValueOrDefault(group.Id), season, call.ReceivedAt))
            .OrderByDescending(risk => risk.Season?.Probability)
            .ThenBy(risk => risk.Season?.HeadroomKw ?? double.PositiveInfinity)
            .ThenBy(risk => risk.GroupId, StringComparer.Ordinal)
            .ToList();
        if (ranked.Exists(risk => risk.Pending))
        {
            await ledger.EnqueueAsync(WorkKey.Outlooks, call.Cancel);
        }

        return ApiJson.Reply(paging.OfRanked(ranked));
    }

    private async Task<IResult> ScenarioAsync(ApiCall call)
    {
        var wanted = await call.BodyAsync<Wire.NewScenario>();
        if (wanted.Problem() is { } problem)
        {
            throw ApiException.BadBody(problem);
        }

        var source = await GroupAsync(call, wanted.Group) ?? throw NoForecast();
        Dictionary<string, MeterHistory> patterns = [];
        foreach (var pattern in wanted.Patterns)
        {
            var meter = await meters.FindAsync(call, pattern.MeterId) ?? throw ApiException.NotFound("meter");
            patterns[pattern.MeterId] = await reader.HistoryAsync(meter, call.Cancel);
        }

        await outlooks.WantYearsOfWeatherAsync(source, call.Cancel);
        var simulator = await reader.SimulatorAsync(source, wanted.Months, call.Cancel) ?? throw NoForecast();
        try
        {
            var result = ScenarioRun.Of(
                simulator,
                wanted.Changes(),
                wanted.Months,
                source.Rated,
                patterns.GetValueOrDefault
            );
            return ApiJson.Reply(result.ToWire(source.Id));
        }
        catch (ScenarioException lack)
        {
            throw new ApiException(422, "scenario-lacks-data", lack.Message);
        }
    }
}
