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
    OutlookStore outlooks,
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
    private static readonly TimeSpan OutlookLifetime = TimeSpan.FromDays(14);

    public WorkKind Kind => WorkKind.Retention;

    public async Task RunAsync(Job job, CancellationToken cancel)
    {
        // Whatever has been deleted stays so, and the next run goes on from there.
        job.NoteCheckpoint();
        Task ExpireAsync(int days, Func<DateTimeOffset, CancellationToken, Task> deleteBefore) =>
            days > 0 ? deleteBefore(clock.GetUtcNow().AddDays(-days), cancel) : Task.CompletedTask;

        if (job.Key != WorkKey.Retention)
        {
            var own = fleet.Cohort(job.Key.Cohort());
            await ExpireAsync(settings.ReadingRetentionDays, (time, token) =>
                DeleteReadingsAsync(job, own, time, token)
            );
            await ExpireAsync(settings.MeterForecastRetentionDays, own.Archive.DeleteIssuedBeforeAsync);
            return;
        }

        await ExpireAsync(settings.AuditRetentionDays, audit.DeleteBeforeAsync);
        await ExpireAsync(settings.UploadRetentionDays, uploads.DeleteBeforeAsync);
        await ExpireAsync(settings.PredictionRetentionDays, predictions.ForgetEventsBeforeAsync);
        await ExpireAsync(settings.GroupForecastRetentionDays, totals.Archive.DeleteIssuedBeforeAsync);
        await ExpireAsync(settings.GroupForecastRetentionDays, overrides.DeleteBeforeAsync);
        await ExpireAsync(settings.ReadingRetentionDays, inputs.DeleteBeforeAsync);
        await ExpireAsync(settings.NotificationRetentionDays, notifications.DeleteBeforeAsync);
        await ExpireAsync(settings.EvidenceRetentionDays, statements.DeleteEvidenceIssuedBeforeAsync);
        await reports.DeleteStartedBeforeAsync(clock.GetUtcNow() - ReportLifetime, cancel);
        await outlooks.DeleteCheckedBeforeAsync(clock.GetUtcNow() - OutlookLifetime, cancel);

        var cohorts = (await directory.CountsAsync(cancel)).Cohorts();
        for (var cohort = 0; cohort < cohorts; cohort++)
        {
            job.Then(WorkKey.CohortRetention(cohort));
        }
    }

    private static async Task DeleteReadingsAsync(
        Job job,
        Cohort cohort,
        DateTimeOffset before,
        CancellationToken cancel
    )
    {
        while (await ReadingRemoval.ExpireSomeAsync(cohort, before.ToUnixTimeSeconds(), cancel))
        {
            job.Then(WorkKey.Forecast(cohort.Number));
        }
    }
}
