using LoadForecast.Core.Series;
using LoadForecast.Formats;
using LoadForecast.Formats.Kinds;
using LoadForecast.Functions.Access;
using LoadForecast.Functions.Work;
using LoadForecast.Storage.Context;
using LoadForecast.Storage.Meters;
using LoadForecast.Storage.Uploads;

namespace LoadForecast.Functions.Uploads;

/// <summary>Stores a file of events, but for those that have been deleted since it was sent.</summary>
internal sealed class EventsImport(
    Fleet fleet,
    MeterDirectory directory,
    EventStore events,
    GroupSpellings spellings,
    FormerMembers formerMembers,
    ForecastQueue forecastQueue
)
{
    public async Task<UploadRecord> ImportAsync(UploadedFile source, EventsFile file, CancellationToken cancel)
    {
        var stamp = source.Upload.Stamp();
        var spelling = await spellings.OfAsync(file.Events.Select(call => call.Group), cancel);
        var stated = file
            .Events.Select(call => RecordOf(call with { Group = spelling.Of(call.Group) }, stamp))
            .ToList();
        var meters = stated.SelectMany(called => called.Targets).MeterIds().Distinct().ToList();
        var groups = stated.SelectMany(called => called.Targets).Groups().Distinct().ToList();
        if ((source.ForeignGroup(groups) ?? await source.ForeignMeterAsync(fleet, meters, cancel)) is { } objection)
        {
            return source.Upload.Rejected(objection);
        }

        if (await formerMembers.AreCalledByAsync(source.Sender, stated, cancel))
        {
            return source.Upload.Rejected(new UploadNote("group-not-allowed", FormerMembers.Objection));
        }

        var deleted = await StoreUndeletedAsync(stated, stamp, cancel);
        await forecastQueue.EnqueueAsync(groups, meters, cancel);

        var summary = UploadSummary.OfTimes(file.Format, [.. stated.Select(called => called.Start)]);
        return source.Ingested(summary, [.. file.Warnings, .. WarningsOfDeleted(deleted)]);
    }

    private static EventRecord RecordOf(DemandEvent call, long stamp)
    {
        var group = call.MeterId is null ? call.Group ?? MeterInfo.AllGroup : null;
        return EventRecord.Create(call.Start, call.End, [new EventTarget(call.Strategy, call.MeterId, group)], stamp);
    }

    private static IEnumerable<FileWarning> WarningsOfDeleted(int count)
    {
        if (count > 0)
        {
            yield return new FileWarning(
                "event-deleted",
                $"{count} of the file's events, or their meters, were deleted after it was sent, and are left out."
            );
        }
    }

    /// <returns>How many were left out.</returns>
    private async Task<int> StoreUndeletedAsync(List<EventRecord> stated, long stamp, CancellationToken cancel)
    {
        var isDeleted = await DeletedSinceAsync(stamp, cancel);
        await events.MergeAsync(stated.FindAll(called => !isDeleted(called)), cancel);

        // A deletion that ran meanwhile may have missed what was just written, here or by an earlier try.
        var deleted = stated.FindAll(await DeletedSinceAsync(stamp, cancel));
        foreach (var called in deleted)
        {
            if ((await events.FindAsync(called.Id, cancel))?.Stamp <= stamp)
            {
                await events.WithdrawAsync(called.Id, _ => true, cancel);
            }
        }

        return deleted.Count;
    }

    private async Task<Predicate<EventRecord>> DeletedSinceAsync(long stamp, CancellationToken cancel)
    {
        var isErased = await directory.ErasedSinceAsync(stamp, cancel);
        return called => called.CallNames().Any(isErased) || (called.Targets[0].MeterId is { } id && isErased(id));
    }
}
