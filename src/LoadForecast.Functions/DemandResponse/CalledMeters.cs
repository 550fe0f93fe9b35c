using LoadForecast.Core.Network.Tree;
using LoadForecast.Core.Series;
using LoadForecast.Functions.Access;
using LoadForecast.Functions.Http;
using LoadForecast.Storage.Context;
using LoadForecast.Storage.Meters;

namespace LoadForecast.Functions.DemandResponse;

/// <summary>A meter that an event calls, and with which strategy.</summary>
internal sealed record CalledMeter(PlacedMeter Meter, string Strategy)
{
    public string Id => Meter.Record.Id;

    public OptOut? OptOut { get; init; }
}

/// <summary>Turns the ids and groups that an event or a plan names into the meters that a caller sees.</summary>
internal sealed class CalledMeters(Fleet fleet, VisibleMeters meters)
{
    public async Task<List<PlacedMeter>> FindAsync(Caller caller, IEnumerable<string> ids, CancellationToken cancel) =>
        (await fleet.FindAsync(ids, cancel)).FindAll(meter => caller.Sees(meter.Record.Info()));

    /// <summary>With its opt-outs, the meters that an event names, and those that were active in its groups when it started.</summary>
    public IAsyncEnumerable<CalledMeter> OfEventAsync(Caller caller, EventRecord called, CancellationToken cancel)
    {
        var strategies = new Strategies(called, caller.Network);
        return GatherAsync(Within(caller, called), strategies.MeterIds, strategies.Groups, called.Start, cancel)
            .Select(strategies.For)
            .OfType<CalledMeter>();
    }

    /// <summary>Ends the request with a 404 unless the event calls the meter.</summary>
    public async Task<CalledMeter> OneOfEventAsync(ApiCall call, EventRecord called, string id) =>
        (await AmongEventAsync(call.Caller, called, [id], call.Cancel)).SingleOrDefault()
        ?? throw new ApiException(404, "meter-not-found", "The event calls no such meter.");

    /// <summary>Those of some meters that the event calls.</summary>
    public async Task<List<CalledMeter>> AmongEventAsync(
        Caller caller,
        EventRecord called,
        IEnumerable<string> ids,
        CancellationToken cancel
    )
    {
        var strategies = new Strategies(called, caller.Network);
        return [.. (await FindAsync(Within(caller, called), ids, cancel)).Select(strategies.For).OfType<CalledMeter>()];
    }

    /// <summary>Those of some meters that the event calls, or called before it was cancelled.</summary>
    public static IEnumerable<CalledMeter> Among(IEnumerable<PlacedMeter> some, EventRecord called, GroupTree tree) =>
        some.Select(new Strategies(called with { IsCancelled = false }, tree).For).OfType<CalledMeter>();

    /// <summary>The customers among some ids, and those active in some groups at an instant, each once.</summary>
    public IAsyncEnumerable<PlacedMeter> GatherAsync(
        Caller caller,
        IEnumerable<string> ids,
        IEnumerable<string> groups,
        long time,
        CancellationToken cancel
    )
    {
        async ValueTask<IEnumerable<PlacedMeter>> NamedAsync(string[] some, CancellationToken _) =>
            await FindAsync(caller, some, cancel);

        var named = ids.Order(StringComparer.Ordinal).Chunk(1000).ToAsyncEnumerable().SelectMany(NamedAsync);
        var members = groups
            .ToAsyncEnumerable()
            .SelectMany(group => meters.MembersAtAsync(caller, group, time, cancel))
            .Where(meter => meter.Record.Info().IsActiveAt(time));
        return named.Concat(members).Where(meter => !meter.Record.Info().IsHead).DistinctBy(meter => meter.Record.Id);
    }

    /// <summary>Ends the request unless the caller sees a meter in each group, now or at an instant.</summary>
    public async Task RequireGroupsAsync(ApiCall call, IEnumerable<string> groups, long time)
    {
        foreach (var group in groups.Where(group => group != MeterInfo.AllGroup))
        {
            var now = meters.ListAsync(call, group, pageSize: 8);
            var then = meters.MembersAtAsync(call.Caller, group, time, call.Cancel);
            if (!await now.Concat(then).AnyAsync(call.Cancel))
            {
                throw new ApiException(404, "group-not-found", $"There is no meter in a group '{group}'.");
            }
        }
    }

    /// <summary>A programme's caller sees all meters of its own events, also those whose enrolment has since ended.</summary>
    private static Caller Within(Caller caller, EventRecord called) =>
        caller.IsLimited && caller.SeesProgram(called.Program) ? caller.WithMeters(called.Targets.MeterIds()) : caller;

    /// <summary>A meter's own strategy comes first, and then that of the nearest of its groups. No group calls a meter
    /// that was first read after the event.</summary>
    private sealed class Strategies
    {
        private readonly Dictionary<string, string> _byMeter = [];
        private readonly Dictionary<string, string> _byGroup = [];
        private readonly GroupTree _tree;
        private readonly Dictionary<string, OptOut> _optOuts;
        private readonly long _start;
        private readonly long _end;

        public Strategies(EventRecord called, GroupTree tree)
        {
            _tree = tree;
            _start = called.Start;
            _end = called.End;
            _optOuts = (called.OptOuts ?? []).ToDictionary(left => left.MeterId);
            foreach (var target in called.IsCancelled ? [] : called.Targets)
            {
                var strategies = target.MeterId is null ? _byGroup : _byMeter;
                strategies[target.MeterId ?? target.Group!] = target.Strategy;
            }
        }

        public IEnumerable<string> MeterIds => _byMeter.Keys;

        public IEnumerable<string> Groups => _byGroup.Keys;

        public CalledMeter? For(PlacedMeter meter)
        {
            var info = meter.Record.Info();
            var strategy = _byMeter.GetValueOrDefault(info.Id)
                ?? (meter.Record.FirstStart() >= _end ? null : OfGroups(info));
            return strategy is null || info.IsHead
                ? null
                : new CalledMeter(meter, strategy) { OptOut = _optOuts.GetValueOrDefault(info.Id) };
        }

        private string? OfGroups(MeterInfo meter)
        {
            var groups = meter.IsActiveAt(_start) ? _tree.Lineage(GroupTree.GroupOf(meter.AsOf(_start)), _start) : [];
            return groups.Select(_byGroup.GetValueOrDefault).OfType<string>().FirstOrDefault();
        }
    }
}
