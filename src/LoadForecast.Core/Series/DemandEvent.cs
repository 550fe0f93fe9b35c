namespace LoadForecast.Core.Series;

/// <summary>A demand-response event called on one meter, or on one group.</summary>
/// <param name="Start">Included, in Unix seconds.</param>
/// <param name="End">Excluded, in Unix seconds.</param>
internal sealed record DemandEvent(long Start, long End, string Strategy, string? MeterId = null, string? Group = null)
{
    /// <summary>An event for a group calls the meters that were in it when the event started.</summary>
    public bool AppliesTo(MeterInfo meter) =>
        MeterId is not null ? MeterId == meter.Id : meter.AsOf(Start).IsIn(Group ?? MeterInfo.AllGroup);

    public bool Overlaps(long start, long end) => Start < end && start < End;
}
