namespace LoadForecast.Core.Models.Pooled;

/// <summary>How one kind of pooled model is trained and run.</summary>
/// <param name="CreateTrainer">From a sample, the model as far as it is trained, and a number of threads.</param>
/// <param name="IsWellFormed">Whether a stored model fits the inputs that this release gives it.</param>
/// <param name="Bind">Ties a trained model to one meter's features.</param>
internal sealed record PooledMethod(
    Func<PooledSample, PooledModel, int, IPooledTrainer> CreateTrainer,
    Func<PooledModel, bool> IsWellFormed,
    Func<PooledModel, FeatureRows, IQuantileModel> Bind
)
{
    /// <exception cref="ArgumentException">No pooled model has the name.</exception>
    public static PooledMethod Of(string name) =>
        ModelCatalogue.Find(name)?.Pooled
        ?? throw new ArgumentException($"'{name}' is not a pooled model.", nameof(name));
}
