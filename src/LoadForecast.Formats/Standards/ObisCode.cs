using System.Text.RegularExpressions;

namespace LoadForecast.Formats.Standards;

/// <summary>An OBIS code, A-B:C.D.E, which says what a meter's values are.</summary>
/// <param name="Medium">A: 1 is electricity.</param>
/// <param name="Quantity">C: 1 is active import, and 2 active export.</param>
/// <param name="Processing">D: 5 is mean power, 8 a register, and 9, 10 and 29 energy in an interval.</param>
/// <param name="Tariff">E: 0 is all tariffs together.</param>
internal sealed partial record ObisCode(int Medium, int Quantity, int Processing, int Tariff)
{
    public bool IsElectricity => Medium == 1;

    public bool IsRegister => Processing == 8;

    public bool IsPower => Processing == 5;

    /// <summary>Null for anything but active energy or mean power, such as reactive energy or a maximum.</summary>
    public Direction? Flow =>
        (Quantity, Processing) switch
        {
            (1, 5 or 8 or 9 or 10 or 29) => Direction.Import,
            (2, 5 or 8 or 9 or 10 or 29) => Direction.Export,
            _ => null,
        };

    public static ObisCode? Parse(string text)
    {
        var match = Pattern().Match(text);
        int Group(int number) => int.Parse(match.Groups[number].ValueSpan);

        // The short form, C.D.E, is of electricity.
        var medium = match.Groups[1].Success ? Group(1) : 1;
        return match.Success ? new ObisCode(medium, Group(2), Group(3), Group(4)) : null;
    }

    [GeneratedRegex(@"^(?:([0-9]{1,2})-[0-9]{1,3}:)?([0-9]{1,3})\.([0-9]{1,3})\.([0-9]{1,3})")]
    private static partial Regex Pattern();
}
