using LoadForecast.Core.Models.PerMeter;
using LoadForecast.Core.Models.Pooled;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Models;

/// <summary>What a point model of one meter is trained on: the hours of a window before an index.</summary>
/// <param name="End">The first hour that must not be read: the window's end, or the holdout's start.</param>
/// <param name="Rows">The most hours that an autoregressive model trains on.</param>
/// <param name="Lasso">The LASSO of the whole window, where it has enough hours for one.</param>
internal sealed record TrainingSet(LoadWindow Window, int End, int Rows, LassoFit? Lasso, PooledModels Pooled)
{
    /// <summary>True where the model will only be used to measure errors on the holdout.</summary>
    public bool IsForValidation => End < Window.Length;

    /// <summary>Trains a model on the de-seasonalised lags; null where too few hours were read.</summary>
    public IPointModel? OnLags(int mostLags, Func<LagTraining, IPointModel> train) =>
        LagTraining.From(Window, End, Rows, mostLags) is { } training ? train(training) : null;
}
