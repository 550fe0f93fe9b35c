using System.ComponentModel;
using System.ComponentModel.DataAnnotations;

namespace LoadForecast.Client;

/// <summary>A demand-response programme: when it may call its meters, and what it pays them.</summary>
/// <example>
/// {"strategy": "thermostat", "ratePerKwh": 0.5, "currency": "GBP", "floor": "period", "maxEventsPerWeek": 3,
/// "timeZone": "Europe/London", "fromHour": 16, "toHour": 21, "maxEventHours": 3}
/// </example>
public sealed record ResponseProgram
{
    /// <summary>Its id. In a request it is ignored.</summary>
    public string? Id { get; init; }

    /// <summary>The strategy of its events.</summary>
    [DefaultValue("default")]
    public string? Strategy { get; init; }

    /// <summary>The baseline that its events are settled against.</summary>
    [Choices("adaptive", "10-of-10", "high-5-of-10", "high-4-of-5", "forecaster", "control-group")]
    [DefaultValue("adaptive")]
    public string? Baseline { get; init; }

    /// <summary>With net load, export counts as a reduction.</summary>
    [Choices("import", "net")]
    [DefaultValue("import")]
    public string? Quantity { get; init; }

    /// <summary>Paid for each kWh of reduction.</summary>
    [Range(0.0, 1e9)]
    public decimal? RatePerKwh { get; init; }

    /// <summary>Paid for each event that a meter stayed in and was measured in.</summary>
    [Range(0.0, 1e9)]
    public decimal? AmountPerEvent { get; init; }

    /// <summary>Paid once to each enrolled meter, by the first statement that reaches the season's end.</summary>
    [Range(0.0, 1e9)]
    public decimal? AmountPerSeason { get; init; }

    /// <summary>An ISO 4217 code, such as GBP. It is only a label.</summary>
    public string? Currency { get; init; }

    /// <summary>The decimal places that each meter's amount is rounded to, with halves away from zero.</summary>
    [Range(0, 4)]
    [DefaultValue(2)]
    public int? Decimals { get; init; }

    /// <summary>Where a meter's negative result is raised to zero: nowhere, in each event, or in each statement's period.</summary>
    [Choices("none", "event", "period")]
    [DefaultValue("period")]
    public string? Floor { get; init; }

    /// <summary>The share of its events that a meter must stay in to be paid.</summary>
    [Range(0.0, 1)]
    public double? MinParticipation { get; init; }

    /// <summary>The IANA zone of its hours and days.</summary>
    [DefaultValue("UTC")]
    public string? TimeZone { get; init; }

    /// <summary>The earliest start of an event, in hours after local midnight.</summary>
    [Range(0.0, 24)]
    public double? FromHour { get; init; }

    /// <summary>The latest end, likewise. At or before fromHour, it lies on the next day.</summary>
    [Range(0.0, 24)]
    public double? ToHour { get; init; }

    /// <summary>The longest event.</summary>
    [Range(0.0, 48, MinimumIsExclusive = true)]
    public double? MaxEventHours { get; init; }

    /// <summary>The most calls of one meter in any seven days.</summary>
    [Range(1, 1000)]
    public int? MaxEventsPerWeek { get; init; }

    /// <summary>The most calls of one meter in a season.</summary>
    [Range(1, 1000)]
    public int? MaxEventsPerSeason { get; init; }

    /// <summary>Included. Without a season's start and end, each calendar year is a season.</summary>
    public DateTimeOffset? SeasonStart { get; init; }

    /// <summary>Excluded.</summary>
    public DateTimeOffset? SeasonEnd { get; init; }
}

/// <summary>One meter's times in a programme.</summary>
/// <example>
/// {"meterId": "home-001", "spans": [{"start": "2026-06-01T00:00:00Z"}]}
/// </example>
public sealed record Enrolment
{
    /// <summary>The meter's id.</summary>
    public required string MeterId { get; init; }

    /// <summary>In order of time.</summary>
    public required IReadOnlyList<EnrolledSpan> Spans { get; init; }
}

/// <summary>One time in a programme.</summary>
public sealed record EnrolledSpan
{
    /// <summary>Included; null for always.</summary>
    public DateTimeOffset? Start { get; init; }

    /// <summary>Excluded; null until it is ended.</summary>
    public DateTimeOffset? End { get; init; }
}

/// <summary>What a programme delivered and cost, beside what its rules would pay on days without an event.</summary>
/// <example>
/// {"program": "summer", "currency": "GBP", "events": 12, "meters": 40, "calls": 430, "optOuts": 9,
/// "reductionKwh": 310, "lowKwh": 255, "highKwh": 365, "meanKw": 12.9, "reboundKwh": 64, "cost": 158.5,
/// "costPerKw": 12.29, "placeboKwh": 21, "placeboCost": 10.5}
/// </example>
public sealed record SeasonReport
{
    /// <summary>The programme's id.</summary>
    public required string Program { get; init; }

    /// <summary>Of the costs.</summary>
    public string? Currency { get; init; }

    /// <summary>The events that were not cancelled.</summary>
    public required int Events { get; init; }

    /// <summary>The meters that were called.</summary>
    public required int Meters { get; init; }

    /// <summary>Each meter in each event, opt-outs too.</summary>
    public required int Calls { get; init; }

    /// <summary>The calls that were opted out of.</summary>
    public required int OptOuts { get; init; }

    /// <summary>The sum of all reductions, without any floor.</summary>
    public required double ReductionKwh { get; init; }

    /// <summary>The lower end of that sum's 95% interval; null with fewer than two measured events.</summary>
    public double? LowKwh { get; init; }

    /// <summary>Its upper end.</summary>
    public double? HighKwh { get; init; }

    /// <summary>The reduction over the hours of the measured events.</summary>
    public double? MeanKw { get; init; }

    /// <summary>The load above the baseline in the two hours after the events.</summary>
    public required double ReboundKwh { get; init; }

    /// <summary>What the present rules pay for these events as one period, without the season's amount.</summary>
    public required decimal Cost { get; init; }

    /// <summary>The cost over meanKw; null unless that is above zero.</summary>
    public decimal? CostPerKw { get; init; }

    /// <summary>The kWh that the same rules credit for the events' hours on the nearest days without an event.</summary>
    public required double PlaceboKwh { get; init; }

    /// <summary>What they would have paid for those days.</summary>
    public required decimal PlaceboCost { get; init; }
}
