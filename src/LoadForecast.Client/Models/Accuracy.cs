namespace LoadForecast.Client;

/// <summary>
/// The recent errors of forecasts. Issued forecasts against the readings that followed. Older hours fade by half every
/// 14 days.
/// </summary>
public sealed record LiveErrors
{
    /// <summary>The hours scored.</summary>
    public required int Hours { get; init; }

    /// <summary>The mean absolute error of p50.</summary>
    public required double MaeKwh { get; init; }

    /// <summary>That error over the mean reading.</summary>
    public double? RelativeError { get; init; }

    /// <summary>The share of readings from p10 to p90, which should be 0.8.</summary>
    public required double Coverage { get; init; }
}

/// <summary>How the forecasts on record turned out.</summary>
/// <example>
/// {"id": "home-001", "timeZone": "Europe/London", "byLead": [{"daysAhead": 1, "errors": {"hours": 24,
/// "maeKwh": 0.14, "biasKwh": -0.01, "coverage": 0.79}}], "byDay": [{"date": "2026-07-01", "errors": {"hours": 24,
/// "maeKwh": 0.14, "biasKwh": -0.01, "coverage": 0.79}}], "points": []}
/// </example>
public sealed record ForecastErrors
{
    /// <summary>Its id.</summary>
    public required string Id { get; init; }

    /// <summary>The IANA zone of its local days.</summary>
    public required string TimeZone { get; init; }

    /// <summary>By days ahead.</summary>
    public required IReadOnlyList<LeadErrors> ByLead { get; init; }

    /// <summary>By local day.</summary>
    public required IReadOnlyList<DayErrors> ByDay { get; init; }

    /// <summary>Each hour that was read, with the latest forecast on record that was made before it.</summary>
    public required IReadOnlyList<ScoredHour> Points { get; init; }
}

/// <summary>The errors over a set of hours.</summary>
/// <example>{"hours": 24, "maeKwh": 0.14, "biasKwh": -0.01, "coverage": 0.79}</example>
public sealed record ErrorFigures
{
    /// <summary>The number of hours.</summary>
    public required int Hours { get; init; }

    /// <summary>Of the median.</summary>
    public required double MaeKwh { get; init; }

    /// <summary>The mean less what was read.</summary>
    public required double BiasKwh { get; init; }

    /// <summary>The share of hours from p10 to p90.</summary>
    public required double Coverage { get; init; }

    /// <summary>The error of the median that the models forecast; null where no hour was overridden.</summary>
    public double? MaeWithoutOverridesKwh { get; init; }

    /// <summary>Likewise, the bias of their mean.</summary>
    public double? BiasWithoutOverridesKwh { get; init; }
}

/// <summary>The errors of forecasts that were so many days ahead.</summary>
public sealed record LeadErrors
{
    /// <summary>How many days ahead.</summary>
    public required int DaysAhead { get; init; }

    /// <summary>The errors.</summary>
    public required ErrorFigures Errors { get; init; }
}

/// <summary>The errors on one local day.</summary>
public sealed record DayErrors
{
    /// <summary>The local day.</summary>
    public required DateOnly Date { get; init; }

    /// <summary>The errors.</summary>
    public required ErrorFigures Errors { get; init; }
}

/// <summary>An hour's reading, beside what was forecast.</summary>
public sealed record ScoredHour
{
    /// <summary>Included.</summary>
    public required DateTimeOffset Start { get; init; }

    /// <summary>How many hours ahead it was forecast.</summary>
    public required int LeadHours { get; init; }

    /// <summary>The energy that was read.</summary>
    public required double Kwh { get; init; }

    /// <summary>The expected energy.</summary>
    public required double MeanKwh { get; init; }

    /// <summary>The forecast's 10% quantile.</summary>
    public required double P10Kwh { get; init; }

    /// <summary>The forecast's median.</summary>
    public required double P50Kwh { get; init; }

    /// <summary>The forecast's 90% quantile.</summary>
    public required double P90Kwh { get; init; }

    /// <summary>What the models expected; null where the hour was not overridden.</summary>
    public double? MeanWithoutOverridesKwh { get; init; }
}
