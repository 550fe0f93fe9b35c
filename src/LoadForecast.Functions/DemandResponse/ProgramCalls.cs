using LoadForecast.Core.DemandResponse;
using LoadForecast.Core.DemandResponse.Programs;
using LoadForecast.Core.Network.Tree;
using LoadForecast.Functions.Access;
using LoadForecast.Functions.Http;
using LoadForecast.Storage.Context;
using LoadForecast.Storage.Meters;
using LoadForecast.Storage.Programs;

namespace LoadForecast.Functions.DemandResponse;

/// <summary>A meter that is enrolled and in service at the start of an event.</summary>
/// <param name="Calls">In the programme's other events of that season.</param>
/// <param name="MayCall">One more call keeps it within the programme's limits.</param>
internal sealed record RosterEntry(PlacedMeter Meter, int Calls, bool MayCall);

/// <summary>Whom a programme may call, and when.</summary>
internal sealed class ProgramCalls(ProgramStore programs, EnrolmentStore enrolments, Fleet fleet, LoadReader reader)
{
    public const string LimitReached = "limit-reached";

    /// <summary>Ends the request with a 404 if the caller sees no such programme.</summary>
    public async Task<ProgramRecord> RequireAsync(ApiCall call, string id) =>
        (call.Caller.SeesProgram(id) ? await programs.FindAsync(id, call.Cancel) : null)
        ?? throw ApiException.NotFound("program");

    /// <summary>The programme that a body names. A caller who is limited to one need not name it.</summary>
    public async Task<ProgramRecord?> StatedAsync(ApiCall call, string? stated)
    {
        var id = stated
            ?? call.Caller.Programs switch
            {
                null => null,
                [var only] => only,
                _ => throw ApiException.BadBody("A caller that is limited to programmes must name one in 'program'."),
            };
        if (id is not null && call.Caller.Audience == Audience.FleetOrGroups)
        {
            throw ApiException.KeyLimited(
                "A programme spans groups, so a key that is limited to groups cannot call it."
            );
        }

        return id is null ? null : await RequireAsync(call, CallRules.Name("program", id));
    }

    /// <returns>Null unless the event belongs to a programme that still exists.</returns>
    public async Task<ProgramRules?> RulesOfAsync(EventRecord called, CancellationToken cancel) =>
        called.Program is { } id ? (await programs.FindAsync(id, cancel))?.Rules : null;

    public static void RequireAllowed(ProgramRules rules, Period period)
    {
        if (rules.Objection(period) is { } objection)
        {
            throw new ApiException(422, "outside-program", objection);
        }
    }

    /// <param name="eventId">The event that is being changed, whose own calls do not count.</param>
    /// <returns>By meter id.</returns>
    public async Task<Dictionary<string, RosterEntry>> RosterAsync(
        ProgramRecord program,
        Period period,
        string? eventId,
        CancellationToken cancel
    )
    {
        var ids = await enrolments
            .ListAsync(program.Id, cancel)
            .Where(each => each.Covers(period.Start))
            .Select(each => each.MeterId)
            .ToListAsync(cancel);
        var meters = (await fleet.FindAsync(ids, cancel)).FindAll(meter =>
            meter.Record.Info() is { IsHead: false } customer && customer.IsActiveAt(period.Start)
        );
        var calendar = await reader.CalendarAsync(meters, cancel);
        RosterEntry EntryOf(PlacedMeter meter)
        {
            var starts = calendar
                .For(meter.Record.Info())
                .Where(other =>
                    other.Source?.Program == program.Id && other.Source.EventId != eventId && Period.Of(other) != period
                )
                .Select(other => other.Start)
                .ToList();
            return new(
                meter,
                program.Rules.CallsInSeason(starts, period.Start),
                program.Rules.MayCall(starts, period.Start)
            );
        }

        return meters.ToDictionary(meter => meter.Record.Id, EntryOf);
    }

    /// <summary>
    /// Turns an event's targets into meters of the programme. A meter that is named must be callable. Of a group, those
    /// are taken that are.
    /// </summary>
    public async Task<EventTarget[]> TargetsAsync(
        ApiCall call,
        ProgramRecord program,
        Period period,
        EventTarget[] stated,
        string? eventId
    )
    {
        RequireAllowed(program.Rules, period);
        var roster = await RosterAsync(program, period, eventId, call.Cancel);
        var named = Array.FindAll(stated, target => target.MeterId is not null);
        foreach (var id in named.Select(target => target.MeterId!))
        {
            var entry = roster.GetValueOrDefault(id)
                ?? throw new ApiException(
                    422,
                    "not-enrolled",
                    $"Meter '{id}' is not enrolled and in service at the event's start."
                );
            if (!entry.MayCall)
            {
                throw new ApiException(
                    422,
                    LimitReached,
                    $"Meter '{id}' has had the most calls that the programme allows in a week or a season."
                );
            }
        }

        var byGroup = stated.Except(named).ToDictionary(target => target.Group!, target => target.Strategy);
        var members =
            from entry in roster.Values
            where entry.MayCall
            let meter = entry.Meter.Record.Info().AsOf(period.Start)
            from ancestor in call.Caller.Network.Lineage(GroupTree.GroupOf(meter), period.Start)
            where byGroup.ContainsKey(ancestor)
            select new EventTarget(byGroup[ancestor], meter.Id);
        EventTarget[] targets =
        [
            .. named
                .Concat(members)
                .DistinctBy(target => target.MeterId)
                .OrderBy(target => target.MeterId, StringComparer.Ordinal),
        ];
        return targets.Length > 0 ? targets : throw NobodyToCall(roster);
    }

    private static ApiException NobodyToCall(Dictionary<string, RosterEntry> roster) =>
        roster.Values.All(entry => entry.MayCall)
            ? new(422, "not-enrolled", "None of those meters is enrolled and in service at the event's start.")
            : new(
                422,
                LimitReached,
                "Those meters have had the most calls that the programme allows in a week or a season."
            );
}
