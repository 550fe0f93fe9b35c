namespace LoadForecast.Core.Models.Pooled;

/// <summary>
/// Training that goes in units of a second or two. Saving and resuming between any two of them changes nothing.
/// </summary>
internal interface IPooledTrainer
{
    /// <summary>From 0 to 1, which is finished.</summary>
    double Progress { get; }

    void Advance();

    /// <summary>The model with the state of the training in it.</summary>
    PooledModel Save(PooledModel model);
}
