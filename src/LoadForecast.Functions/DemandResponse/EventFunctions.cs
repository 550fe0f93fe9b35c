using LoadForecast.Functions.Access;
using LoadForecast.Functions.Http;
using LoadForecast.Storage.Context;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;

namespace LoadForecast.Functions.DemandResponse;

/// <summary>Creating, listing and deleting demand-response events.</summary>
internal sealed class EventFunctions(Gate gate, EventBook book, CalledMeters meters, EventStore events)
{
    private const int MostTargetsListed = 100;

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
    ) =>
        gate.RunAsync(request, ResponseRoutes.GetEvent, async call =>
            ApiJson.Reply(ToWire(await book.NamedAsync(call), call.ReceivedAt))
        );

    [Function(nameof(DeleteEvent))]
    public Task<IResult> DeleteEvent(
        [HttpTrigger(AuthorizationLevel.Anonymous, "delete", Route = "events/{id}")] HttpRequest request
    ) => gate.RunAsync(request, ResponseRoutes.DeleteEvent, DeleteAsync);

    private static Wire.ResponseEvent ToWire(EventRecord called, DateTimeOffset now, int mostTargets = int.MaxValue) =>
        new()
        {
            Id = called.Id,
            Start = ApiJson.Time(called.Start),
            End = ApiJson.Time(called.End),
            State = StateAt(called, now.ToUnixTimeSeconds()),
            Strategies = [.. called.Targets.Select(target => target.Strategy).Distinct()],
            TargetCount = called.Targets.Length,
            Targets = [.. called.Targets.Take(mostTargets).Select(ToWire)],
        };

    private static Wire.EventTarget ToWire(EventTarget target) =>
        new()
        {
            Strategy = target.Strategy,
            MeterId = target.MeterId,
            Group = target.Group,
        };

    private static string StateAt(EventRecord called, long now)
    {
        if (now < called.Start)
        {
            return "upcoming";
        }

        return now < called.End ? "active" : "ended";
    }

    private Task<IResult> ListAsync(ApiCall call)
    {
        var paging = Paging.Of(call);
        var from = ResponseRoutes.From.In(call) ?? long.MinValue / 2;
        var to = ResponseRoutes.To.In(call) ?? long.MaxValue;
        if (to < from)
        {
            throw ApiException.BadParameter("to", "after 'from'");
        }

        var following = book.VisibleAsync(
            call.Caller,
            events.ListAsync(from, to, paging.After, call.Cancel),
            call.Cancel
        );
        return paging.ReplyAsync(
            following,
            called => called.Id,
            called => ToWire(called, call.ReceivedAt, MostTargetsListed),
            call.Cancel
        );
    }

    private async Task<IResult> CreateAsync(ApiCall call)
    {
        var body = await call.BodyAsync<Wire.NewEvent>();
        var period = body.CheckedPeriod();
        var targets = body.CheckedTargets();
        await meters.RequireGroupsAsync(call, targets.Select(target => target.Group).OfType<string>(), period.Start);
        var created = await book.CreateAsync(call, period, targets);
        return ApiJson.Reply(ToWire(created, call.ReceivedAt), StatusCodes.Status201Created);
    }

    private async Task<IResult> DeleteAsync(ApiCall call)
    {
        await book.DeleteAsync(call, await book.NamedAsync(call));
        return Results.NoContent();
    }
}
