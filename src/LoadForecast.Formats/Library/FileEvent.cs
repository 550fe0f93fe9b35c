using LoadForecast.Core;
using LoadForecast.Core.Series;

namespace LoadForecast.Formats;

/// <summary>A row of an events file: a demand-response event that was called on one meter or on one group.</summary>
/// <param name="Window">When it took place.</param>
/// <param name="Strategy">The kind of event.</param>
/// <param name="MeterId">Null if it was called on a group.</param>
/// <param name="Group">Null if it was called on a meter. The group <c>all</c> holds every meter.</param>
public sealed record FileEvent(EventWindow Window, string Strategy, string? MeterId, string? Group)
{
    internal bool AppliesTo(MeterData meter) =>
        MeterId is not null ? MeterId == meter.Id : Group == MeterInfo.AllGroup || Group == meter.Group;
}
