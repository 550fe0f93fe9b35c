using System.Runtime.CompilerServices;

namespace LoadForecast.Formats;

/// <summary>A unit of energy in an interval, or of mean power over it.</summary>
public enum Unit
{
    /// <summary>kWh in the interval.</summary>
    KilowattHour = 0,

    /// <summary>Wh in the interval.</summary>
    WattHour = 1,

    /// <summary>MWh in the interval.</summary>
    MegawattHour = 2,

    /// <summary>The mean kW over the interval.</summary>
    Kilowatt = 3,

    /// <summary>The mean W over the interval.</summary>
    Watt = 4,

    /// <summary>The mean MW over the interval.</summary>
    Megawatt = 5,
}

internal static class Units
{
    /// <summary>The unit with that symbol, in any case.</summary>
    public static Unit? Find(string symbol) =>
        symbol.ToLowerInvariant() switch
        {
            "kwh" => Unit.KilowattHour,
            "wh" => Unit.WattHour,
            "mwh" => Unit.MegawattHour,
            "kw" => Unit.Kilowatt,
            "w" => Unit.Watt,
            "mw" => Unit.Megawatt,
            _ => null,
        };

    public static string Symbol(this Unit unit) =>
        unit switch
        {
            Unit.KilowattHour => "kWh",
            Unit.WattHour => "Wh",
            Unit.MegawattHour => "MWh",
            Unit.Kilowatt => "kW",
            Unit.Watt => "W",
            _ => "MW",
        };

    public static bool IsPower(this Unit unit) => unit is Unit.Kilowatt or Unit.Watt or Unit.Megawatt;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double ToKwh(this Unit unit, double value, int seconds) =>
        unit switch
        {
            Unit.KilowattHour => value,
            Unit.WattHour => value / 1000,
            Unit.MegawattHour => value * 1000,
            Unit.Kilowatt => value * (seconds / 3600.0),
            Unit.Watt => value * (seconds / 3600.0) / 1000,
            _ => value * (seconds / 3600.0) * 1000,
        };
}
