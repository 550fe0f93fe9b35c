using LoadForecast.Core.Models;
using LoadForecast.Core.Models.Pooled;

namespace LoadForecast.Core.Tests;

/// <summary>Pooled models that tests share, as training takes seconds.</summary>
internal static class TrainedModels
{
    private static readonly Lazy<PooledModels> Trained = new(() =>
        PooledTraining.Retrain(
            ModelCatalogue.PooledNames,
            [new PooledSample(GeneratedLoad.Fleet(8, 42))],
            PooledModels.None,
            2
        )
    );

    /// <summary>Every pooled model, trained on 42 days of a generated fleet of eight.</summary>
    public static PooledModels OnEightHomes => Trained.Value;
}
