using System.Globalization;
using LoadForecast.Core.DemandResponse;
using LoadForecast.Core.Series;
using LoadForecast.Functions.Access;
using LoadForecast.Functions.Http;
using LoadForecast.Functions.Work;
using LoadForecast.Storage.Context;
using LoadForecast.Storage.Meters;
using LoadForecast.Storage.Notifications;
using LoadForecast.Storage.Tables;
using LoadForecast.Storage.Totals;

namespace LoadForecast.Functions.DemandResponse;

/// <summary>Tells when an event's settlement under its default baseline is no longer provisional.</summary>
internal sealed class SettlementWatch(
    Notifier notifier,
    WatchStore watched,
    TotalsStore totals,
    EventStore events,
    NetworkStore network,
    CalledMeters meters,
    Fleet fleet,
    ProgramCalls programs,
    Settlements settlements
)
{
    private const string Finals = "settlements";

    /// <summary>For each provisional event, the meter that was found to hold it up.</summary>
    private const string Holdups = "holdups";

    private const int AtOnce = 1000;

    /// <summary>Events that ended before this instant are no longer looked at. In Unix seconds.</summary>
    public async Task<long> WatchedFromAsync(CancellationToken cancel) =>
        (await totals.SummaryAsync(cancel))?.Origin - EventStore.RecentSeconds ?? long.MaxValue;

    public async Task<bool> IsFinalAsync(EventRecord called, CancellationToken cancel) =>
        (await watched.ToldAsync(Finals, [called.Id], cancel)).Count > 0;

    public async Task TellAsync(Job job, CancellationToken cancel)
    {
        if ((await totals.SummaryAsync(cancel))?.Origin is not { } origin)
        {
            return;
        }

        var caller = Caller.Owner with { Network = await network.TreeAsync(cancel) };
        var recent = events.RecentAsync(origin, cancel).Where(called => called.Period().Hours <= Period.MostHours);
        await foreach (var some in recent.Chunk(AtOnce))
        {
            var told = await watched.ToldAsync(Finals, some.Select(called => called.Id), cancel);
            var groupsOfFinal = await FinalAmongAsync(
                caller,
                [.. some.Where(called => !told.Contains(called.Id))],
                cancel
            );

            await notifier.TellAsync(
                NotificationTypes.SettlementFinal,
                "events",
                "",
                groupsOfFinal.Keys,
                final => groupsOfFinal[final],
                cancel
            );
            await watched.SaveAsync(
                Finals,
                groupsOfFinal.Keys.ToDictionary(final => final.EventId, _ => (string[])["final"]),
                cancel
            );
            if (groupsOfFinal.Count > 0)
            {
                job.NoteCheckpoint();
            }
        }

        var longPast = EventRecord.PrefixOf(origin - (2 * EventStore.RecentSeconds));
        await watched.ForgetBeforeAsync(Finals, longPast, cancel);
        await watched.ForgetBeforeAsync(Holdups, longPast, cancel);
    }

    /// <returns>The events that are final, each with the groups of its meters.</returns>
    private async Task<Dictionary<SettlementData, string[]>> FinalAmongAsync(
        Caller caller,
        EventRecord[] untold,
        CancellationToken cancel
    )
    {
        var known = await watched.ToldAsync(Holdups, untold.Select(called => called.Id), cancel);
        var holdups = new Dictionary<string, string[]>();
        var groupsOfFinal = new Dictionary<SettlementData, string[]>();
        foreach (var called in untold)
        {
            if (await IsStillHeldUpAsync(caller, called, known[called.Id].FirstOrDefault(), cancel))
            {
                continue;
            }

            var (groups, holdup) = await LookAtAllAsync(caller, called, cancel);
            if (holdup is not null)
            {
                holdups[called.Id] = [HoldupName(holdup)];
            }
            else if (groups.Count > 0)
            {
                groupsOfFinal[new(called.Id, ApiJson.Time(called.Start), ApiJson.Time(called.End))] = [.. groups];
            }
        }

        await watched.SaveAsync(Holdups, holdups, cancel);
        return groupsOfFinal;
    }

    /// <summary>Its cohort and a hash of its id, so that an erased meter leaves no id here.</summary>
    private static string HoldupName(CalledMeter meter) => $"{meter.Meter.Cohort.Number} {RowKeys.Hash(meter.Id, 16)}";

    /// <summary>A gap may never be filled. While it lasts, settling that one meter again is enough.</summary>
    private async Task<bool> IsStillHeldUpAsync(
        Caller caller,
        EventRecord called,
        string? holdup,
        CancellationToken cancel
    )
    {
        if (holdup?.Split(' ') is not [var number, var hash])
        {
            return false;
        }

        var cohort = await fleet.Cohort(int.Parse(number, CultureInfo.InvariantCulture)).MetersAsync(cancel);
        var ids = cohort.Select(meter => meter.Value.Id).Where(id => RowKeys.Hash(id, 16) == hash);
        var same = await meters.AmongEventAsync(caller, called, ids, cancel);
        return await FirstProvisionalAsync(caller, called, same, cancel) is not null;
    }

    /// <returns>The groups of its meters, and the first meter that is provisional.</returns>
    private async Task<(HashSet<string> Groups, CalledMeter? Holdup)> LookAtAllAsync(
        Caller caller,
        EventRecord called,
        CancellationToken cancel
    )
    {
        var groups = new HashSet<string>();
        await foreach (var some in meters.OfEventAsync(caller, called, cancel).Chunk(AtOnce))
        {
            if (await FirstProvisionalAsync(caller, called, [.. some], cancel) is { } holdup)
            {
                return (groups, holdup);
            }

            groups.UnionWith(
                some.SelectMany(meter => meter.Meter.Record.Info().GroupsEver().DefaultIfEmpty(MeterInfo.AllGroup))
            );
        }

        return (groups, null);
    }

    private async Task<CalledMeter?> FirstProvisionalAsync(
        Caller caller,
        EventRecord called,
        List<CalledMeter> some,
        CancellationToken cancel
    )
    {
        some = some.FindAll(meter => meter.OptOut is null);
        bool IsUnread(CalledMeter meter) =>
            !(meter.Meter.Record.End() >= called.End) && meter.Meter.Record.Info().IsActiveAt(called.End - 1);
        if (some.Find(IsUnread) is { } unread)
        {
            return unread;
        }

        var query = SettlementQuery.Of(await programs.RulesOfAsync(called, cancel));
        var settled = await settlements.ForEventAsync(caller, called, some, query, cancel);
        return some.Where((_, at) => settled[at].Settlement!.IsProvisional).FirstOrDefault();
    }
}
