using System.Security.Cryptography;
using LoadForecast.Formats;
using LoadForecast.Functions.Access;
using LoadForecast.Functions.Http;
using LoadForecast.Functions.Work;
using LoadForecast.Storage.Context;
using LoadForecast.Storage.Meters;
using LoadForecast.Storage.Tables;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;
using Riok.Mapperly.Abstractions;

namespace LoadForecast.Functions.Forecasts;

/// <summary>Operators' overrides. A limited caller sees and changes only those of its own meters and groups.</summary>
[Mapper]
[UseStaticMapper(typeof(ApiJson))]
internal sealed partial class OverrideFunctions(
    Gate gate,
    VisibleMeters meters,
    VisibleGroups groups,
    Fleet fleet,
    OverrideStore store,
    ForecastQueue forecastQueue
)
{
    private const int MostOverrides = 10_000;
    private const int MostReasonCharacters = 1000;

    [Function(nameof(ListOverrides))]
    public Task<IResult> ListOverrides(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "overrides")] HttpRequest request
    ) => gate.RunAsync(request, ForecastRoutes.ListOverrides, ListAsync);

    [Function(nameof(CreateOverride))]
    public Task<IResult> CreateOverride(
        [HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = "overrides")] HttpRequest request
    ) => gate.RunAsync(request, ForecastRoutes.CreateOverride, CreateAsync);

    [Function(nameof(DeleteOverride))]
    public Task<IResult> DeleteOverride(
        [HttpTrigger(AuthorizationLevel.Anonymous, "delete", Route = "overrides/{id}")] HttpRequest request
    ) => gate.RunAsync(request, ForecastRoutes.DeleteOverride, DeleteAsync);

    /// <returns>Null if there is none.</returns>
    private static string? ProblemOf(Wire.NewOverride wanted) =>
        wanted switch
        {
            _ when ChangeOf(wanted).Problem() is { } problem => problem,
            _ when Identifier.Problem(wanted.MeterId ?? wanted.Group) is { } problem =>
                $"The meter or group {problem}.",
            _ when string.IsNullOrWhiteSpace(wanted.Reason) || wanted.Reason.Length > MostReasonCharacters =>
                $"'reason' must say why, in at most {MostReasonCharacters:N0} characters.",
            _ => null,
        };

    private static partial Core.LoadOverride ChangeOf(Wire.NewOverride wanted);

    private static partial Wire.ForecastOverride ToWire(OverrideRecord made);

    private async Task<IResult> ListAsync(ApiCall call) =>
        await Paging.Of(call).ReplyAsync(await VisibleAsync(call, _ => true), each => each.Id, ToWire);

    private async Task<IResult> CreateAsync(ApiCall call)
    {
        var wanted = await call.BodyAsync<Wire.NewOverride>();
        if (ProblemOf(wanted) is { } problem)
        {
            throw ApiException.BadBody(problem);
        }

        if (wanted.Group is { } group)
        {
            await groups.RequireAsync(call, group);
        }
        else if (await meters.FindAsync(call, wanted.MeterId!) is null)
        {
            throw ApiException.NotFound("meter");
        }

        if ((await store.LoadAsync(call.Cancel)).All.Count >= MostOverrides)
        {
            throw new LimitExceededException(
                $"There are {MostOverrides:N0} overrides already. Withdraw some that are over."
            );
        }

        var made = new OverrideRecord(
            RowKeys.NewestFirst(call.ReceivedAt) + RandomNumberGenerator.GetHexString(8, lowercase: true),
            wanted.MeterId,
            wanted.Group,
            wanted.Start.ToUnixTimeSeconds(),
            wanted.End.ToUnixTimeSeconds(),
            wanted.Reason,
            call.Caller.KeyId,
            call.ReceivedAt
        )
        {
            Kw = wanted.Kw,
            AddKw = wanted.AddKw,
            Factor = wanted.Factor,
        };
        await store.AddAsync(made, CancellationToken.None);
        await ForecastAgainAsync(made);
        call.Created = made.Id;
        return ApiJson.Reply(ToWire(made), StatusCodes.Status201Created);
    }

    private async Task<IResult> DeleteAsync(ApiCall call)
    {
        var id = call.Id();
        var withdrawn = (await VisibleAsync(call, each => each.Id == id)).FirstOrDefault()
            ?? throw ApiException.NotFound("override");
        await store.DeleteAsync(each => each.Id == id, CancellationToken.None);
        await ForecastAgainAsync(withdrawn);
        return Results.NoContent();
    }

    private async Task<List<OverrideRecord>> VisibleAsync(ApiCall call, Func<OverrideRecord, bool> isWanted)
    {
        var wanted = (await store.LoadAsync(call.Cancel)).All.Where(isWanted).ToList();
        if (!call.Caller.IsLimited)
        {
            return wanted;
        }

        var named = await fleet.FindAsync(wanted.Select(each => each.MeterId).OfType<string>().Distinct(), call.Cancel);
        var seen = named
            .Where(meter => call.Caller.Sees(meter.Record.Info()))
            .Select(meter => meter.Record.Id)
            .ToHashSet();
        return wanted.FindAll(each => each.MeterId is { } id ? seen.Contains(id) : call.Caller.SeesGroup(each.Group));
    }

    private Task ForecastAgainAsync(OverrideRecord changed) =>
        changed.MeterId is { } id
            ? forecastQueue.EnqueueAsync([], [id], CancellationToken.None)
            : forecastQueue.EnqueueAsync([changed.Group!], [], CancellationToken.None);
}
