using LoadForecast.Storage.Work;

namespace LoadForecast.Functions.Work;

/// <summary>Ends work that has no stage of its own any more, by calling for the work that now does its job.</summary>
internal sealed class HandOverStage(WorkKey successor) : IStage
{
    public WorkKind Kind => successor.Kind;

    public Task RunAsync(Job job, CancellationToken cancel)
    {
        job.Then(successor);
        return Task.CompletedTask;
    }
}
