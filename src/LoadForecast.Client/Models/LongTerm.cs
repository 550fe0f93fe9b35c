namespace LoadForecast.Client;

/// <summary>The months ahead of a meter or a group.</summary>
/// <example>
/// {"id": "north", "origin": "2026-07-01T17:00:00Z", "notes": [], "seasons": [], "months": [{"start": "2026-07-01T00:00:00Z",
/// "end": "2026-08-01T00:00:00Z", "meanKwh": 9100, "p10Kwh": 8600, "p50Kwh": 9080, "p90Kwh": 9700, "readKwh": 190,
/// "peakKw": {"p10": 34, "p50": 38, "p90": 44}, "capacityKw": 45, "probability": 0.07}]}
/// </example>
public sealed record LongTermForecast
{
    /// <summary>The meter's or the group's id.</summary>
    public required string Id { get; init; }

    /// <summary>The first instant that it did not know.</summary>
    public required DateTimeOffset Origin { get; init; }

    /// <summary>Local calendar months, from the one that holds the origin.</summary>
    public required IReadOnlyList<LongTermMonth> Months { get; init; }

    /// <summary>Those that end within the months.</summary>
    public required IReadOnlyList<LongTermSeason> Seasons { get; init; }

    /// <summary>What was assumed.</summary>
    public required IReadOnlyList<Note> Notes { get; init; }
}

/// <summary>One month's energy and peak.</summary>
public sealed record LongTermMonth
{
    /// <summary>Local midnight on its first day.</summary>
    public required DateTimeOffset Start { get; init; }

    /// <summary>Excluded.</summary>
    public required DateTimeOffset End { get; init; }

    /// <summary>The expected energy, with what has been read so far.</summary>
    public required double MeanKwh { get; init; }

    /// <summary>One month in ten should fall below it.</summary>
    public required double P10Kwh { get; init; }

    /// <summary>The median.</summary>
    public required double P50Kwh { get; init; }

    /// <summary>One month in ten should exceed it.</summary>
    public required double P90Kwh { get; init; }

    /// <summary>The energy up to the origin, with any gaps filled. Only the present month has it.</summary>
    public double? ReadKwh { get; init; }

    /// <summary>The highest hourly mean of net load, with what has been read so far.</summary>
    public required PeakSpread PeakKw { get; init; }

    /// <summary>The capacity that holds in the month, if there is one.</summary>
    public double? CapacityKw { get; init; }

    /// <summary>That some hour still to come passes a capacity; null without any.</summary>
    public double? Probability { get; init; }
}

/// <summary>Half a year's peak.</summary>
public sealed record LongTermSeason
{
    /// <summary>Either winter or summer. October to March is the northern winter.</summary>
    public required string Name { get; init; }

    /// <summary>The origin, if the season has begun.</summary>
    public required DateTimeOffset Start { get; init; }

    /// <summary>Excluded.</summary>
    public required DateTimeOffset End { get; init; }

    /// <summary>The highest hourly mean of net load.</summary>
    public required PeakSpread PeakKw { get; init; }

    /// <summary>The peak that is passed in one year of ten.</summary>
    public required double OneInTenPeakKw { get; init; }

    /// <summary>The capacity that is still spare in nine years of ten. It is negative where there is none, and null without a capacity.</summary>
    public double? HeadroomKw { get; init; }

    /// <summary>That some hour passes a capacity; null without any.</summary>
    public double? Probability { get; init; }
}

/// <summary>The spread of a peak, in kW.</summary>
public sealed record PeakSpread
{
    /// <summary>One peak in ten should be lower.</summary>
    public required double P10 { get; init; }

    /// <summary>The median.</summary>
    public required double P50 { get; init; }

    /// <summary>One peak in ten should be higher.</summary>
    public required double P90 { get; init; }
}

/// <summary>A rated group's coming season.</summary>
/// <example>
/// {"groupId": "north", "pending": false, "season": {"name": "winter", "start": "2026-10-01T00:00:00Z",
/// "end": "2027-04-01T00:00:00Z", "peakKw": {"p10": 41, "p50": 46, "p90": 53}, "oneInTenPeakKw": 53,
/// "headroomKw": -8, "probability": 0.58}, "notes": []}
/// </example>
public sealed record SeasonRisk
{
    /// <summary>The group.</summary>
    public required string GroupId { get; init; }

    /// <summary>True while it is being worked out, or worked out again.</summary>
    public required bool Pending { get; init; }

    /// <summary>Null where it is not known: not yet, or because the group has under a day of readings.</summary>
    public LongTermSeason? Season { get; init; }

    /// <summary>What was assumed.</summary>
    public required IReadOnlyList<Note> Notes { get; init; }
}

/// <summary>Changes to a group's load, all of which hold from its origin on.</summary>
/// <example>{"group": "north", "cars": 10, "heatPumps": 4, "designTemperatureC": -8}</example>
public sealed record NewScenario
{
    /// <summary>The group.</summary>
    public required string Group { get; init; }

    /// <summary>From 1 to 24; 12 by default.</summary>
    public int Months { get; init; } = 12;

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
    public IReadOnlyList<LoadPattern> Patterns { get; init; } = [];

    /// <summary>The risk of an overload within the months up to which more is said to fit; 0.1 by default.</summary>
    public double RiskLevel { get; init; } = 0.1;
}

/// <summary>So many more connections like one meter.</summary>
public sealed record LoadPattern
{
    /// <summary>The meter that they are like.</summary>
    public required string MeterId { get; init; }

    /// <summary>How many are added.</summary>
    public required int Count { get; init; }
}

/// <summary>A group's months under some changes, beside the case without them.</summary>
/// <example>
/// {"months": [], "seasons": [], "notes": [], "room": {"cars": 6, "heatPumps": 3, "solarKw": 61},
/// "baseline": {"id": "north", "origin": "2026-07-01T17:00:00Z", "months": [], "seasons": [], "notes": []}}
/// </example>
public sealed record ScenarioForecast
{
    /// <summary>With the changes.</summary>
    public required IReadOnlyList<LongTermMonth> Months { get; init; }

    /// <summary>With the changes.</summary>
    public required IReadOnlyList<LongTermSeason> Seasons { get; init; }

    /// <summary>What was assumed.</summary>
    public required IReadOnlyList<Note> Notes { get; init; }

    /// <summary>Without the changes, under the same weather and errors.</summary>
    public required LongTermForecast Baseline { get; init; }

    /// <summary>What still fits after the changes; null without a capacity.</summary>
    public HostingRoom? Room { get; init; }
}

/// <summary>How many more of each kind, taken alone, fit before the risk passes its level.</summary>
public sealed record HostingRoom
{
    /// <summary>More cars.</summary>
    public int? Cars { get; init; }

    /// <summary>More heat pumps; null without weather.</summary>
    public int? HeatPumps { get; init; }

    /// <summary>More kW of solar panels; null without sunshine or a place.</summary>
    public int? SolarKw { get; init; }
}
