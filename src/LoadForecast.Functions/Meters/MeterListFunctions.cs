using LoadForecast.Functions.Access;
using LoadForecast.Functions.Http;
using LoadForecast.Storage.Meters;
using LoadForecast.Storage.Tables;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;

namespace LoadForecast.Functions.Meters;

/// <summary>The list of meters, and how many of them need attention.</summary>
internal sealed class MeterListFunctions(Gate gate, VisibleMeters meters, MeterSearch search, Fleet fleet)
{
    private const int MostPrefixLength = 24;

    [Function(nameof(ListMeters))]
    public Task<IResult> ListMeters(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "meters")] HttpRequest request
    ) => gate.RunAsync(request, MeterRoutes.ListMeters, call => IsSearch(call) ? SearchAsync(call) : ListAsync(call));

    [Function(nameof(GetMeterConditions))]
    public Task<IResult> GetMeterConditions(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "meter-conditions")] HttpRequest request
    ) => gate.RunAsync(request, MeterRoutes.GetMeterConditions, CountAsync);

    private static bool IsSearch(ApiCall call) =>
        MeterRoutes.Contains.In(call) is not null
        || MeterRoutes.Condition.In(call) is not null
        || MeterRoutes.Sort.In(call) != MeterOrder.Id;

    private Task<IResult> ListAsync(ApiCall call)
    {
        var paging = Paging.Of(call);
        var prefix = MeterRoutes.Prefix.In(call) ?? "";

        // Keys keep only the start of a long id.
        var searched = string.Concat(prefix.EnumerateRunes().Take(MostPrefixLength));
        var following = meters
            .ListAsync(call, MeterRoutes.Group.In(call), searched, paging.After, paging.Fetch)
            .Where(meter => meter.Record.Id.StartsWith(prefix, StringComparison.Ordinal));
        return paging.ReplyAsync(
            following,
            meter => RowKeys.Of(meter.Record.Id),
            meter => meter.ToWire(search, call.Caller)
        );
    }

    private async Task<IResult> SearchAsync(ApiCall call)
    {
        var paging = Paging.Of(call);
        var prefix = MeterRoutes.Prefix.In(call) ?? "";
        var part = MeterRoutes.Contains.In(call) ?? "";
        var condition = MeterRoutes.Condition.In(call);
        var found = (await search.AllAsync(call, MeterRoutes.Group.In(call)))
            .Where(meter => meter.Info.Id.StartsWith(prefix, StringComparison.Ordinal))
            .Where(meter => meter.Info.Id.Contains(part, StringComparison.OrdinalIgnoreCase))
            .Where(meter => condition is null || search.Is(condition.Value, meter));

        var page = paging.OfRanked(MeterSearch.Sorted(found, MeterRoutes.Sort.In(call)!.Value));
        var rows = await fleet.ReadAsync([.. page.Items.Select(meter => meter.Entry)], call.Cancel);
        return ApiJson.Reply(
            new Wire.Page<Wire.Meter>
            {
                Items = rows.ConvertAll(meter => meter.ToWire(search, call.Caller)),
                Next = page.Next,
            }
        );
    }

    private async Task<IResult> CountAsync(ApiCall call)
    {
        var all = await search.AllAsync(call, MeterRoutes.Group.In(call));
        int CountOf(MeterCondition condition) => all.Count(meter => search.Is(condition, meter));
        return ApiJson.Reply(
            new Wire.MeterConditions
            {
                Meters = all.Count,
                Silent = CountOf(MeterCondition.Silent),
                Flagged = CountOf(MeterCondition.Flagged),
                Unusual = CountOf(MeterCondition.Unusual),
            }
        );
    }
}
