namespace LoadForecast.Client;

/// <summary>Which model serves a meter, and why.</summary>
/// <example>
/// {"meterId": "home-001", "model": "lasso", "requestedModel": "lasso", "reason": "It was asked for.",
/// "fittedThrough": "2026-07-01T17:00:00Z", "historyHours": 1680, "lasso": {"lambda": 0.004, "intercept": 0,
/// "trainingHours": 1200, "candidateLags": 240, "lags": [{"lag": 1, "coefficient": 0.41}]}, "decomposition": null,
/// "adf": {"statistic": -9.1, "pValue": 0, "lags": 23, "stationary": true}, "criteria": null,
/// "pairings": [{"test": "granger", "partnerId": "home-002", "statistic": 4.2, "pValue": 0.76, "significant": false,
/// "coefficient": 0.03, "candidates": 35}], "validation": [], "blend": []}
/// </example>
public sealed record ModelReport
{
    /// <summary>The meter's id.</summary>
    public required string MeterId { get; init; }

    /// <summary>The model's name.</summary>
    public required string Model { get; init; }

    /// <summary>The model that was asked for, such as auto.</summary>
    public required string RequestedModel { get; init; }

    /// <summary>Why this model serves.</summary>
    public required string Reason { get; init; }

    /// <summary>The end of the readings that it was fitted to.</summary>
    public DateTimeOffset? FittedThrough { get; init; }

    /// <summary>The hours of readings that it had.</summary>
    public required int HistoryHours { get; init; }

    /// <summary>Null if no LASSO could be fitted.</summary>
    public LassoReport? Lasso { get; init; }

    /// <summary>The mean by local hour that is taken out before the LASSO is fitted.</summary>
    public DailyProfile? Decomposition { get; init; }

    /// <summary>The augmented Dickey-Fuller test of the remainder.</summary>
    public StationarityTest? Adf { get; init; }

    /// <summary>Null if no LASSO could be fitted.</summary>
    public InformationCriteria? Criteria { get; init; }

    /// <summary>A limited key is not shown tests against other groups' meters.</summary>
    public required IReadOnlyList<Pairing> Pairings { get; init; }

    /// <summary>Errors on held-out hours, in kWh.</summary>
    public required IReadOnlyList<ValidationErrors> Validation { get; init; }

    /// <summary>The weights, by how far ahead the forecast is.</summary>
    public required IReadOnlyList<BlendWeights> Blend { get; init; }

    /// <summary>The meter exports, and is modelled as having panels.</summary>
    public bool? Solar { get; init; }

    /// <summary>What validation made of each of its inputs.</summary>
    public IReadOnlyList<InputReport>? Inputs { get; init; }
}

/// <summary>A meter's sparse autoregression.</summary>
public sealed record LassoReport
{
    /// <summary>The penalty.</summary>
    public required double Lambda { get; init; }

    /// <summary>The constant term.</summary>
    public required double Intercept { get; init; }

    /// <summary>The hours that it was trained on.</summary>
    public required int TrainingHours { get; init; }

    /// <summary>The number of lags that it chose from.</summary>
    public required int CandidateLags { get; init; }

    /// <summary>The lags that it uses.</summary>
    public required IReadOnlyList<LassoLag> Lags { get; init; }
}

/// <summary>An earlier hour that the LASSO uses.</summary>
public sealed record LassoLag
{
    /// <summary>In hours.</summary>
    public required int Lag { get; init; }

    /// <summary>Its weight in the forecast.</summary>
    public required double Coefficient { get; init; }
}

/// <summary>A meter's usual day.</summary>
public sealed record DailyProfile
{
    /// <summary>For each hour of a working day.</summary>
    public required IReadOnlyList<double> WorkingDayKwh { get; init; }

    /// <summary>For each hour of a weekend or a holiday.</summary>
    public required IReadOnlyList<double> OtherDayKwh { get; init; }
}

/// <summary>Whether the load is stationary.</summary>
public sealed record StationarityTest
{
    /// <summary>The test statistic.</summary>
    public required double Statistic { get; init; }

    /// <summary>The test's p-value.</summary>
    public required double PValue { get; init; }

    /// <summary>The number of lagged differences in the test.</summary>
    public required int Lags { get; init; }

    /// <summary>Whether the test rejects a unit root.</summary>
    public required bool Stationary { get; init; }
}

/// <summary>The fit of the LASSO, with a penalty for its size.</summary>
public sealed record InformationCriteria
{
    /// <summary>Akaike's criterion.</summary>
    public required double Aic { get; init; }

    /// <summary>The Bayesian criterion.</summary>
    public required double Bic { get; init; }
}

/// <summary>A test of whether another meter's last hour helps to forecast this one.</summary>
public sealed record Pairing
{
    /// <summary>One of covariance or granger.</summary>
    [Choices("covariance", "granger")]
    public required string Test { get; init; }

    /// <summary>The best candidate, significant or not.</summary>
    public string? PartnerId { get; init; }

    /// <summary>The test statistic.</summary>
    public required double Statistic { get; init; }

    /// <summary>The test's p-value.</summary>
    public required double PValue { get; init; }

    /// <summary>Whether the partner passes the test.</summary>
    public required bool Significant { get; init; }

    /// <summary>Its weight in the forecast.</summary>
    public required double Coefficient { get; init; }

    /// <summary>The number of meters that were tried.</summary>
    public required int Candidates { get; init; }
}

/// <summary>A model's errors on hours that it was not trained on.</summary>
public sealed record ValidationErrors
{
    /// <summary>The model's name.</summary>
    public required string Model { get; init; }

    /// <summary>The range of hours ahead.</summary>
    public required string HoursAhead { get; init; }

    /// <summary>The number of hours scored.</summary>
    public required int Points { get; init; }

    /// <summary>The mean absolute error, in kWh.</summary>
    public required double Mae { get; init; }

    /// <summary>The root mean square error, in kWh.</summary>
    public required double Rmse { get; init; }

    /// <summary>The mean pinball loss of the quantiles, in kWh.</summary>
    public required double Pinball { get; init; }
}

/// <summary>The share of each model in the blend.</summary>
public sealed record BlendWeights
{
    /// <summary>The range of hours ahead.</summary>
    public required string HoursAhead { get; init; }

    /// <summary>By the model's name.</summary>
    public required IReadOnlyDictionary<string, double> Weights { get; init; }
}

/// <summary>Whether a meter's forecast uses an input, and with what effect.</summary>
public sealed record InputReport
{
    /// <summary>The input's name.</summary>
    public required string Name { get; init; }

    /// <summary>Whether it has an effect of its own on the forecast.</summary>
    public required bool Used { get; init; }

    /// <summary>Why, or why not.</summary>
    public required string Reason { get; init; }

    /// <summary>The share of the squared error that it saved on days that were held out.</summary>
    public double? Gain { get; init; }

    /// <summary>The value at which it has no effect: its median, or 0 for closed.</summary>
    public double? Reference { get; init; }

    /// <summary>The change in an hour's load as it rises by 1 above the reference, averaged over the day.</summary>
    public double? KwhPerUnitAbove { get; init; }

    /// <summary>The same slope below the reference.</summary>
    public double? KwhPerUnitBelow { get; init; }
}
