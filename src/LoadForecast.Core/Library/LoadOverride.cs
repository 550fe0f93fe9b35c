using LoadForecast.Core.Series;

namespace LoadForecast.Core;

/// <summary>
/// A change to the forecast import of a meter or a group, by one of <see cref="Kw"/>, <see cref="AddKw"/> and
/// <see cref="Factor"/>. It flows up to the totals.
/// </summary>
public sealed class LoadOverride
{
    private const int MostDays = 366;
    private const double MostKw = 1e8;
    private const double MostFactor = 100;

    /// <summary>The meter, unless it is for a group.</summary>
    public string? MeterId { get; init; }

    /// <summary>The group, unless it is for a meter.</summary>
    public string? Group { get; init; }

    /// <summary>Included.</summary>
    public required DateTimeOffset Start { get; init; }

    /// <summary>Excluded.</summary>
    public required DateTimeOffset End { get; init; }

    /// <summary>Sets the load, with no uncertainty.</summary>
    public double? Kw { get; init; }

    /// <summary>Adds to the load, or with a negative value takes from it.</summary>
    public double? AddKw { get; init; }

    /// <summary>Multiplies the load.</summary>
    public double? Factor { get; init; }

    /// <param name="inOrder">A later one acts on what the earlier ones have left.</param>
    internal static Overrides All(IEnumerable<LoadOverride> inOrder) =>
        new(inOrder.Select(each => (each.MeterId, each.Group, each.Change())));

    /// <returns>Null if there is none.</returns>
    internal string? Problem() =>
        this switch
        {
            _ when (MeterId is null) == (Group is null) => "An override needs 'meterId' or 'group', and not both.",
            _ when ((double?[])[Kw, AddKw, Factor]).Count(amount => amount is not null) != 1 =>
                "An override needs one of 'kw', 'addKw' and 'factor', and no more.",
            { Kw: not (null or (>= 0 and <= MostKw)) } => $"'kw' must be from 0 to {MostKw:N0}.",
            { AddKw: not (null or (>= -MostKw and <= MostKw)) } => $"'addKw' must be from -{MostKw:N0} to {MostKw:N0}.",
            { Factor: not (null or (>= 0 and <= MostFactor)) } => $"'factor' must be from 0 to {MostFactor}.",
            _ when End <= Start || (End - Start).TotalDays > MostDays =>
                $"'end' must be after 'start', by at most {MostDays} days.",
            _ => null,
        };

    private Override Change() => Override.Of(Start.ToUnixTimeSeconds(), End.ToUnixTimeSeconds(), Kw, AddKw, Factor);
}
