using LoadForecast.Core.Models;
using LoadForecast.Core.Models.Pooled;
using LoadForecast.Core.Series;
using LoadForecast.Functions.Work;
using LoadForecast.Storage;
using LoadForecast.Storage.Totals;
using LoadForecast.Storage.Training;
using LoadForecast.Storage.Work;

namespace LoadForecast.Functions.Training;

/// <summary>
/// Takes training one checkpointed step further, on one core, and gives way whenever forecasts are waiting.
/// </summary>
internal sealed class TrainStage(
    ServiceSettings settings,
    TrainingStore store,
    TrainingSchedule schedule,
    SampleLoader samples,
    TotalsStore totals,
    ForecastQueue forecastQueue,
    WorkLedger ledger,
    TimeProvider clock
) : IStage
{
    /// <summary>
    /// A fleet that never rests still gets its models: once a step has waited this long, it runs regardless.
    /// </summary>
    private static readonly TimeSpan LongestWait = TimeSpan.FromMinutes(30);

    public WorkKind Kind => WorkKind.Train;

    public async Task RunAsync(Job job, CancellationToken cancel)
    {
        var overdue = job.Waited > LongestWait;
        if (!overdue && await ledger.IsBusyBeforeAsync(Kind, cancel))
        {
            job.Postpone(schedule.Delay + TimeSpan.FromSeconds(1));
            return;
        }

        var state = await store.StateAsync(cancel);
        if (await NextStateAsync(state, giveWay: !overdue, cancel) is not { } next)
        {
            return;
        }

        var hasFinishedModel = state.Waiting.Length > next.Waiting.Length;
        if (await store.TryReplaceAsync(state, next, cancel) && hasFinishedModel)
        {
            await store.DeleteCheckpointAsync(state.Waiting[0], cancel);
        }

        job.RunAgain();
    }

    /// <returns>Null where there is nothing to do.</returns>
    private async Task<TrainingState?> NextStateAsync(TrainingState state, bool giveWay, CancellationToken cancel)
    {
        if (state.NeedsRefits)
        {
            return await QueueRefitsAsync(state, cancel);
        }

        if (!settings.Training)
        {
            return null;
        }

        if (state.Waiting is [var model, ..])
        {
            return await StepAsync(state, model, giveWay, cancel);
        }

        var fleet = await totals.SummaryAsync(cancel);
        return fleet is not null && schedule.IsDue(fleet, state) ? await BeginAsync(state, fleet, cancel) : null;
    }

    private async Task<TrainingState> QueueRefitsAsync(TrainingState state, CancellationToken cancel)
    {
        await forecastQueue.EnqueueAsync([MeterInfo.AllGroup], [], cancel);
        return state with { NeedsRefits = false };
    }

    private async Task<TrainingState> BeginAsync(TrainingState state, FleetSummary fleet, CancellationToken cancel)
    {
        await Task.WhenAll(state.Retired.Select(model => store.DeleteModelAsync(model, cancel)));
        var asked = schedule.Asked(fleet);
        var names = ModelCatalogue
            .PooledNames.Where(name => asked.Any(model => ModelCatalogue.PooledFor(model).Contains(name)))
            .ToList();
        var candidates = await samples.CandidatesAsync(settings.TrainBySegment, cancel);
        var waiting = new List<ModelVersion>();
        foreach (
            var segment in (string?[])[null, .. settings.TrainBySegment ? SampleLoader.SegmentsOf(candidates) : []]
        )
        {
            // `auto` does without pooled models until there is enough to learn from; one that was asked for by name is
            // trained on what there is.
            var sample = await samples.LoadAsync(candidates, segment, cancel);
            waiting.AddRange(
                names
                    .Where(name => sample.IsEnough || (sample.CanTrain && segment is null && asked.Contains(name)))
                    .Select(name => new ModelVersion(name, segment, state.Run + 1))
            );
        }

        return state with
        {
            Run = state.Run + 1,
            Mark = schedule.MarkOf(fleet),
            Waiting = [.. waiting],
            Progress = 0,
            Trained = [],
            Retired = [],
        };
    }

    private async Task<TrainingState> StepAsync(
        TrainingState state,
        ModelVersion model,
        bool giveWay,
        CancellationToken cancel
    )
    {
        var sample = await samples.LoadAsync(
            await samples.CandidatesAsync(model.Segment is not null, cancel),
            model.Segment,
            cancel
        );
        var trained = state.Trained;
        if (sample.CanTrain)
        {
            var step = await TrainAsync(model, sample, giveWay, cancel);
            if (!step.Finished)
            {
                await store.SaveCheckpointAsync(model, step.Bytes, cancel);
                return state with { Progress = step.Progress };
            }

            await store.SaveModelAsync(model, step.Bytes, cancel);
            var incumbent = Array.Find(state.Serving, serving =>
                (serving.Name, serving.Segment) == (model.Name, model.Segment)
            );
            trained =
            [
                .. trained,
                model with
                {
                    Meters = sample.Windows.Count,
                    TrainedAt = clock.GetUtcNow(),
                    Score = PooledTraining.Score(PooledModel.FromBytes(step.Bytes), sample),
                    ScoreToBeat = incumbent is null
                        ? null
                        : PooledTraining.Score(await store.ModelAsync(incumbent, cancel), sample),
                },
            ];
        }

        // All of a run's models are promoted together, so that the fleet is refitted once.
        var next = state with { Waiting = state.Waiting[1..], Progress = 0, Trained = trained };
        return next.Waiting.Length == 0 ? next.Promoted() : next;
    }

    private async Task<TrainingStep> TrainAsync(
        ModelVersion model,
        PooledSample sample,
        bool giveWay,
        CancellationToken cancel
    )
    {
        var checkpoint = await store.CheckpointAsync(model, cancel);
        using var pause = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        var step = Task.Factory.StartNew(
            () =>
                PooledTraining.Step(
                    model.Name,
                    sample,
                    checkpoint,
                    TimeSpan.FromSeconds(settings.TrainingStepSeconds),
                    threads: 1,
                    pause.Token
                ),
            cancel,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
        while (
            giveWay
            && await Task.WhenAny(step, Task.Delay(TimeSpan.FromSeconds(1), clock, cancel)) != step
            && !pause.IsCancellationRequested
        )
        {
            try
            {
                await (await ledger.IsBusyBeforeAsync(Kind, cancel) ? pause.CancelAsync() : Task.CompletedTask);
            }
            catch (Exception failure) when (StorageFaults.IsTransient(failure))
            {
                await pause.CancelAsync();
            }
        }

        return await step.WaitAsync(cancel);
    }
}
