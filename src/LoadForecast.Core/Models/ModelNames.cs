namespace LoadForecast.Core.Models;

/// <summary>The names of the models that code refers to. <see cref="ModelCatalogue"/> lists them all.</summary>
internal static class ModelNames
{
    public const string Auto = "auto";
    public const string Profile = "profile";
    public const string Regression = "regression";
    public const string Average = "average";
    public const string Lasso = "lasso";
    public const string LassoCovariance = "lasso-covariance";
    public const string LassoGranger = "lasso-granger";
    public const string Var1Granger = "var1-granger";
    public const string Boosted = "boosted";
    public const string Lstm = "lstm";
    public const string LstmPaper = "lstm-paper";

    /// <summary>Labels the forecast of a meter that has no readings; it cannot be asked for.</summary>
    public const string SegmentProfile = "segment-profile";

    /// <summary>Labels a meter that cannot be forecast.</summary>
    public const string None = "none";
}
