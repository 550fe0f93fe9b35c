using LoadForecast.Functions.FetchedWeather;
using LoadForecast.Functions.Uploads;
using LoadForecast.Storage;
using LoadForecast.Storage.Work;
using Microsoft.Extensions.Logging;

namespace LoadForecast.Functions.Operations;

/// <summary>
/// Finds what a crash or an outage dropped: work that nobody is seeing to, and files whose event never came.
/// </summary>
internal sealed partial class Sweeper(
    ServiceSettings settings,
    StorageAccount account,
    Timetable timetable,
    WorkLedger ledger,
    InboxWatch inbox,
    TimeProvider clock,
    ILogger<Sweeper> log
)
{
    private static readonly TimeSpan InboxEvery = TimeSpan.FromMinutes(5);

    private DateTimeOffset _inboxDue;

    public async Task SweepAsync(CancellationToken cancel)
    {
        try
        {
            await account.OpenAsync();
            Telemetry.Requeued.Add(await ledger.RequeueStrandedAsync(cancel));
            if (clock.GetUtcNow() >= _inboxDue)
            {
                await inbox.CheckNextPageAsync(cancel);
                _inboxDue = clock.GetUtcNow() + InboxEvery;
                await timetable.EnqueueIfDueAsync(
                    WorkKey.Retention,
                    TimeSpan.FromDays(1),
                    settings.RetentionDays(),
                    cancel
                );
                await timetable.EnqueueIfDueAsync(
                    WorkKey.WatchReadings,
                    TimeSpan.FromHours(1),
                    [settings.StaleAfterHours],
                    cancel
                );
                if (settings.HasVtn())
                {
                    // A host may have died between changing an event and queuing its delivery.
                    await timetable.EnqueueIfDueAsync(WorkKey.PublishToVtn, InboxEvery / 2, [], cancel);

                    // A meter may have arrived after its enrolment.
                    await timetable.EnqueueIfDueAsync(WorkKey.FollowEnrolments, InboxEvery / 2, [], cancel);
                }

                if (settings.FetchWeather)
                {
                    await timetable.EnqueueIfDueAsync(WorkKey.Weather, WeatherStage.Every, [], cancel);
                }

                Telemetry.Poisoned.Record(await ledger.PoisonedAsync(cancel));
            }

            var work = await ledger.ListAsync(cancel).ToListAsync(cancel);
            Telemetry.Pending.Record(work.Count(item => item.IsPending()));
            Telemetry.Failed.Record(work.Count(item => item.Failed));
        }
        catch (Exception failure) when (StorageFaults.IsTransient(failure))
        {
            LogSkipped();
        }
    }

    [LoggerMessage(LogLevel.Warning, "A sweep was skipped, because storage did not answer")]
    private partial void LogSkipped();
}
