using LoadForecast.Core.Models.Comparison;
using LoadForecast.Core.Models.PerMeter;
using LoadForecast.Core.Models.Pooled;

namespace LoadForecast.Core.Models;

/// <summary>Every model that a user can ask for. A new one is a file, and a line here.</summary>
internal static class ModelCatalogue
{
    /// <summary>The largest p-value at which <c>auto</c> uses a partner: weaker ones did not help real homes.</summary>
    private const double StrongPairing = 1e-6;

    private const int AllLags = LagTraining.MostLags;

    private static readonly ModelDefinition[] Definitions =
    [
        new(ModelNames.Auto)
        {
            PooledParts = [ModelNames.Boosted, ModelNames.Lstm],
            Partner = new(PairingResult.Covariance, StrongPairing),
        },
        new(ModelNames.Profile),
        new(ModelNames.Regression) { Prior = new(40, 20) },
        new("persistence", _ => new NaiveModel(Period: 1, Count: 1)) { IsNaive = true },
        new("seasonal-naive", _ => new NaiveModel(Period: 24, Count: 1)) { IsNaive = true },
        new("last-week", NaiveModel.LastWeek) { IsNaive = true },
        new(ModelNames.Average, _ => NaiveModel.TenDayAverage) { IsNaive = true },
        Autoregressive("ar1", order: 1),
        new("smoothing", set => set.OnLags(1, LagComparisons.Smoothing)),
        Lasso(ModelNames.Lasso) with
        {
            Prior = new(0.5, 0.5),
        },
        Lasso(ModelNames.LassoCovariance) with
        {
            Partner = new(PairingResult.Covariance),
        },
        Lasso(ModelNames.LassoGranger) with
        {
            Partner = new(PairingResult.Granger),
        },
        new(ModelNames.Var1Granger, set => set.OnLags(1, Autoregression.Fit))
        {
            Partner = new(PairingResult.Granger, IsJoint: true),
        },
        new("pca-regression", set => set.OnLags(AllLags, LagComparisons.PrincipalComponents)),
        new("svr", set => set.OnLags(AllLags, LagComparisons.LinearSupportVectors)),
        new("svr-pca", set => set.OnLags(AllLags, LagComparisons.SupportVectorsOnComponents)),
        new("random-forest", LagComparisons.Forest),
        new("neural-network", set => set.OnLags(24, LagComparisons.NeuralNetwork)),
        .. PeriodRegression.Names.Select(Hourly),
        new(ModelNames.Boosted) { Pooled = BoostedModel.Method, Prior = new(NextHour: 20, Later: 8) },
        new(ModelNames.Lstm) { Pooled = QuantileNetwork.Method, Prior = new(6, 6) },
        new(ModelNames.LstmPaper, PaperNetwork.For) { Pooled = PaperNetwork.Method, ReadsGroupLoad = true },
    ];

    private static readonly Dictionary<string, ModelDefinition> ByName = Definitions.ToDictionary(model => model.Name);

    /// <summary>Besides these, <c>ar2</c> to <c>ar240</c> are known.</summary>
    public static IReadOnlyList<string> Names { get; } = [.. Definitions.Select(model => model.Name)];

    /// <summary>The models that are trained on many meters at once.</summary>
    public static IReadOnlyList<string> PooledNames { get; } =
    [.. Definitions.Where(model => model.Pooled is not null).Select(model => model.Name)];

    /// <returns>Null for a name that no model has.</returns>
    public static ModelDefinition? Find(string name)
    {
        if (ByName.TryGetValue(name, out var listed))
        {
            return listed;
        }

        return Autoregression.OrderIn(name) is { } order ? Autoregressive(name, order) : null;
    }

    public static bool IsKnown(string name) => Find(name) is not null;

    /// <summary>True where a forecast by this model can change with the meter's pairings.</summary>
    public static bool UsesPartner(string name) => Find(name)?.Partner is not null;

    /// <summary>The pooled models that must be trained to serve a model in full.</summary>
    public static IReadOnlyList<string> PooledFor(string name) => Find(name)?.PooledParts ?? [];

    private static ModelDefinition Lasso(string name) => new(name, LassoFit.ModelFor) { HasInformationCriteria = true };

    private static ModelDefinition Autoregressive(string name, int order) =>
        new(name, set => set.OnLags(order, Autoregression.Fit)) { HasInformationCriteria = true };

    private static ModelDefinition Hourly(string name) =>
        new(name, set => PeriodRegression.Train(name, PeriodSeries.Of(set.Window, Resolution.Hour), set.End))
        {
            HistoryDays = 730,
        };
}
