using LoadForecast.Functions.Work;
using LoadForecast.Storage.Work;

namespace LoadForecast.Functions.Forecasts;

/// <summary>Hands the pairing that format version 1 left unfinished to the stage that now does it.</summary>
internal sealed class UnfinishedPairStage : IStage
{
    public WorkKind Kind => WorkKind.Pair;

    public Task RunAsync(Job job, CancellationToken cancel)
    {
        job.Then(WorkKey.Forecast(job.Key.Cohort()));
        return Task.CompletedTask;
    }
}
