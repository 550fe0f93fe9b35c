using LoadForecast.Storage.Work;

namespace LoadForecast.Functions.Work;

/// <summary>
/// One step on the way from a file to its forecasts. It brings its subject up to date from what is stored, so running
/// it twice is harmless.
/// </summary>
internal interface IStage
{
    WorkKind Kind { get; }

    Task RunAsync(Job job, CancellationToken cancel);

    /// <summary>Called when the work has failed for the last time.</summary>
    Task GiveUpAsync(WorkKey key, string reason, CancellationToken cancel) => Task.CompletedTask;
}
