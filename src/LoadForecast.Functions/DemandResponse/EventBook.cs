using System.Runtime.CompilerServices;
using LoadForecast.Core.DemandResponse;
using LoadForecast.Core.Series;
using LoadForecast.Functions.Access;
using LoadForecast.Functions.Api;
using LoadForecast.Functions.Pipeline;
using LoadForecast.Storage.Context;
using LoadForecast.Storage.Meters;

namespace LoadForecast.Functions.DemandResponse;

/// <summary>A meter that an event calls, and with which strategy.</summary>
internal sealed record CalledMeter(PlacedMeter Meter, string Strategy)
{
    public string Id => Meter.Record.Id;
}

/// <summary>Events as a caller may see and change them. To a limited key, an event is the part of it that calls the key's own meters.</summary>
internal sealed class EventBook(
    EventStore events,
    PredictionStore predictions,
    Fleet fleet,
    VisibleMeters meters,
    Refits refits,
    TimeProvider clock
)
{
    /// <summary>The event that the route names; ends the request with a 404 if the caller sees none.</summary>
    public async Task<EventRecord> NamedAsync(ApiCall call) =>
        await VisibleAsync(
                call,
                await events.FindAsync(call.Id(), call.Cancel) is { } found ? [found] : [],
                call.Cancel
            )
            .FirstOrDefaultAsync(call.Cancel)
        ?? throw ApiException.NotFound("event");

    /// <summary>Those of some events that the caller sees, each with only the targets that it sees.</summary>
    public async IAsyncEnumerable<EventRecord> VisibleAsync(
        ApiCall call,
        IEnumerable<EventRecord> all,
        [EnumeratorCancellation] CancellationToken cancel
    )
    {
        var (asked, seen) = (new HashSet<string>(), new HashSet<string>());
        bool Sees(EventTarget target) =>
            target.MeterId is { } id
                ? seen.Contains(id)
                : target.Group == MeterInfo.AllGroup || call.Caller.SeesGroup(target.Group);
        foreach (var chunk in all.Chunk(200))
        {
            if (call.Caller.IsLimited)
            {
                var ids = chunk
                    .SelectMany(each => each.Targets)
                    .Select(target => target.MeterId)
                    .OfType<string>()
                    .Where(asked.Add)
                    .ToList();
                seen.UnionWith((await FindAsync(call, ids)).Select(meter => meter.Record.Id));
            }

            foreach (
                var each in chunk
                    .Select(each =>
                        call.Caller.IsLimited ? each with { Targets = [.. each.Targets.Where(Sees)] } : each
                    )
                    .Where(each => each.Targets.Length > 0)
            )
            {
                yield return each;
            }
        }
    }

    /// <summary>
    /// The meters that an event names, and those that were active in its groups when it started, in order of id; or
    /// only the one that the parameter <c>meterId</c> names.
    /// </summary>
    public async Task<List<CalledMeter>> CalledAsync(ApiCall call, EventRecord called)
    {
        if (new Period(called.Start, called.End).Hours > Period.MostHours)
        {
            throw ResponseLimits.Exceeded(
                $"Only an event of at most {Period.MostHours} hours can be predicted or settled."
            );
        }

        var byMeter = called
            .Targets.Where(target => target.MeterId is not null)
            .ToDictionary(target => target.MeterId!, target => target.Strategy);
        var byGroup = called
            .Targets.Where(target => target.MeterId is null)
            .ToDictionary(target => target.Group!, target => target.Strategy);
        string? StrategyOf(MeterInfo meter)
        {
            if (byMeter.TryGetValue(meter.Id, out var named))
            {
                return named;
            }

            if (!meter.IsActiveAt(called.Start))
            {
                return null;
            }

            var group = meter.AsOf(called.Start).Group ?? MeterInfo.AllGroup;
            return byGroup.GetValueOrDefault(group) ?? byGroup.GetValueOrDefault(MeterInfo.AllGroup);
        }

        var only = call.Text("meterId");
        List<CalledMeter> found =
        [
            .. from meter in only is null
                ? await GatherAsync(call, byMeter.Keys, byGroup.Keys, called.Start, [])
                : await FindAsync(call, [only])
            let strategy = StrategyOf(meter.Record.Info())
            where strategy is not null
            select new CalledMeter(meter, strategy),
        ];
        return only is null || found.Count > 0
            ? found
            : throw new ApiException(404, "meter-not-found", "The event calls no such meter.");
    }

    /// <summary>The visible meters among some ids, and active in some groups at an instant, in order of id.</summary>
    public async Task<List<PlacedMeter>> GatherAsync(
        ApiCall call,
        IEnumerable<string> ids,
        IEnumerable<string> groups,
        long time,
        HashSet<string> excluded
    )
    {
        var found = (await FindAsync(call, ids.Where(id => !excluded.Contains(id)))).ToDictionary(meter =>
            meter.Record.Id
        );
        await foreach (
            var meter in groups
                .ToAsyncEnumerable()
                .SelectMany(group => meters.MembersAtAsync(call, group, time))
                .Where(meter => !excluded.Contains(meter.Record.Id) && meter.Record.Info().IsActiveAt(time))
        )
        {
            if (found.TryAdd(meter.Record.Id, meter) && found.Count > ResponseLimits.Meters)
            {
                throw ResponseLimits.Exceeded(
                    $"That is more than {ResponseLimits.Meters:N0} meters. Take smaller groups, one at a time."
                );
            }
        }

        return [.. found.Values.OrderBy(meter => meter.Record.Id, StringComparer.Ordinal)];
    }

    /// <summary>Ends the request unless the caller sees a meter in each group, now or at an instant.</summary>
    public async Task RequireGroupsAsync(ApiCall call, IEnumerable<string> groups, long time)
    {
        foreach (var group in groups.Where(group => group != MeterInfo.AllGroup))
        {
            var members = meters.ListAsync(call, group, pageSize: 8).Concat(meters.MembersAtAsync(call, group, time));
            if (!await members.AnyAsync(call.Cancel))
            {
                throw new ApiException(404, "group-not-found", $"There is no meter in a group '{group}'.");
            }
        }
    }

    /// <summary>Stores an event, in place of any for the same time and targets.</summary>
    public async Task<EventRecord> CreateAsync(ApiCall call, Period period, EventTarget[] targets)
    {
        // A limited key's "all" is its own groups.
        targets =
        [
            .. targets
                .OrderBy(target => target.Group == MeterInfo.AllGroup)
                .SelectMany(target =>
                    target.Group == MeterInfo.AllGroup && call.Caller.Groups is { } own
                        ? own.Except([MeterInfo.AllGroup]).Select(group => target with { Group = group })
                        : [target]
                )
                .DistinctBy(target => (target.MeterId, target.Group)),
        ];
        var (ids, groups) = Whom(targets);
        if (ids.Except((await FindAsync(call, ids)).Select(meter => meter.Record.Id)).FirstOrDefault() is { } unknown)
        {
            throw new ApiException(404, "meter-not-found", $"There is no meter '{unknown}'.");
        }

        var created = EventRecord.Create(period.Start, period.End, targets, clock.GetUtcNow().UtcTicks);
        if (targets.Length == 0 || !created.FitsInRow())
        {
            throw targets.Length == 0
                ? ApiException.NotFound("group")
                : ResponseLimits.Exceeded(
                    "The event's ids and strategies are too long to store together. Call groups, or split it."
                );
        }

        created = created with
        {
            Id = (await events.CalendarAsync(call.Cancel)).Events.FirstOrDefault(created.Restates)?.Id ?? created.Id,
        };
        await events.MergeAsync([created], CancellationToken.None);
        await refits.OweAsync(groups, ids, CancellationToken.None);
        call.Created = created.Id;
        return created;
    }

    /// <param name="visible">The event as the caller sees it. The rest of it stays.</param>
    public async Task DeleteAsync(ApiCall call, EventRecord visible)
    {
        var (ids, groups) = Whom(visible.Targets);
        if (call.Caller.IsLimited && groups.Contains(MeterInfo.AllGroup))
        {
            throw new ApiException(
                403,
                "key-limited",
                "A key that is limited to groups cannot delete an event for the group 'all'."
            );
        }

        var withdrawn = visible.Targets.Select(target => (target.MeterId, target.Group)).ToHashSet();
        var isGone = await events.WithdrawAsync(
            visible.Id,
            target => withdrawn.Contains((target.MeterId, target.Group)),
            CancellationToken.None
        );
        await refits.OweAsync(groups, ids, CancellationToken.None);
        if (isGone)
        {
            await predictions.ForgetEventAsync(visible.Id, CancellationToken.None);
        }
    }

    private static (List<string> Ids, List<string> Groups) Whom(EventTarget[] targets) =>
        (
            [.. targets.Select(target => target.MeterId).OfType<string>()],
            [.. targets.Select(target => target.Group).OfType<string>()]
        );

    private async Task<List<PlacedMeter>> FindAsync(ApiCall call, IEnumerable<string> ids) =>
        (await fleet.FindAsync(ids, call.Cancel)).FindAll(meter => call.Caller.Sees(meter.Record.Info()));
}
