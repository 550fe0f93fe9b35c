namespace LoadForecast.Core.Forecasting;

/// <summary>How much validation goes into a blend.</summary>
internal enum Effort
{
    /// <summary>As much as makes a forecast measurably better.</summary>
    Usual,

    /// <summary>The paper's ten folds for the LASSO, and every origin of the holdout for the weights.</summary>
    Full,
}
