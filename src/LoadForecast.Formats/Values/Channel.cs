using NodaTime;

namespace LoadForecast.Formats.Values;

/// <summary>
/// What a file says on whether its values are a running total, weakest first. The numbers are stored.
/// </summary>
internal enum Accumulation
{
    PerInterval,

    /// <summary>The plain form, which is per interval unless the values leave no doubt.</summary>
    Plain,
    Unstated,
    Likely,
    Register,
}

/// <summary>One kind of value in a file, with what is needed to turn it into kWh at an instant.</summary>
/// <param name="Part">The tariff or circuit. Parts add up; values of one part replace each other.</param>
/// <param name="IsCircuit">The part adds to a whole as well, where a tariff is a share of it.</param>
/// <param name="SuspectKw">The mean power above which the unit is in doubt.</param>
/// <param name="Zone">The zone that the file itself names.</param>
/// <param name="Doubt">
/// What else could tell rows of one time apart; with it, values that conflict throughout are refused.
/// </param>
/// <param name="IsNetted">
/// Import or export after one was set against the other; used only where the metered value is missing.
/// </param>
internal sealed record Channel(
    Direction Direction,
    Unit Unit,
    string Part = "",
    bool IsCircuit = false,
    Accumulation Accumulation = Accumulation.PerInterval,
    Stamps Stamps = Stamps.Start,
    double SuspectKw = double.PositiveInfinity,
    DateTimeZone? Zone = null,
    string? Doubt = null,
    bool IsNetted = false
)
{
    /// <summary>No home draws this much on average, so a unit that was assumed is then in doubt.</summary>
    public const double MostKwOfHome = 100;
}
