using LoadForecast.Core.Series;
using LoadForecast.Functions.Access;
using LoadForecast.Functions.Http;
using LoadForecast.Functions.Work;
using LoadForecast.Storage.Context;
using LoadForecast.Storage.Meters;

namespace LoadForecast.Functions.DemandResponse;

/// <summary>Creates, amends and deletes events, as far as a caller may.</summary>
internal sealed class EventBook(
    EventStore events,
    PredictionStore predictions,
    CalledMeters meters,
    ProgramCalls programs,
    FormerMembers formerMembers,
    MeterDirectory directory,
    LoadReader reader,
    EventAnnouncer announcer,
    TimeProvider clock
)
{
    /// <summary>How far back "now" may lie in a request.</summary>
    private const int GraceSeconds = 300;

    public static Note WindowOver { get; } =
        new("window-over", "The time is already over, so nobody can act on this. It can only be settled.");

    /// <summary>Stores an event, in place of any for the same time, programme and targets.</summary>
    public async Task<EventRecord> CreateAsync(ApiCall call, Wire.NewEvent body)
    {
        var stated = await CheckedAsync(call, body, eventId: null);
        RequireNoHindsight(call, stated.Start);
        if (body.PlannedAt is { } plannedAt)
        {
            await RequireCurrentPlanAsync(call, stated, plannedAt);
        }

        var created = await events.StateAsync(stated, CancellationToken.None);
        var isNew = created.Created is null;
        await announcer.AnnounceAsync(
            isNew ? NotificationTypes.EventCreated : NotificationTypes.EventAmended,
            created,
            created.Targets
        );
        call.Created = created.Id;
        return created;
    }

    /// <param name="visible">The event as the caller sees it, which must be all of it.</param>
    public async Task AmendAsync(ApiCall call, EventRecord visible, Wire.EventAmendment body)
    {
        async Task<EventRecord> AmendedAsync(EventRecord stored)
        {
            RequireWhole(call.Caller, visible, stored);
            await RequireNoFormerMembersAsync(call, stored);
            var amended = await WithChangesAsync(call, stored, body);
            RequireNoHindsight(call, FirstChangedTime(stored, amended));

            var isSame =
                (amended.Period(), amended.IsCancelled) == (stored.Period(), stored.IsCancelled)
                && amended.Targets.SequenceEqual(stored.Targets);
            return isSame ? stored : amended with { Stamp = Math.Max(stored.Stamp + 1, clock.GetUtcNow().UtcTicks) };
        }

        var (before, after) = await events.ChangeAsync(visible.Id, AmendedAsync, CancellationToken.None)
            ?? throw ApiException.NotFound("event");
        if (after.Start != before.Start)
        {
            await predictions.ForgetEventAsync(after.Id, CancellationToken.None);
        }

        await announcer.AnnounceAmendmentAsync(before, after);
    }

    /// <summary>A household can leave an event until it ends. An operator can also record that later.</summary>
    public async Task OptOutAsync(ApiCall call, EventRecord visible, List<string> meterIds)
    {
        var now = call.ReceivedAt.ToUnixTimeSeconds();
        if (call.Caller.Audience == Audience.Households && now >= visible.End)
        {
            throw new ApiException(
                409,
                "event-ended",
                "The event has ended. Only an operator can now record an opt-out."
            );
        }

        var leaving = await meters.AmongEventAsync(call.Caller, visible, meterIds, call.Cancel);
        if (meterIds.Except(leaving.Select(meter => meter.Id)).FirstOrDefault() is { } uncalled)
        {
            throw new ApiException(404, "meter-not-found", $"The event calls no meter '{uncalled}'.");
        }

        Task<EventRecord> WithOptOuts(EventRecord stored)
        {
            var earlier = stored.OptOuts ?? [];
            var added = leaving
                .ExceptBy(earlier.Select(left => left.MeterId), meter => meter.Id)
                .Select(meter => new OptOut(meter.Id, meter.Strategy, now));
            OptOut[] all = [.. earlier, .. added];
            return Task.FromResult(all.Length == earlier.Length ? stored : Fitting(stored with { OptOuts = all }));
        }

        var (before, after) = await events.ChangeAsync(visible.Id, WithOptOuts, CancellationToken.None)
            ?? throw ApiException.NotFound("event");
        if (after.Revision > before.Revision)
        {
            await announcer.AnnounceAsync(
                NotificationTypes.EventOptOut,
                after,
                leaving.ConvertAll(meter => new EventTarget(meter.Strategy, meter.Id))
            );
        }
    }

    /// <param name="visible">The event as the caller sees it. The rest of it stays.</param>
    public async Task DeleteAsync(ApiCall call, EventRecord visible)
    {
        var stored = await events.FindAsync(visible.Id, call.Cancel) ?? visible;
        RequireNoHindsight(call, stored.Start);
        RequireNoGroupAbove(call.Caller, stored);
        await RequireNoFormerMembersAsync(call, visible);

        // Noted first, so that a file that is being read either sees the note or is undone by what follows.
        await directory.NoteErasureAsync(visible.CallNames(), clock.GetUtcNow().UtcTicks, CancellationToken.None);

        var withdrawn = visible.Targets.Select(Callee.Of).ToHashSet();
        var isGone = await events.WithdrawAsync(
            visible.Id,
            target => withdrawn.Contains(Callee.Of(target)),
            CancellationToken.None
        );
        await announcer.AnnounceAsync(
            isGone ? NotificationTypes.EventCancelled : NotificationTypes.EventAmended,
            stored,
            visible.Targets
        );
        if (isGone)
        {
            await predictions.ForgetEventAsync(visible.Id, CancellationToken.None);
        }
    }

    private static EventRecord Fitting(EventRecord called) =>
        called.FitsInRow()
            ? called
            : throw new LimitExceededException(
                "The event's ids and strategies are too long to store together. Call groups, or split it."
            );

    /// <summary>An aggregator is paid by its events, so it may not choose them once the load is known.</summary>
    private static void RequireNoHindsight(ApiCall call, long changedFrom)
    {
        if (
            call.Caller.Audience == Audience.Programs
            && changedFrom < call.ReceivedAt.ToUnixTimeSeconds() - GraceSeconds
        )
        {
            throw ApiException.KeyLimited(
                "A caller that is limited to programmes cannot change what was called in the past."
            );
        }
    }

    private static long FirstChangedTime(EventRecord stored, EventRecord amended)
    {
        var changesOnlyEnd =
            (amended.Start, amended.IsCancelled) == (stored.Start, stored.IsCancelled)
            && amended.Targets.SequenceEqual(stored.Targets);
        return changesOnlyEnd ? Math.Min(stored.End, amended.End) : Math.Min(stored.Start, amended.Start);
    }

    /// <summary>A limited key's <c>all</c> is its own groups.</summary>
    private static IEnumerable<EventTarget> WithOwnGroupsForAll(Caller caller, EventTarget target) =>
        target.Group == MeterInfo.AllGroup && caller.TopGroups() is { } own
            ? own.Except([MeterInfo.AllGroup]).Select(group => target with { Group = group })
            : [target];

    private static void RequireNoGroupAbove(Caller caller, EventRecord stored)
    {
        bool IsAbove(string group) =>
            group == MeterInfo.AllGroup
            || (!caller.SeesGroup(group) && VisibleEvents.OwnGroupsBelow(caller, group, stored.Start).Any());

        if (caller.IsLimited && stored.Targets.Groups().Any(IsAbove))
        {
            throw ApiException.KeyLimited(
                "A key that is limited to groups cannot change an event for the group 'all', or another above its own."
            );
        }
    }

    private static void RequireWhole(Caller caller, EventRecord visible, EventRecord stored)
    {
        RequireNoGroupAbove(caller, stored);
        if (
            caller.Audience == Audience.FleetOrGroups
            && (stored.Program is not null || !stored.Targets.SequenceEqual(visible.Targets))
        )
        {
            throw ApiException.KeyLimited(
                "A key that is limited to groups can amend only an event that is all its own, and of no programme."
            );
        }
    }

    /// <summary>Cancelling an event or cutting it short calls nobody anew, and so is always allowed.</summary>
    private async Task<EventRecord> WithChangesAsync(ApiCall call, EventRecord stored, Wire.EventAmendment body)
    {
        var isCancelled = body.Cancelled ?? stored.IsCancelled;
        if (body == new Wire.EventAmendment { Cancelled = body.Cancelled } && isCancelled)
        {
            return stored with { IsCancelled = true };
        }

        var restated = body.AppliedTo(stored);
        var period = restated.CheckedPeriod();
        var changesOnlyTime = body == new Wire.EventAmendment { Start = body.Start, End = body.End };
        if (changesOnlyTime && period.Start >= stored.Start && period.End <= stored.End)
        {
            return stored with { Start = period.Start, End = period.End };
        }

        var stated = await CheckedAsync(call, restated, stored.Id);
        return Fitting(
            stored with
            {
                Start = stated.Start,
                End = stated.End,
                Targets = stated.Targets,
                CallsEnrolled = stated.CallsEnrolled,
                IsCancelled = isCancelled,
            }
        );
    }

    /// <summary>The event that a body states, if the caller and its programme allow it.</summary>
    private async Task<EventRecord> CheckedAsync(ApiCall call, Wire.NewEvent body, string? eventId)
    {
        var period = body.CheckedPeriod();
        var program = await programs.StatedAsync(call, body.Program);
        var strategy = body.CheckedStrategy(program?.Rules.Strategy ?? CallRules.DefaultStrategy);
        var stated = (body with { Program = program?.Id }).CheckedTargets(strategy);
        await meters.RequireGroupsAsync(call, stated.Groups(), period.Start);

        var stamp = clock.GetUtcNow().UtcTicks;
        if (program is null)
        {
            var called = Fitting(
                EventRecord.Create(period.Start, period.End, await OwnTargetsAsync(call, stated), stamp)
            );
            await RequireNoFormerMembersAsync(call, called);
            return called;
        }

        EventTarget[] everyone = [new(strategy, Group: MeterInfo.AllGroup)];
        var targets = await programs.TargetsAsync(
            call,
            program,
            period,
            stated.Length > 0 ? stated : everyone,
            eventId
        );
        return Fitting(
            EventRecord.Create(period.Start, period.End, targets, stamp).WithRandomId() with
            {
                Program = program.Id,
                CallsEnrolled = stated.Length == 0,
            }
        );
    }

    private async Task<EventTarget[]> OwnTargetsAsync(ApiCall call, EventTarget[] stated)
    {
        EventTarget[] targets =
        [
            .. stated
                .OrderBy(target => target.Group == MeterInfo.AllGroup)
                .SelectMany(target => WithOwnGroupsForAll(call.Caller, target))
                .DistinctBy(Callee.Of),
        ];
        var ids = targets.MeterIds().ToList();
        var known = await meters.FindAsync(call.Caller, ids, call.Cancel);
        if (ids.Except(known.Select(meter => meter.Record.Id)).FirstOrDefault() is { } unknown)
        {
            throw new ApiException(404, "meter-not-found", $"There is no meter '{unknown}'.");
        }

        return targets.Length > 0 ? targets : throw ApiException.NotFound("group");
    }

    /// <summary>A plan leaves out meters that are already called, so any other call at its time has come since.</summary>
    private async Task RequireCurrentPlanAsync(ApiCall call, EventRecord planned, DateTimeOffset plannedAt)
    {
        if (plannedAt < ApiJson.Time(planned.End) && ApiJson.Time(planned.End) <= call.ReceivedAt)
        {
            throw new ApiException(409, "plan-expired", "The plan's time has passed since it was made. Plan again.");
        }

        var chosen = await meters.FindAsync(Caller.Owner, planned.Targets.MeterIds(), call.Cancel);
        var calendar = await reader.CalendarAsync(chosen, call.Cancel);
        var rivals = chosen
            .SelectMany(meter => calendar.For(meter.Record.Info()))
            .Where(other => other.Overlaps(planned.Start, planned.End));
        var ids = rivals.Select(other => other.Source!.EventId).Distinct();
        if (await events.FindAsync(ids, call.Cancel).AnyAsync(other => !planned.Restates(other), call.Cancel))
        {
            throw new ApiException(
                409,
                "plan-outdated",
                "Some of the plan's meters have been called for that time since it was made. Plan again."
            );
        }
    }

    private async Task RequireNoFormerMembersAsync(ApiCall call, EventRecord called)
    {
        if (await formerMembers.AreCalledByAsync(call.Caller, [called], call.Cancel))
        {
            throw ApiException.KeyLimited(FormerMembers.Objection);
        }
    }
}
