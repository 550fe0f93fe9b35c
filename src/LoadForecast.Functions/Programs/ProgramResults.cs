using LoadForecast.Core.DemandResponse;
using LoadForecast.Core.DemandResponse.Programs;
using LoadForecast.Functions.Access;
using LoadForecast.Functions.DemandResponse;
using LoadForecast.Storage.Context;
using LoadForecast.Storage.Meters;
using LoadForecast.Storage.Programs;

namespace LoadForecast.Functions.Programs;

/// <summary>Settles the events that a programme called in a period, meter by meter.</summary>
internal sealed class ProgramResults(
    EventStore events,
    EnrolmentStore enrolments,
    NetworkStore network,
    Fleet fleet,
    Settlements settlements
)
{
    /// <summary>Meters times their events, in one period.</summary>
    private const int MostCalls = 300_000;

    /// <summary>By meter, the events that start in a period and called it while it was enrolled, in order of start.</summary>
    public async Task<ILookup<string, ProgramCall>> CallsAsync(string program, Period period, CancellationToken cancel)
    {
        var enrolled = await enrolments
            .ListAsync(program, cancel)
            .ToDictionaryAsync(each => each.MeterId, cancellationToken: cancel);
        var calls =
            from called in await events.OfProgramAsync(program, period, cancel)
            where !called.IsCancelled && called.Start >= period.Start
            orderby called.Start
            let left = (called.OptOuts ?? []).Select(each => each.MeterId).ToHashSet()
            from id in called.Targets.MeterIds()
            where enrolled.GetValueOrDefault(id)?.Covers(called.Start) == true
            select new ProgramCall(id, called, left.Contains(id));
        return calls.ToLookup(call => call.MeterId);
    }

    /// <param name="work">Gets a meter and its results. Called on several threads.</param>
    /// <returns>By meter id.</returns>
    public async Task<Dictionary<string, T>> MapAsync<T>(
        string program,
        ProgramRules rules,
        Period period,
        Func<MeterLoad, List<EventResult>, T> work,
        CancellationToken cancel
    )
    {
        var calls = await CallsAsync(program, period, cancel);
        if (calls.Sum(own => own.Count()) > MostCalls)
        {
            throw new LimitExceededException(
                $"The period has over {MostCalls:N0} calls of a meter. Take a shorter one."
            );
        }

        var meters = await fleet.FindAsync(calls.Select(own => own.Key), cancel);
        if (meters.Count == 0)
        {
            return [];
        }

        KeyValuePair<string, T> Work(MeterLoad load, Func<EventRecord, MeterSettlement> settle)
        {
            var results = calls[load.Meter.Id]
                .Select(call => new EventResult(
                    call.Event.Id,
                    call.Event.Period(),
                    call.IsOptedOut ? null : settle(call.Event)
                ));
            return new(load.Meter.Id, work(load, [.. results]));
        }

        var owner = Caller.Owner with { Network = await network.TreeAsync(cancel) };
        var called = calls.SelectMany(own => own).Select(call => call.Event).DistinctBy(each => each.Id).ToList();
        return new(await settlements.MapAsync(owner, called, meters, SettlementQuery.Of(rules), Work, cancel));
    }
}

internal sealed record ProgramCall(string MeterId, EventRecord Event, bool IsOptedOut);
