using System.Runtime.CompilerServices;
using LoadForecast.Core.DemandResponse;
using LoadForecast.Core.Series;
using LoadForecast.Functions.Access;
using LoadForecast.Functions.Http;
using LoadForecast.Storage.Context;

namespace LoadForecast.Functions.DemandResponse;

/// <summary>
/// Events as a caller may see them. To one that is limited to groups or meters, an event is the part of it that calls
/// its own meters. One that is limited to programmes sees their events whole.
/// </summary>
internal sealed class VisibleEvents(EventStore events, CalledMeters meters, LoadReader reader)
{
    /// <summary>The event that the route names; ends the request with a 404 if the caller sees none.</summary>
    public async Task<EventRecord> NamedAsync(ApiCall call) =>
        await FindAsync(call.Caller, call.Id(), call.Cancel) ?? throw ApiException.NotFound("event");

    public async Task<EventRecord?> FindAsync(Caller caller, string id, CancellationToken cancel) =>
        await AmongAsync(caller, events.FindAsync([id], cancel), cancel).FirstOrDefaultAsync(cancel);

    /// <summary>The events that overlap a span and pass the request's filters, latest first.</summary>
    /// <param name="after">The last event already seen.</param>
    public async Task<IAsyncEnumerable<EventRecord>> ListAsync(ApiCall call, Period span, string? after)
    {
        var caller = call.Caller;
        var program = ResponseRoutes.OfProgram.In(call);
        var found = (await CandidatesAsync(call, span, program, after)).Where(called =>
            (program is null || called.Program == program)
            && (after is null || string.CompareOrdinal(called.Id, after) < 0)
        );
        if (ResponseRoutes.OfGroup.In(call) is { } group and not MeterInfo.AllGroup)
        {
            // They are the events that a key for that group would see.
            var ofGroup = new Caller(caller.KeyId, [], [group]) { Network = caller.Network };
            var ids = caller.SeesGroup(group)
                ? AmongAsync(ofGroup, found, call.Cancel).Select(called => called.Id)
                : AsyncEnumerable.Empty<string>();
            found = ids.SelectMany(id => events.FindAsync([id], call.Cancel));
        }

        return AmongAsync(caller, found, call.Cancel);
    }

    /// <summary>Those of a limited caller's groups that lay below a group at an instant.</summary>
    public static IEnumerable<string> OwnGroupsBelow(Caller limited, string group, long time) =>
        limited.TopGroups()!.Where(own => limited.Network.Lineage(own, time).Contains(group));

    /// <summary>A call of a group above a key's own is shown as a call of those, so that no other group is named.</summary>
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

    private static EventRecord PartOf(
        EventRecord called,
        IEnumerable<EventTarget> targets,
        Func<string, bool> seesMeter
    ) =>
        called with
        {
            Targets = [.. targets],
            OptOuts = called.OptOuts?.Where(left => seesMeter(left.MeterId)).ToArray(),
        };

    /// <summary>A meter's or a programme's events are found through the index, and not by looking through all.</summary>
    private async Task<IAsyncEnumerable<EventRecord>> CandidatesAsync(
        ApiCall call,
        Period span,
        string? program,
        string? after
    )
    {
        var caller = call.Caller;
        var meterId = ResponseRoutes.OfMeter.In(call);
        if (meterId is not null || caller.Audience == Audience.Households)
        {
            var own = await meters.FindAsync(caller, meterId is null ? caller.Meters! : [meterId], call.Cancel);
            var calendar = await reader.CalendarAsync(own, call.Cancel);
            var calls = own.SelectMany(meter => calendar.AllFor(meter.Record.Info()))
                .Where(each => each.Overlaps(span.Start, span.End));
            return events.FindAsync(
                calls.Select(each => each.Source!.EventId).Distinct().OrderDescending(StringComparer.Ordinal),
                call.Cancel
            );
        }

        if ((program is null ? caller.Programs : [program]) is { } programs)
        {
            var lists = await Task.WhenAll(programs.Select(each => events.OfProgramAsync(each, span, call.Cancel)));
            return lists
                .SelectMany(list => list)
                .OrderByDescending(called => called.Id, StringComparer.Ordinal)
                .ToAsyncEnumerable();
        }

        return events.ListAsync(span.Start, span.End, after, call.Cancel);
    }

    private IAsyncEnumerable<EventRecord> AmongAsync(
        Caller caller,
        IAsyncEnumerable<EventRecord> all,
        CancellationToken cancel
    ) =>
        caller.Audience switch
        {
            Audience.Fleet => all,
            Audience.Programs => all.Where(called => caller.SeesProgram(called.Program)),
            Audience.Households => HouseholdsPartsAsync(caller, all, cancel),
            _ => GroupsPartsAsync(caller, all, cancel),
        };

    private async IAsyncEnumerable<EventRecord> HouseholdsPartsAsync(
        Caller household,
        IAsyncEnumerable<EventRecord> all,
        [EnumeratorCancellation] CancellationToken cancel
    )
    {
        var own = await meters.FindAsync(household, household.Meters!, cancel);
        await foreach (var called in all)
        {
            var targets = CalledMeters
                .Among(own, called, household.Network)
                .Select(meter => new EventTarget(meter.Strategy, meter.Id));
            if (PartOf(called, targets, household.Meters!.Contains) is { Targets.Length: > 0 } part)
            {
                yield return part;
            }
        }
    }

    private async IAsyncEnumerable<EventRecord> GroupsPartsAsync(
        Caller limited,
        IAsyncEnumerable<EventRecord> all,
        [EnumeratorCancellation] CancellationToken cancel
    )
    {
        var lookedUp = new HashSet<string>();
        var seenMeters = new HashSet<string>();
        await foreach (var chunk in all.Chunk(200))
        {
            var named = chunk.SelectMany(called =>
                called.Targets.MeterIds().Concat((called.OptOuts ?? []).Select(left => left.MeterId))
            );
            var found = await meters.FindAsync(limited, [.. named.Where(lookedUp.Add)], cancel);
            seenMeters.UnionWith(found.Select(meter => meter.Record.Id));
            foreach (var called in chunk)
            {
                var seen = called.Targets.SelectMany(target => AsSeen(limited, target, called.Start, seenMeters));
                if (PartOf(called, seen.DistinctBy(Callee.Of), seenMeters.Contains) is { Targets.Length: > 0 } part)
                {
                    yield return part;
                }
            }
        }
    }
}
