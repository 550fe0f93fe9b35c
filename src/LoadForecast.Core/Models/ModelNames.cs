namespace LoadForecast.Core.Models;

/// <summary>The models that a user can ask for.</summary>
internal static class ModelNames
{
    public const string Auto = "auto";
    public const string Profile = "profile";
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

    /// <summary>The models that are trained on many meters at once.</summary>
    public static IReadOnlyList<string> Pooled { get; } = [Boosted, Lstm, LstmPaper];

    public static IReadOnlyList<string> All { get; } = [Auto, Profile, .. PointModels.Names, .. Pooled];

    /// <summary>True for a name in <see cref="All"/>, and for <c>ar2</c> to <c>ar240</c>.</summary>
    public static bool IsKnown(string name) => All.Contains(name) || Autoregression.OrderIn(name) is not null;

    /// <summary>True where a forecast by this model can change with the meter's pairings.</summary>
    public static bool UsesPartner(string name) => name is Auto or LassoCovariance or LassoGranger or Var1Granger;

    /// <summary>The pooled models that must be trained to serve a model in full.</summary>
    public static IReadOnlyList<string> PooledFor(string name) =>
        name == Auto ? [Boosted, Lstm]
        : Pooled.Contains(name) ? [name]
        : [];
}
