using LoadForecast.Functions.Access;
using LoadForecast.Functions.Api;
using LoadForecast.Functions.DemandResponse.Views;
using LoadForecast.Storage.Access;
using LoadForecast.Storage.Context;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;

namespace LoadForecast.Functions.DemandResponse;

/// <summary>Creating, listing and deleting demand-response events.</summary>
internal sealed class EventFunctions(
    Gate gate,
    EventBook book,
    CalledMeters meters,
    EventStore events,
    TimeProvider clock
)
{
    private const int MostTargetsListed = 100;

    [Function(nameof(ListEvents))]
    public Task<IResult> ListEvents(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "events")] HttpRequest request
    ) => gate.RunAsync(request, Scope.Read, async call =>
        {
            var paging = Paging.Of(call);
            var from = call.Time("from") ?? long.MinValue / 2;
            var to = call.Time("to") ?? long.MaxValue;
            if (to < from)
            {
                throw ApiException.BadParameter("to", "after 'from'");
            }

            var following = book.VisibleAsync(
                call.Caller,
                events.ListAsync(from, to, paging.After, call.Cancel),
                call.Cancel
            );
            var page = await paging.TakeAsync(following, called => called.Id, call.Cancel);
            return ApiJson.Reply(page.Select(called => View(called, MostTargetsListed)));
        });

    [Function(nameof(CreateEvent))]
    public Task<IResult> CreateEvent(
        [HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = "events")] HttpRequest request
    ) => gate.RunAsync(request, Scope.Operate, async call =>
        {
            var body = await call.BodyAsync<EventRequest>();
            var period = body.CheckedPeriod();
            var targets = body.CheckedTargets();
            await meters.RequireGroupsAsync(
                call,
                targets.Select(target => target.Group).OfType<string>(),
                period.Start
            );
            return ApiJson.Reply(View(await book.CreateAsync(call, period, targets)), StatusCodes.Status201Created);
        });

    [Function(nameof(GetEvent))]
    public Task<IResult> GetEvent(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "events/{id}")] HttpRequest request
    ) => gate.RunAsync(request, Scope.Read, async call => ApiJson.Reply(View(await book.NamedAsync(call))));

    [Function(nameof(DeleteEvent))]
    public Task<IResult> DeleteEvent(
        [HttpTrigger(AuthorizationLevel.Anonymous, "delete", Route = "events/{id}")] HttpRequest request
    ) => gate.RunAsync(request, Scope.Operate, async call =>
        {
            await book.DeleteAsync(call, await book.NamedAsync(call));
            return Results.NoContent();
        });

    private EventView View(EventRecord called, int mostTargets = int.MaxValue) =>
        EventView.Of(called, clock.GetUtcNow().ToUnixTimeSeconds(), mostTargets);
}
