using LoadForecast.Core.Series;

namespace LoadForecast.Storage.Context;

/// <summary>All events, indexed by whom they call.</summary>
internal sealed class EventCalendar
{
    private readonly ILookup<string?, DemandEvent> _byMeter;
    private readonly ILookup<string, DemandEvent> _byGroup;

    public EventCalendar(IReadOnlyList<EventRecord> events)
    {
        Events = events;
        var calls = events.SelectMany(each => each.Calls()).ToList();
        _byMeter = calls.Where(call => call.MeterId is not null).ToLookup(call => call.MeterId);
        _byGroup = calls.Where(call => call.MeterId is null).ToLookup(call => call.Group ?? MeterInfo.AllGroup);
    }

    /// <summary>In order of start.</summary>
    public IReadOnlyList<EventRecord> Events { get; }

    /// <summary>The events that call on a meter, itself or through a group, in order of start.</summary>
    public DemandEvent[] For(MeterInfo meter) =>
        [
            .. _byMeter[meter.Id]
                .Concat(meter.GroupsEver().Append(MeterInfo.AllGroup).Distinct().SelectMany(group => _byGroup[group]))
                .Where(call => call.AppliesTo(meter))
                .OrderBy(call => call.Start),
        ];
}
