using LoadForecast.Core.Models.Comparison;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Models;

/// <summary>Trains the models of one meter by name.</summary>
internal static class PointModels
{
    private static readonly string[] Naive = ["persistence", "seasonal-naive", "last-week", ModelNames.Average];

    public static IReadOnlyList<string> Names { get; } =
    [
        .. Naive,
        "ar1",
        "smoothing",
        ModelNames.Lasso,
        ModelNames.LassoCovariance,
        ModelNames.LassoGranger,
        ModelNames.Var1Granger,
        "pca-regression",
        "svr",
        "svr-pca",
        "random-forest",
        "neural-network",
        .. PeriodRegression.Names,
    ];

    /// <summary>True for the yardsticks, whose median is their own value whatever their errors say.</summary>
    public static bool IsNaive(string name) => Naive.Contains(name);

    public static bool IsLasso(string name) =>
        name is ModelNames.Lasso or ModelNames.LassoCovariance or ModelNames.LassoGranger;

    /// <summary>Trains any but the LASSO on the hours before <paramref name="end"/>; null where they are too few.</summary>
    public static IPointModel? Train(string name, LoadWindow window, int end, int rows)
    {
        IPointModel? OnLags(int lags, Func<LagTraining, IPointModel> train) =>
            LagTraining.From(window, end, rows, lags) is { } training ? train(training) : null;
        var week = window.History.WeekdaysOnly ? 120 : 168;
        return name switch
        {
            "persistence" => new NaiveModel(1, 1),
            "seasonal-naive" => new NaiveModel(24, 1),
            "last-week" => end >= week ? new NaiveModel(week, 1) : null,
            ModelNames.Average => new NaiveModel(24, 10),
            ModelNames.Var1Granger => OnLags(1, Autoregression.Fit),
            "smoothing" => OnLags(1, LagComparisons.Smoothing),
            "pca-regression" => OnLags(LagTraining.MostLags, LagComparisons.PrincipalComponents),
            "svr" => OnLags(LagTraining.MostLags, LagComparisons.LinearSupportVectors),
            "svr-pca" => OnLags(LagTraining.MostLags, LagComparisons.SupportVectorsOnComponents),

            // The forest that only measures errors on the holdout can be a small one.
            "random-forest" => OnLags(LagTraining.MostLags, training =>
                LagComparisons.Forest(training, end == window.Length ? 500 : 50)
            ),
            "neural-network" => OnLags(24, LagComparisons.NeuralNetwork),
            _ when PeriodRegression.Names.Contains(name) => PeriodRegression.Train(
                name,
                PeriodSeries.Of(window, Resolution.Hour),
                end
            ),
            _ => OnLags(
                Autoregression.OrderIn(name)
                    ?? throw new ArgumentException($"No model is named '{name}'.", nameof(name)),
                Autoregression.Fit
            ),
        };
    }
}
