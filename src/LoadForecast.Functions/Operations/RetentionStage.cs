using LoadForecast.Functions.Work;
using LoadForecast.Storage.Access;
using LoadForecast.Storage.Context;
using LoadForecast.Storage.Meters;
using LoadForecast.Storage.Notifications;
using LoadForecast.Storage.Programs;
using LoadForecast.Storage.Totals;
using LoadForecast.Storage.Uploads;
using LoadForecast.Storage.Work;

namespace LoadForecast.Functions.Operations;

/// <summary>Deletes whatever is older than its setting allows.</summary>
internal sealed class RetentionStage(
    ServiceSettings settings,
    AuditLog audit,
    UploadStore uploads,
    PredictionStore predictions,
    ReportStore reports,
    InputStore inputs,
    OverrideStore overrides,
    StatementStore statements,
    NotificationStore notifications,
    TotalsStore totals,
    MeterDirectory directory,
    Fleet fleet,
    TimeProvider clock
) : IStage
{
    private static readonly TimeSpan ReportLifetime = TimeSpan.FromDays(1);

    public WorkKind Kind => WorkKind.Retention;

    public async Task RunAsync(Job job, CancellationToken cancel)
    {
        // Whatever has been deleted stays so, and the next run goes on from there.
        job.NoteCheckpoint();
        if (job.Key != WorkKey.Retention)
        {
            await ExpireReadingsAsync(job, job.Key.Cohort(), cancel);
            if (Cutoff(settings.MeterForecastRetentionDays) is { } oldestOfMeter)
            {
                await fleet.Cohort(job.Key.Cohort()).Archive.DeleteIssuedBeforeAsync(oldestOfMeter, cancel);
            }

            return;
        }

        if (Cutoff(settings.AuditRetentionDays) is { } oldestEntry)
        {
            await audit.DeleteBeforeAsync(oldestEntry, cancel);
        }

        if (Cutoff(settings.UploadRetentionDays) is { } oldestUpload)
        {
            await uploads.DeleteBeforeAsync(oldestUpload, cancel);
        }

        if (Cutoff(settings.PredictionRetentionDays) is { } oldestEvent)
        {
            await predictions.ForgetEventsBeforeAsync(oldestEvent.ToUnixTimeSeconds(), cancel);
        }

        if (Cutoff(settings.GroupForecastRetentionDays) is { } oldestOfGroup)
        {
            await totals.Archive.DeleteIssuedBeforeAsync(oldestOfGroup, cancel);
            await overrides.DeleteAsync(
                each => each.CreatedAt < oldestOfGroup && each.End < oldestOfGroup.ToUnixTimeSeconds(),
                cancel
            );
        }

        if (Cutoff(settings.ReadingRetentionDays) is { } oldestReading)
        {
            await inputs.DeleteBeforeAsync(oldestReading.ToUnixTimeSeconds(), cancel);
        }

        if (Cutoff(settings.NotificationRetentionDays) is { } oldestNotification)
        {
            await notifications.DeleteBeforeAsync(oldestNotification, cancel);
        }

        if (Cutoff(settings.EvidenceRetentionDays) is { } oldestEvidence)
        {
            await statements.DeleteEvidenceIssuedBeforeAsync(oldestEvidence, cancel);
        }

        await reports.DeleteStartedBeforeAsync(clock.GetUtcNow() - ReportLifetime, cancel);

        var cohorts = (await directory.CountsAsync(cancel)).Cohorts();
        for (var cohort = 0; cohort < cohorts; cohort++)
        {
            job.Then(WorkKey.CohortRetention(cohort));
        }
    }

    private DateTimeOffset? Cutoff(int days) => days > 0 ? clock.GetUtcNow().AddDays(-days) : null;

    private async Task ExpireReadingsAsync(Job job, int cohort, CancellationToken cancel)
    {
        if (Cutoff(settings.ReadingRetentionDays) is not { } cutoff)
        {
            return;
        }

        while (await ReadingRemoval.ExpireSomeAsync(fleet.Cohort(cohort), cutoff.ToUnixTimeSeconds(), cancel))
        {
            job.Then(WorkKey.Forecast(cohort));
        }
    }
}
