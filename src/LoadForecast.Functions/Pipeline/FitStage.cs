using LoadForecast.Core.Models;
using LoadForecast.Storage.Meters;
using LoadForecast.Storage.Work;

namespace LoadForecast.Functions.Pipeline;

/// <summary>Fits those of a cohort's meters that have no fit, or whose fit no longer matches what is stored.</summary>
internal sealed class FitStage(Fleet fleet, CohortLoader loader, ServingModels serving) : IStage
{
    public WorkKind Kind => WorkKind.Fit;

    public async Task RunAsync(Job job, CancellationToken cancel)
    {
        var cohort = fleet.Cohort(job.Key.Cohort());
        job.Then(WorkKey.Pair(cohort.Number));

        var meters = await cohort.MetersAsync(cancel);
        var context = await loader.ContextAsync([.. meters.Select(meter => meter.Value)], cancel);
        var pooled = await serving.CurrentAsync(cancel);
        var due = meters.FindAll(meter =>
            meter.Value.Fit is not { Outdated: false } fit
            || fit.Inputs != context.FitInputs(meter.Value, fit.Origin, pooled)
        );
        var historyOf = await CohortLoader.HistoriesAsync(cohort, due.Select(meter => meter.Value), context, cancel);

        var failures = new MeterFailures();
        var changes = failures.TryEach(
            due,
            meter => meter.Value.Id,
            meter =>
            {
                var history = historyOf(meter.Value);
                var fit = MeterFitter.Fit(history, pooled.Models, context.Options);
                var state = new FitState(history.Origin, context.FitInputs(meter.Value, history.Origin, pooled));
                return new MeterChange(meter, meter.Value with { Fit = state }) { Fit = fit.ToBytes() };
            },
            cancel
        );

        var overtaken = await cohort.WriteAsync(changes, cancel);
        Telemetry.Fits.Add(changes.Count - overtaken.Count);
        if (overtaken.Count > 0)
        {
            job.Postpone(TimeSpan.Zero);
        }

        failures.ThrowIfAny();
    }
}
