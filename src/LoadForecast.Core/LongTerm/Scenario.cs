namespace LoadForecast.Core;

/// <summary>Changes to a load, all of which hold from the origin on.</summary>
public sealed class Scenario
{
    internal const int MostUnits = 10_000_000;
    private const int MostPatterns = 5;

    /// <summary>Raises the present load by so many per cent, from -100 to 1,000.</summary>
    public double GrowthPct { get; init; }

    /// <summary>A new fixed load, in every hour.</summary>
    public double AddKw { get; init; }

    /// <summary>A day's mean that every year is given: on its coldest day if it is under 15, and otherwise on its hottest.</summary>
    public double? DesignTemperatureC { get; init; }

    /// <summary>More electric cars that charge at home.</summary>
    public int Cars { get; init; }

    /// <summary>The power of each car's charger; 7.2 by default.</summary>
    public double ChargerKw { get; init; } = 7.2;

    /// <summary>More heat pumps.</summary>
    public int HeatPumps { get; init; }

    /// <summary>The heat that each such home needs for a degree below 15.5 °C; 0.2 by default.</summary>
    public double HeatLossKwPerC { get; init; } = 0.2;

    /// <summary>The heat that each gives for a unit of electricity at 7 °C; 3 by default.</summary>
    public double HeatPumpCop { get; init; } = 3;

    /// <summary>More solar panels, by their peak power.</summary>
    public double SolarKw { get; init; }

    /// <summary>Up to five additions that are like meters of your own.</summary>
    public IReadOnlyList<ScenarioPattern> Patterns { get; init; } = [];

    /// <summary>The risk of an overload within the months up to which more is said to fit; 0.1 by default.</summary>
    public double RiskLevel { get; init; } = 0.1;

    /// <returns>Null if there is none.</returns>
    internal string? Problem()
    {
        (string Name, double? Value, double Least, double Most)[] limits =
        [
            ("growthPct", GrowthPct, -100, 1000),
            ("addKw", AddKw, -1e8, 1e8),
            ("designTemperatureC", DesignTemperatureC, -60, 50),
            ("cars", Cars, 0, MostUnits),
            ("chargerKw", ChargerKw, 1, 50),
            ("heatPumps", HeatPumps, 0, MostUnits),
            ("heatLossKwPerC", HeatLossKwPerC, 0.01, 1000),
            ("heatPumpCop", HeatPumpCop, 1, 7),
            ("solarKw", SolarKw, 0, MostUnits),
            ("riskLevel", RiskLevel, 0.01, 0.99),
            .. Patterns.Select(pattern => ("count", (double?)pattern.Count, 0.0, (double)MostUnits)),
        ];
        var broken = limits
            .Where(limit => limit.Value is { } value && !(value >= limit.Least && value <= limit.Most))
            .Select(limit =>
                FormattableString.Invariant($"'{limit.Name}' must be from {limit.Least} to {limit.Most}.")
            );
        return Patterns.Count > MostPatterns
            ? $"'patterns' may name up to {MostPatterns} meters."
            : broken.FirstOrDefault();
    }
}

/// <summary>So many more connections like one meter.</summary>
public sealed class ScenarioPattern
{
    /// <summary>The meter that they are like.</summary>
    public required string MeterId { get; init; }

    /// <summary>How many are added.</summary>
    public required int Count { get; init; }
}

/// <summary>A load with some changes, beside the case without them.</summary>
public sealed class ScenarioResult
{
    /// <summary>With the changes.</summary>
    public required Outlook Changed { get; init; }

    /// <summary>Without them, under the same weather and errors.</summary>
    public required Outlook Unchanged { get; init; }

    /// <summary>What still fits after the changes; null without a capacity.</summary>
    public ScenarioRoom? Room { get; init; }
}

/// <summary>How many more of each kind, taken alone, fit before the risk passes its level.</summary>
public sealed class ScenarioRoom
{
    /// <summary>More cars.</summary>
    public int? Cars { get; init; }

    /// <summary>More heat pumps; null without weather.</summary>
    public int? HeatPumps { get; init; }

    /// <summary>More kW of solar panels; null without sunshine or a place.</summary>
    public int? SolarKw { get; init; }
}
