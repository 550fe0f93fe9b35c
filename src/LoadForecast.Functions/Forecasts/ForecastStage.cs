using LoadForecast.Core.Forecasting;
using LoadForecast.Core.Forecasting.Events;
using LoadForecast.Functions.FetchedWeather;
using LoadForecast.Functions.Work;
using LoadForecast.Storage;
using LoadForecast.Storage.Meters;
using LoadForecast.Storage.Totals;
using LoadForecast.Storage.Upgrades;
using LoadForecast.Storage.Work;

namespace LoadForecast.Functions.Forecasts;

/// <summary>
/// Takes the <see cref="ForecastStep"/> for those of a cohort's meters that have changed, stores their fits and
/// forecasts, and hands their groups' new shares to the totals.
/// </summary>
internal sealed class ForecastStage(
    ServiceSettings settings,
    Fleet fleet,
    ContextLoader contexts,
    HistoryReader histories,
    PooledModelCache pooledModels,
    WantedPlaces places,
    ResultWriter writer,
    UseWatch uses,
    ForecastCache cache,
    ShareStore shares,
    TotalsStore totals,
    TimeProvider clock
) : IStage
{
    public WorkKind Kind => WorkKind.Forecast;

    public async Task RunAsync(Job job, CancellationToken cancel)
    {
        var cohort = fleet.Cohort(job.Key.Cohort());
        var readAt = clock.GetUtcNow().UtcTicks;

        // The shares are opened before the rows are read, so that shares made from older rows can never replace them.
        var shareFile = await shares.OpenAsync(cohort.Number, cancel);
        var stored = await FutureReadings.SetAsideAsync(cohort, await cohort.MetersAsync(cancel), cancel);
        var rows = stored.ConvertAll(row => row.Value);
        if (await places.NoteAsync(rows, cancel))
        {
            job.Then(WorkKey.Weather);
        }

        var context = await contexts.LoadAsync(rows, cancel);
        var pooled = await pooledModels.CurrentAsync(cancel);
        var inputs = new CohortInputs(rows, context, pooled);
        var failures = new MeterFailures();
        var reader = new CohortReader(cohort, rows, context, failures);

        var longHistories = new LongHistoryReader(cohort, rows, contexts);
        var step = new ForecastStep(context.Options, pooled.Models)
        {
            LoadYears = id => longHistories.LoadAsync(id, cancel).GetAwaiter().GetResult(),
            FleetOrigin = rows.Exists(meter => meter.Months.Length == 0) ? await FleetOriginAsync(cancel) : null,
            Parallelism = AtOnce.AllCores(cancel),
            Events = new EventForecaster(group => histories.PeersAsync(group, cancel).GetAwaiter().GetResult()),
            OnFailure = failures.Add,
            ShouldYield = job.YieldIfDue,
        };
        var members = inputs.Members();
        reader.Expect(InGroupsOfChanged(rows, members));
        var results = await TakeAsync(step, members, reader, cancel);

        var changes = ResultWriter.ChangesOf(stored, results, inputs, failures, clock.GetUtcNow(), cancel);
        await uses.TellAsync(cohort.Number, changes, cancel);
        if (!await writer.WriteAsync(cohort, changes, readAt, cancel))
        {
            job.RunAgain();
        }

        Count(changes, results);
        var made = new CohortOutcome(rows, changes, results, context);
        await UpdateSharesAsync(job, shareFile, made, reader, failures, cancel);
        failures.ThrowIfAny();
    }

    /// <summary>A share is remade from all its meters, whichever of them has changed.</summary>
    private static IEnumerable<string> InGroupsOfChanged(List<MeterRecord> rows, List<CohortMember> members)
    {
        var changed = members
            .Where(member => member.Change != InputChange.None)
            .Select(member => member.Id)
            .ToHashSet();
        return rows.GroupBy(row => row.Info().Group, row => row.Id).Where(changed.Overlaps).SelectMany(ids => ids);
    }

    /// <summary>The step is synchronous, and waits on its own thread for the meters that it asks for.</summary>
    private static Task<Dictionary<string, StepResult>> TakeAsync(
        ForecastStep step,
        List<CohortMember> members,
        CohortReader reader,
        CancellationToken cancel
    )
    {
        List<LoadedMeter> Load(IReadOnlyList<string> ids) =>
            reader.LoadAsync(ids, withFits: true, cancel).GetAwaiter().GetResult();

        return Task.Factory.StartNew(
            () => step.Run(members, Load).ToDictionary(result => result.Id),
            cancel,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
    }

    private static void Count(List<MeterChange> changes, Dictionary<string, StepResult> results)
    {
        Telemetry.Fits.Add(changes.Count(change => results[change.After.Id].Refitted));
        Telemetry.Forecasts.Add(changes.Count(change => change.Forecast is not null));
        Telemetry.Drifts.Add(
            changes.Count(change => change.After.Live?.DriftedAt != change.Before!.Value.Live?.DriftedAt)
        );
    }

    /// <summary>
    /// Only pooled models forecast a meter without readings, and they exist only once the fleet has an origin.
    /// </summary>
    private async Task<long> FleetOriginAsync(CancellationToken cancel) =>
        (await totals.SummaryAsync(cancel))?.Origin ?? 0;

    private async Task UpdateSharesAsync(
        Job job,
        ShareFile file,
        CohortOutcome made,
        CohortReader reader,
        MeterFailures failures,
        CancellationToken cancel
    )
    {
        var receipt = await shares.ReceiptAsync(file.Cohort, cancel);
        var shareWriter = new ShareWriter(file, receipt, made.Rows, settings.Silence(), made.Context);
        var stale = shareWriter.StaleGroups(made.Renewed);
        var isStale = stale.Count > 0 || !file.Exists;
        if (isStale)
        {
            // A new forecast always makes its group's share stale, so this is where the caches learn of it. That
            // also covers an earlier try that stored forecasts and stopped before it had told them.
            await cache.NoteChangeAsync(file.Cohort, cancel);
            var members = await made.LoadAsync([.. shareWriter.MembersOf(stale)], reader, cancel);
            if (!await shareWriter.TryWriteAsync(stale, members, failures.Ids, cancel))
            {
                job.RunAgain();
            }
        }

        if (isStale || file.Index.Sequence > receipt.Sequence)
        {
            await shares.PostNoticeAsync(file.Cohort, cancel);
            job.Then(WorkKey.Totals);
        }
    }
}
