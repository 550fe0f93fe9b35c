namespace LoadForecast.Core.Series;

/// <summary>
/// An operator's change to the forecast import of a meter or a group: load × factor + kW. A factor of 0 sets it.
/// </summary>
/// <param name="Start">Included, in Unix seconds.</param>
/// <param name="End">Excluded, in Unix seconds.</param>
internal sealed record Override(long Start, long End, double Factor, double AddKw)
{
    /// <summary>From the one amount that an operator states.</summary>
    public static Override Of(long start, long end, double? kw, double? addKw, double? factor) =>
        kw is { } set ? new(start, end, Factor: 0, set) : new(start, end, factor ?? 1, addKw ?? 0);

    /// <summary>The share of the hour from an instant that it covers.</summary>
    public double CoverOf(long hourStart) =>
        Math.Max(0, Math.Min(End, hourStart + UnixTime.Hour) - Math.Max(Start, hourStart)) / (double)UnixTime.Hour;
}

/// <summary>The overrides of a fleet, each meter's and group's in the order in which they were made.</summary>
internal sealed class Overrides(IEnumerable<(string? MeterId, string? Group, Override Change)> inOrder)
{
    private readonly ILookup<(string? MeterId, string? Group), Override> _byTarget = inOrder.ToLookup(
        each => (each.MeterId, each.Group),
        each => each.Change
    );

    public static Overrides None { get; } = new([]);

    public Override[] OfMeter(string id) => [.. _byTarget[(id, null)]];

    public Override[] OfGroup(string id) => [.. _byTarget[(null, id)]];
}
