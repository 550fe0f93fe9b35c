using LoadForecast.Functions.Api;
using LoadForecast.Storage.Context;

namespace LoadForecast.Functions.DemandResponse.Views;

internal enum EventState
{
    Upcoming,
    Active,
    Ended,
}

/// <summary>An event as the API shows it.</summary>
internal sealed record EventView(
    string Id,
    DateTimeOffset Start,
    DateTimeOffset End,
    EventState State,
    IEnumerable<string> Strategies,
    int TargetCount,
    IEnumerable<EventTarget> Targets
)
{
    /// <param name="now">In Unix seconds.</param>
    public static EventView Of(EventRecord called, long now, int mostTargets) =>
        new(
            called.Id,
            ApiJson.Time(called.Start),
            ApiJson.Time(called.End),
            StateAt(called, now),
            called.Targets.Select(target => target.Strategy).Distinct(),
            called.Targets.Length,
            called.Targets.Take(mostTargets)
        );

    private static EventState StateAt(EventRecord called, long now)
    {
        if (now < called.Start)
        {
            return EventState.Upcoming;
        }

        return now < called.End ? EventState.Active : EventState.Ended;
    }
}

/// <summary>A meter that a plan or a prediction leaves out, and why.</summary>
internal sealed record UnestimatedView(string MeterId, string Code, string Reason);
