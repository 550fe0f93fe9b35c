namespace LoadForecast.Core.Series;

/// <summary>
/// The value of a named input from an instant on, for one meter, one group, or with neither for every meter.
/// </summary>
/// <param name="Time">In Unix seconds.</param>
/// <param name="Value">NaN where it is not known from then on.</param>
internal readonly record struct InputRow(
    long Time,
    string Name,
    double Value,
    string? MeterId = null,
    string? Group = null
)
{
    /// <summary>The meter or the group that it is for.</summary>
    public InputTarget Target => new(MeterId, MeterId is null ? Group ?? MeterInfo.AllGroup : null);
}

/// <summary>A meter or a group, never both.</summary>
internal readonly record struct InputTarget(string? MeterId, string? Group)
{
    /// <summary>Those whose inputs apply to a meter, the nearest first.</summary>
    public static IEnumerable<InputTarget> Of(MeterInfo meter, IGroupLayout? groups)
    {
        var own = meter.Group ?? MeterInfo.AllGroup;
        var lineage = groups?.LineageOf(own) ?? [own, MeterInfo.AllGroup];
        return lineage
            .Distinct()
            .Select(group => new InputTarget(null, group))
            .Prepend(new InputTarget(meter.Id, null));
    }
}

/// <summary>Every series that is known ahead, such as a price or a production plan. Immutable.</summary>
internal sealed class Inputs(ILookup<InputTarget, InputSeries> series, IGroupLayout? groups)
{
    /// <summary>The input that marks the hours in which premises are shut.</summary>
    public const string Closed = "closed";

    /// <summary>A file has no more than this many, and a meter's models try no more.</summary>
    public const int MostNames = 20;

    /// <summary>The rows may come in any order; of two for one instant, name and target, the later one wins.</summary>
    public Inputs(IEnumerable<InputRow> rows, IGroupLayout? groups = null)
        : this(
            rows.GroupBy(row => (row.Target, row.Name))
                .ToLookup(same => same.Key.Target, same => new InputSeries(same.Key.Name, same)),
            groups
        ) { }

    /// <summary>
    /// A meter's inputs, in order of name. Where its own are not known, those of the nearest group stand in.
    /// </summary>
    public MeterInput[] For(MeterInfo meter) =>
        series.Count == 0
            ? []
            :
            [
                .. InputTarget
                    .Of(meter, groups)
                    .SelectMany(target => series[target])
                    .GroupBy(each => each.Name, (name, layers) => new MeterInput(name, [.. layers]))
                    .OrderBy(input => input.Name, StringComparer.Ordinal),
            ];
}

/// <summary>One input as a meter sees it.</summary>
/// <param name="Layers">The nearest target's first.</param>
internal sealed record MeterInput(string Name, InputSeries[] Layers)
{
    /// <summary>Its mean over the hour from an instant; NaN where it is not known.</summary>
    public double InHour(long start)
    {
        foreach (var layer in Layers)
        {
            if (layer.InHour(start) is var value and not double.NaN)
            {
                return value;
            }
        }

        return double.NaN;
    }
}
