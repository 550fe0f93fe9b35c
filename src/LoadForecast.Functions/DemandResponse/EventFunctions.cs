using LoadForecast.Core.DemandResponse;
using LoadForecast.Core.Series;
using LoadForecast.Functions.Access;
using LoadForecast.Functions.Http;
using LoadForecast.Storage.Access;
using LoadForecast.Storage.Context;
using LoadForecast.Storage.Tables;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;

namespace LoadForecast.Functions.DemandResponse;

/// <summary>The life of a demand-response event.</summary>
internal sealed class EventFunctions(
    Gate gate,
    EventBook book,
    VisibleEvents events,
    CalledMeters meters,
    SettlementWatch settlements,
    EventWire wire
)
{
    private const int MostListed = 100;

    [Function(nameof(ListEvents))]
    public Task<IResult> ListEvents(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "events")] HttpRequest request
    ) => gate.RunAsync(request, ResponseRoutes.ListEvents, ListAsync);

    [Function(nameof(CreateEvent))]
    public Task<IResult> CreateEvent(
        [HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = "events")] HttpRequest request
    ) => gate.RunAsync(request, ResponseRoutes.CreateEvent, CreateAsync);

    [Function(nameof(GetEvent))]
    public Task<IResult> GetEvent(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "events/{id}")] HttpRequest request
    ) => gate.RunAsync(request, ResponseRoutes.GetEvent, GetAsync);

    [Function(nameof(AmendEvent))]
    public Task<IResult> AmendEvent(
        [HttpTrigger(AuthorizationLevel.Anonymous, "patch", Route = "events/{id}")] HttpRequest request
    ) => gate.RunAsync(request, ResponseRoutes.AmendEvent, AmendAsync);

    [Function(nameof(DeleteEvent))]
    public Task<IResult> DeleteEvent(
        [HttpTrigger(AuthorizationLevel.Anonymous, "delete", Route = "events/{id}")] HttpRequest request
    ) => gate.RunAsync(request, ResponseRoutes.DeleteEvent, DeleteAsync);

    [Function(nameof(OptOut))]
    public Task<IResult> OptOut(
        [HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = "events/{id}/opt-outs")] HttpRequest request
    ) => gate.RunAsync(request, ResponseRoutes.OptOut, OptOutAsync);

    [Function(nameof(ListCalls))]
    public Task<IResult> ListCalls(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "events/{id}/calls")] HttpRequest request
    ) => gate.RunAsync(request, ResponseRoutes.ListCalls, ListCallsAsync);

    private static Wire.EventCall ToWire(CalledMeter meter) =>
        new()
        {
            MeterId = meter.Id,
            Strategy = meter.Strategy,
            OptedOutAt = ApiJson.Time(meter.OptOut?.At),
        };

    /// <summary>It is what a dispatch system is given, so it leaves out those who have opted out.</summary>
    private static string CallListOf(EventRecord called, List<CalledMeter> all) =>
        CsvText.Of("start,end,strategy,meter_id", all.Where(meter => meter.OptOut is null), (csv, meter) =>
            csv.Time(called.Start).Time(called.End).Text(meter.Strategy).Text(meter.Id)
        );

    private async Task<IResult> ListAsync(ApiCall call)
    {
        var paging = Paging.Of(call);
        var span = new Period(
            ResponseRoutes.From.In(call) ?? long.MinValue / 2,
            ResponseRoutes.To.In(call) ?? long.MaxValue / 2
        );
        if (span.End < span.Start)
        {
            throw ApiException.BadParameter("to", "after 'from'");
        }

        var listed = ResponseRoutes.Unsettled.In(call)
            ? await UnsettledAsync(call, span, paging.After)
            : await events.ListAsync(call, span, paging.After);
        var following = listed.Select(
            async (EventRecord called, CancellationToken cancel) => await wire.OfAsync(called, cancel, MostListed)
        );
        return await paging.ReplyAsync(following, called => called.Id, called => called);
    }

    private async Task<IAsyncEnumerable<EventRecord>> UnsettledAsync(ApiCall call, Period span, string? after)
    {
        var now = call.ReceivedAt.ToUnixTimeSeconds();
        var from = Math.Clamp(await settlements.WatchedFromAsync(call.Cancel), span.Start, span.End);
        return (await events.ListAsync(call, new Period(from, span.End), after))
            .Where(called => called.End <= now && !called.IsCancelled)
            .Where(async (called, cancel) => !await settlements.IsFinalAsync(called, cancel));
    }

    private async Task<IResult> GetAsync(ApiCall call) =>
        ApiJson.Reply(await wire.OfAsync(await events.NamedAsync(call), call.Cancel));

    private async Task<IResult> CreateAsync(ApiCall call)
    {
        var body = await call.BodyAsync<Wire.NewEvent>();
        var created = await wire.OfAsync(await book.CreateAsync(call, body), call.Cancel);
        Note[] notes = body.PlannedAt is not null && created.End <= call.ReceivedAt ? [EventBook.WindowOver] : [];
        return ApiJson.Reply(created with { Notes = notes.ToWire() }, StatusCodes.Status201Created);
    }

    private async Task<IResult> AmendAsync(ApiCall call)
    {
        await book.AmendAsync(call, await events.NamedAsync(call), await call.BodyAsync<Wire.EventAmendment>());
        return await GetAsync(call);
    }

    private async Task<IResult> DeleteAsync(ApiCall call)
    {
        await book.DeleteAsync(call, await events.NamedAsync(call));
        return Results.NoContent();
    }

    private async Task<IResult> OptOutAsync(ApiCall call)
    {
        if (call.Caller.Audience != Audience.Households && !call.Caller.Has(Scope.Operate))
        {
            throw new ApiException(
                403,
                "scope-missing",
                "This needs the scope operate, or a caller that is limited to those meters."
            );
        }

        var called = await events.NamedAsync(call);
        var body = await call.BodyAsync<Wire.NewOptOuts>();
        await book.OptOutAsync(call, called, body.CheckedMeterIds());
        return await GetAsync(call);
    }

    private async Task<IResult> ListCallsAsync(ApiCall call)
    {
        var paging = Paging.Of(call);
        var called = await events.NamedAsync(call);
        var all = await meters
            .OfEventAsync(call.Caller, called, call.Cancel)
            .OrderBy(meter => RowKeys.Of(meter.Id), StringComparer.Ordinal)
            .ToListAsync(call.Cancel);
        if (call.WantsCsv)
        {
            return Revalidated.Csv(call, CallListOf(called, all));
        }

        return await paging.ReplyAsync(all, meter => RowKeys.Of(meter.Id), ToWire);
    }
}
