using System.Text.Json.Serialization;

namespace LoadForecast.Core.Series;

/// <summary>A meter's part in an event. The names are stored.</summary>
internal enum Participation
{
    Called,

    /// <summary>It opted out, or the event was cancelled, after the start. Its day is no baseline day.</summary>
    LeftLate,

    /// <summary>The same before the start.</summary>
    NotCalled,
}

/// <summary>Which stored event a call belongs to.</summary>
/// <param name="Created">Orders events by when they were first stated.</param>
internal sealed record CallSource(string EventId, long Created, string? Program, Participation Participation);

/// <summary>A demand-response event called on one meter, or on one group.</summary>
/// <param name="Start">Included, in Unix seconds.</param>
/// <param name="End">Excluded, in Unix seconds.</param>
internal sealed record DemandEvent(long Start, long End, string Strategy, string? MeterId = null, string? Group = null)
{
    /// <summary>Null for an event that the service has not stored.</summary>
    [JsonIgnore]
    public CallSource? Source { get; init; }

    /// <summary>An event for a group calls the meters that were in it when the event started. None calls a head meter.</summary>
    public bool AppliesTo(MeterInfo meter) =>
        !meter.IsHead
        && (MeterId is not null ? MeterId == meter.Id : meter.AsOf(Start).IsIn(Group ?? MeterInfo.AllGroup));

    /// <summary>Its time with the preheating and the rebound, which are no ordinary load either.</summary>
    public (long Start, long End) WithMargins() => (Start - EventHour.MarginSeconds, End + EventHour.MarginSeconds);

    public bool IsStanding() => Source?.Participation is null or Participation.Called;

    public bool Overlaps(long start, long end) => Start < end && start < End;
}
