using System.Runtime.CompilerServices;
using LoadForecast.Core.DemandResponse;
using LoadForecast.Core.Series;
using LoadForecast.Functions.Access;
using LoadForecast.Functions.Http;
using LoadForecast.Functions.Work;
using LoadForecast.Storage.Context;
using LoadForecast.Storage.Meters;

namespace LoadForecast.Functions.DemandResponse;

/// <summary>
/// Events as a caller may see and change them. To a limited key, an event is the part of it that calls the key's own
/// meters.
/// </summary>
internal sealed class EventBook(
    EventStore events,
    PredictionStore predictions,
    CalledMeters meters,
    FormerMembers formerMembers,
    MeterDirectory directory,
    ForecastQueue forecastQueue,
    TimeProvider clock
)
{
    /// <summary>The event that the route names; ends the request with a 404 if the caller sees none.</summary>
    public async Task<EventRecord> NamedAsync(ApiCall call) =>
        await FindAsync(call.Caller, call.Id(), call.Cancel) ?? throw ApiException.NotFound("event");

    public async Task<EventRecord?> FindAsync(Caller caller, string id, CancellationToken cancel)
    {
        EventRecord[] found = await events.FindAsync(id, cancel) is { } stored ? [stored] : [];
        return await VisibleAsync(caller, found.ToAsyncEnumerable(), cancel).FirstOrDefaultAsync(cancel);
    }

    /// <summary>Those of some events that the caller sees, each with only the targets that it sees.</summary>
    public IAsyncEnumerable<EventRecord> VisibleAsync(
        Caller caller,
        IAsyncEnumerable<EventRecord> all,
        CancellationToken cancel
    ) => caller.IsLimited ? OwnPartsAsync(caller, all, cancel) : all;

    /// <summary>Stores an event, in place of any for the same time and targets.</summary>
    public async Task<EventRecord> CreateAsync(ApiCall call, Period period, EventTarget[] stated)
    {
        EventTarget[] targets =
        [
            .. stated
                .OrderBy(target => target.Group == MeterInfo.AllGroup)
                .SelectMany(target => WithOwnGroupsForAll(call.Caller, target))
                .DistinctBy(Callee.Of),
        ];
        if (targets.Length == 0)
        {
            throw ApiException.NotFound("group");
        }

        var known = await meters.FindAsync(call.Caller, MeterIdsOf(targets), call.Cancel);
        if (MeterIdsOf(targets).Except(known.Select(meter => meter.Record.Id)).FirstOrDefault() is { } unknown)
        {
            throw new ApiException(404, "meter-not-found", $"There is no meter '{unknown}'.");
        }

        var created = EventRecord.Create(period.Start, period.End, targets, clock.GetUtcNow().UtcTicks);
        if (!created.FitsInRow())
        {
            throw new LimitExceededException(
                "The event's ids and strategies are too long to store together. Call groups, or split it."
            );
        }

        await RequireNoFormerMembersAsync(call, created);
        if (await events.FindRestatedAsync(created, call.Cancel) is { } restated)
        {
            created = created with { Id = restated.Id };
        }

        await events.MergeAsync([created], CancellationToken.None);
        await forecastQueue.EnqueueAsync(GroupsOf(targets), MeterIdsOf(targets), CancellationToken.None);
        call.Created = created.Id;
        return created;
    }

    /// <param name="visible">The event as the caller sees it. The rest of it stays.</param>
    public async Task DeleteAsync(ApiCall call, EventRecord visible)
    {
        var stored = await events.FindAsync(visible.Id, call.Cancel);
        if (
            call.Caller.IsLimited
            && GroupsOf(stored?.Targets ?? []).Any(group => IsAbove(call.Caller, group, visible.Start))
        )
        {
            throw ApiException.KeyLimited(
                "A key that is limited to groups cannot delete an event for the group 'all', or another above its own."
            );
        }

        await RequireNoFormerMembersAsync(call, visible);

        // Noted first, so that a file that is being read either sees the note or is undone by what follows.
        await directory.NoteErasureAsync(visible.CallNames(), clock.GetUtcNow().UtcTicks, CancellationToken.None);
        var withdrawn = visible.Targets.Select(Callee.Of).ToHashSet();
        var isGone = await events.WithdrawAsync(
            visible.Id,
            target => withdrawn.Contains(Callee.Of(target)),
            CancellationToken.None
        );
        await forecastQueue.EnqueueAsync(
            GroupsOf(visible.Targets),
            MeterIdsOf(visible.Targets),
            CancellationToken.None
        );
        if (isGone)
        {
            await predictions.ForgetEventAsync(visible.Id, CancellationToken.None);
        }
    }

    private static IEnumerable<string> MeterIdsOf(IEnumerable<EventTarget> targets) =>
        targets.Select(target => target.MeterId).OfType<string>();

    private static IEnumerable<string> GroupsOf(IEnumerable<EventTarget> targets) =>
        targets.Select(target => target.Group).OfType<string>();

    /// <summary>A limited key's <c>all</c> is its own groups.</summary>
    private static IEnumerable<EventTarget> WithOwnGroupsForAll(Caller caller, EventTarget target) =>
        target.Group == MeterInfo.AllGroup && caller.TopGroups() is { } own
            ? own.Except([MeterInfo.AllGroup]).Select(group => target with { Group = group })
            : [target];

    private static bool IsAbove(Caller limited, string group, long time) =>
        group == MeterInfo.AllGroup || (!limited.SeesGroup(group) && OwnGroupsBelow(limited, group, time).Any());

    private static IEnumerable<string> OwnGroupsBelow(Caller limited, string group, long time) =>
        limited.TopGroups()!.Where(own => limited.Network.Lineage(own, time).Contains(group));

    /// <summary>
    /// A call of a group above a key's own is shown as a call of those, so that no other group is named.
    /// </summary>
    private static IEnumerable<EventTarget> AsSeen(
        Caller limited,
        EventTarget target,
        long start,
        HashSet<string> seenMeters
    )
    {
        if (target.Group is not { } group)
        {
            return seenMeters.Contains(target.MeterId!) ? [target] : [];
        }

        return group == MeterInfo.AllGroup || limited.SeesGroup(group)
            ? [target]
            : OwnGroupsBelow(limited, group, start).Select(own => target with { Group = own });
    }

    private async Task RequireNoFormerMembersAsync(ApiCall call, EventRecord called)
    {
        if (await formerMembers.AreCalledByAsync(call.Caller, [called], call.Cancel))
        {
            throw ApiException.KeyLimited(FormerMembers.Objection);
        }
    }

    private async IAsyncEnumerable<EventRecord> OwnPartsAsync(
        Caller limited,
        IAsyncEnumerable<EventRecord> all,
        [EnumeratorCancellation] CancellationToken cancel
    )
    {
        var lookedUp = new HashSet<string>();
        var seenMeters = new HashSet<string>();
        await foreach (var chunk in all.Chunk(200))
        {
            var ids = MeterIdsOf(chunk.SelectMany(called => called.Targets)).Where(lookedUp.Add).ToList();
            seenMeters.UnionWith((await meters.FindAsync(limited, ids, cancel)).Select(meter => meter.Record.Id));
            foreach (var called in chunk)
            {
                var seen = called.Targets.SelectMany(target => AsSeen(limited, target, called.Start, seenMeters));
                if (seen.DistinctBy(Callee.Of).ToArray() is [_, ..] targets)
                {
                    yield return called with
                    {
                        Targets = targets,
                    };
                }
            }
        }
    }
}
