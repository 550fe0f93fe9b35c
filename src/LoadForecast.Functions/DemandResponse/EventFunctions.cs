using LoadForecast.Functions.Access;
using LoadForecast.Functions.Api;
using LoadForecast.Storage.Access;
using LoadForecast.Storage.Context;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;

namespace LoadForecast.Functions.DemandResponse;

/// <summary>Creating, listing and deleting demand-response events.</summary>
internal sealed class EventFunctions(Gate gate, EventBook book, EventStore events, TimeProvider clock)
{
    private const int MostTargetsListed = 100;

    [Function(nameof(ListEvents))]
    public Task<IResult> ListEvents(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "events")] HttpRequest request
    ) => gate.RunAsync(request, Scope.Read, async call =>
        {
            var (paging, from, to) = (
                Paging.Of(call),
                call.Time("from") ?? long.MinValue,
                call.Time("to") ?? long.MaxValue
            );
            if (to < from)
            {
                throw ApiException.BadParameter("to", "after 'from'");
            }

            var following = (await events.CalendarAsync(call.Cancel))
                .Events.Reverse()
                .Where(each =>
                    each.End > from
                    && each.Start < to
                    && (paging.After is null || string.CompareOrdinal(each.Id, paging.After) < 0)
                );
            return ApiJson.Reply(
                (
                    await paging.TakeAsync(
                        book.VisibleAsync(call, following, call.Cancel),
                        each => each.Id,
                        call.Cancel
                    )
                ).Select(each => View(each, MostTargetsListed))
            );
        });

    [Function(nameof(CreateEvent))]
    public Task<IResult> CreateEvent(
        [HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = "events")] HttpRequest request
    ) => gate.RunAsync(request, Scope.Operate, async call =>
        {
            var body = await call.BodyAsync<EventRequest>();
            var (period, targets) = (body.CheckedPeriod(), body.CheckedTargets());
            await book.RequireGroupsAsync(call, targets.Select(target => target.Group).OfType<string>(), period.Start);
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

    private object View(EventRecord called, int mostTargets = int.MaxValue) =>
        new
        {
            called.Id,
            Start = ApiJson.Time(called.Start),
            End = ApiJson.Time(called.End),
            State = clock.GetUtcNow().ToUnixTimeSeconds() is var now && now < called.Start ? "upcoming"
            : now < called.End ? "active"
            : "ended",
            Strategies = called.Targets.Select(target => target.Strategy).Distinct(),
            TargetCount = called.Targets.Length,
            Targets = called.Targets.Take(mostTargets),
        };
}
