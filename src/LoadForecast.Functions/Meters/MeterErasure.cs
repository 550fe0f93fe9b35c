using LoadForecast.Core.Series;
using LoadForecast.Functions.Work;
using LoadForecast.Storage.Context;
using LoadForecast.Storage.Meters;
using LoadForecast.Storage.Programs;
using LoadForecast.Storage.Totals;
using LoadForecast.Storage.Uploads;
using LoadForecast.Storage.Work;

namespace LoadForecast.Functions.Meters;

/// <summary>Erases a meter from everything that is stored. An erasure that is cut short can be repeated.</summary>
internal sealed class MeterErasure(
    Fleet fleet,
    MeterDirectory directory,
    ForecastCache cache,
    EventStore events,
    InputStore inputs,
    OverrideStore overrides,
    PredictionStore predictions,
    ReportStore reports,
    OutlookStore outlooks,
    NetworkStore network,
    UploadStore uploads,
    EnrolmentStore enrolments,
    StatementStore statements,
    WorkLedger ledger,
    ServiceSettings settings,
    ForecastQueue forecastQueue,
    TimeProvider clock
)
{
    /// <summary>An id that no meter has is erased too: events may name it, or a file that is still pending.</summary>
    /// <returns>Whether there was such a meter.</returns>
    public async Task<bool> EraseAsync(string id)
    {
        // Once begun, it goes on even if the caller has hung up.
        var never = CancellationToken.None;
        await directory.NoteErasureAsync([id], clock.GetUtcNow().UtcTicks, never);
        await events.ForgetMeterAsync(id, never);
        await uploads.ForgetMeterAsync(id, never);
        await inputs.ForgetMeterAsync(id, never);
        await overrides.DeleteAsync(each => each.MeterId == id, never);
        await enrolments.ForgetMeterAsync(id, never);
        await statements.ForgetMeterAsync(id, never);
        if (settings.HasVtn())
        {
            await ledger.EnqueueAsync(WorkKey.PublishToVtn, never);
        }

        if (await directory.FindAsync(id, never) is not { } entry)
        {
            return false;
        }

        var groups = (await fleet.FindAsync(id, never))?.Record.Info().GroupsEver() ?? [];
        await fleet.EraseAsync(entry, never);
        await outlooks.DeleteAsync(OutlookKind.Meter, id, never);
        foreach (var group in (await network.TreeAsync(never)).WithAncestorsEver(groups.Append(MeterInfo.AllGroup)))
        {
            await outlooks.DeleteAsync(OutlookKind.Group, group, never);
        }

        await cache.NoteChangeAsync(entry.Cohort, never);
        await predictions.ForgetMeterAsync(id, entry.Cohort, never);
        await reports.DeleteStartedBeforeAsync(DateTimeOffset.MaxValue, never);
        await forecastQueue.EnqueueAsync([entry.Cohort], never);
        await fleet.ForgetAsync(entry, never);
        return true;
    }
}
