using LoadForecast.Core.DemandResponse;
using LoadForecast.Core.DemandResponse.Baselines;
using LoadForecast.Core.Network;
using LoadForecast.Core.Series;
using LoadForecast.Functions.Access;
using LoadForecast.Functions.Api;
using LoadForecast.Functions.DemandResponse;
using LoadForecast.Functions.Pipeline;
using LoadForecast.Storage.Context;
using LoadForecast.Storage.Notifications;
using LoadForecast.Storage.Totals;

namespace LoadForecast.Functions.Notifications;

/// <summary>Tells when an event's settlement under the default baseline is no longer provisional.</summary>
internal sealed class SettlementWatch(
    Notifier notifier,
    WatchStore watched,
    TotalsStore totals,
    EventStore events,
    NetworkStore network,
    CalledMeters meters,
    Settlements settlements
)
{
    private const string Finals = "settlements";

    /// <summary>Events are watched for this long before the fleet's readings end.</summary>
    private const long WatchedFor = 14 * UnixTime.Day;

    private const int AtOnce = 1000;

    private static readonly SettlementQuery Default = new(
        new BaselineQuery(DayRule.DefaultName, DayRule.Default),
        MeterInfo.AllGroup,
        ControlGroup.DefaultSize
    );

    /// <param name="origin">The fleet's, in Unix seconds.</param>
    public IAsyncEnumerable<EventRecord> WatchedAsync(long origin, CancellationToken cancel) =>
        events
            .ListAsync(origin - WatchedFor, origin + UnixTime.Day, afterId: null, cancel)
            .Where(called => new Period(called.Start, called.End).Hours <= Period.MostHours);

    public async Task TellAsync(Job job, CancellationToken cancel)
    {
        if ((await totals.SummaryAsync(cancel))?.Origin is not { } origin)
        {
            return;
        }

        var caller = Caller.Owner with { Network = await network.TreeAsync(cancel) };
        await foreach (var some in WatchedAsync(origin, cancel).Chunk(AtOnce))
        {
            var told = await watched.ToldAsync(Finals, some.Select(called => called.Id), cancel);
            var groupsOfFinal = new Dictionary<SettlementData, string[]>();
            foreach (var called in some.Where(called => !told.Contains(called.Id)))
            {
                if (await GroupsIfFinalAsync(caller, called, cancel) is { } groups)
                {
                    groupsOfFinal[new(called.Id, ApiJson.Time(called.Start), ApiJson.Time(called.End))] = groups;
                }
            }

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

        await watched.ForgetBeforeAsync(Finals, EventRecord.PrefixOf(origin - (2 * WatchedFor)), cancel);
    }

    /// <returns>The groups of its meters; null while the settlement is provisional.</returns>
    private async Task<string[]?> GroupsIfFinalAsync(Caller caller, EventRecord called, CancellationToken cancel)
    {
        var groups = new HashSet<string>();
        await foreach (var some in meters.OfEventAsync(caller, called, cancel).Chunk(AtOnce))
        {
            var isRead = some.All(meter => meter.Meter.Record.End() >= called.End);
            var settled = isRead ? await settlements.ForEventAsync(caller, called, [.. some], Default, cancel) : null;
            if (settled is null || settled.Exists(meter => meter.Settlement!.IsProvisional))
            {
                return null;
            }

            groups.UnionWith(some.Select(meter => GroupTree.GroupOf(meter.Meter.Record.Info())));
        }

        return groups.Count > 0 ? [.. groups] : null;
    }
}
