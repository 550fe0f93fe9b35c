using LoadForecast.Core.DemandResponse;
using LoadForecast.Functions.DemandResponse;
using LoadForecast.Functions.Http;
using LoadForecast.Storage.Context;
using LoadForecast.Storage.Programs;

namespace LoadForecast.Functions.Programs;

/// <summary>Keeps the events that have not started in step with their programmes' enrolments.</summary>
internal sealed class ComingEvents(
    ProgramStore programs,
    ProgramCalls calls,
    EventStore events,
    EventAnnouncer announcer,
    TimeProvider clock
)
{
    public async Task FollowEnrolmentsAsync(CancellationToken cancel)
    {
        var ahead = new Period(clock.GetUtcNow().ToUnixTimeSeconds(), TimeParameter.Last);
        await foreach (var program in programs.ListAsync(after: null, cancel))
        {
            var coming = (await events.OfProgramAsync(program.Id, ahead, cancel)).Where(called =>
                called.Start > ahead.Start
            );
            foreach (var id in coming.OrderBy(called => called.Start).Select(called => called.Id))
            {
                var change = await events.ChangeAsync(id, stored => FollowingAsync(program, stored, cancel), cancel);
                if (change is var (before, after))
                {
                    await announcer.AnnounceAmendmentAsync(before, after);
                }
            }
        }
    }

    /// <summary>Meters that have left go. An event that was called for all gains those that have joined.</summary>
    private async Task<EventRecord> FollowingAsync(ProgramRecord program, EventRecord stored, CancellationToken cancel)
    {
        if (stored.IsCancelled)
        {
            return stored;
        }

        var roster = await calls.RosterAsync(program, stored.Period(), stored.Id, cancel);
        var staying = stored.Targets.Where(target => roster.ContainsKey(target.MeterId!));
        var joining = roster
            .Where(entry => stored.CallsEnrolled && entry.Value.MayCall)
            .Select(entry => entry.Key)
            .Except(stored.Targets.MeterIds());
        EventTarget[] targets = [.. staying, .. joining.Select(id => new EventTarget(stored.Targets[0].Strategy, id))];
        if (targets.Length == 0)
        {
            return stored with { IsCancelled = true };
        }

        return targets.SequenceEqual(stored.Targets) ? stored : stored with { Targets = targets };
    }
}
