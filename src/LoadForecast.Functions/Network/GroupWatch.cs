using System.Text.Json;
using System.Text.Json.Nodes;
using LoadForecast.Core.Network.Tree;
using LoadForecast.Functions.Http;
using LoadForecast.Functions.Work;
using LoadForecast.Storage.Notifications;
using LoadForecast.Storage.Totals;
using LoadForecast.Storage.Upgrades;

namespace LoadForecast.Functions.Network;

/// <summary>
/// Tells of groups: that their forecasts were renewed, that their risks changed, or that readings stopped.
/// </summary>
internal sealed class GroupWatch(
    ServiceSettings settings,
    Notifier notifier,
    WatchStore watched,
    TotalsStore totals,
    RatedGroups groups,
    TimeProvider clock
)
{
    private const string Risks = "risks";
    private const string Stops = "stops";

    /// <param name="origins">Of the groups' new forecasts, in Unix seconds.</param>
    /// <param name="cause">The same when the totals repeat a round, and otherwise not.</param>
    public async Task TellOfTotalsAsync(
        Dictionary<string, long> origins,
        GroupTree tree,
        string cause,
        CancellationToken cancel
    )
    {
        var renewed = origins.Select(group => new GroupData(group.Key, ApiJson.Time(group.Value)));
        await notifier.TellAsync(
            NotificationTypes.ForecastRenewed,
            "groups",
            cause,
            renewed,
            group => [group.GroupId],
            cancel
        );
        var rated = origins.Keys.Select(tree.Find).OfType<GroupInfo>().Where(group => group.IsRated()).ToList();
        if (rated.Count > 0)
        {
            await TellOfRisksAsync(await groups.ReadAsync(rated, tree, cancel), cause, cancel);
        }
    }

    /// <summary>Tells once of each origin at which a group's forecast has gone stale.</summary>
    public async Task TellOfStopsAsync(CancellationToken cancel)
    {
        var stale = new List<GroupData>();
        await foreach (var group in totals.GroupsAsync(null, 200, cancel))
        {
            if (group.Read().Forecast is { } forecast && settings.IsStale(forecast.Origin, clock))
            {
                stale.Add(new GroupData(group.Id, ApiJson.Time(forecast.Origin)));
            }
        }

        static string OriginOf(GroupData group) => $"{group.Origin:O}";
        var told = await watched.ToldAsync(Stops, stale.Select(group => group.GroupId), cancel);
        var untold = stale.FindAll(group => !told[group.GroupId].Contains(OriginOf(group)));
        await notifier.TellAsync(
            NotificationTypes.ReadingsStopped,
            "groups",
            "",
            untold,
            group => [group.GroupId],
            cancel
        );
        await watched.SaveAsync(
            Stops,
            untold.ToDictionary(group => group.GroupId, group => (string[])[OriginOf(group)]),
            cancel
        );
    }

    private static IEnumerable<WatchedDay> DaysOf(RatedGroup group) =>
        group
            .Days(withEvents: false)
            .Zip(group.Days(withEvents: true), (ordinary, called) => new WatchedDay(ordinary, called.Probability))
            .Where(day => day.Ordinary.Probability is not null);

    private async Task TellOfRisksAsync(List<RatedGroup> renewed, string cause, CancellationToken cancel)
    {
        bool IsHigh(WatchedDay day) =>
            day.Ordinary.Probability >= settings.RiskProbability || day.WithEvents >= settings.RiskProbability;
        Task TellAsync(string type, IEnumerable<WatchedDay> days) =>
            notifier.TellAsync(type, "risks", cause, days.Select(DataOf), risk => [(string)risk["groupId"]!], cancel);

        var days = renewed.AsParallel().AsOrdered().WithCancellation(cancel).SelectMany(DaysOf).ToList();
        var told = await watched.ToldAsync(Risks, renewed.Select(group => group.Info.Id), cancel);
        var crossed = days.FindAll(day => IsHigh(day) != told[day.GroupId].Contains(day.Date));
        await TellAsync(NotificationTypes.RiskRaised, crossed.Where(IsHigh));
        await TellAsync(NotificationTypes.RiskCleared, crossed.Where(day => !IsHigh(day)));

        var high = days.Where(IsHigh).ToLookup(day => day.GroupId, day => day.Date);
        var changed = crossed.Select(day => day.GroupId).Distinct();
        await watched.SaveAsync(Risks, changed.ToDictionary(id => id, id => high[id].ToArray()), cancel);
    }

    /// <summary>The day as the list of risks gives it, with one more figure.</summary>
    private JsonNode DataOf(WatchedDay day)
    {
        var data = JsonSerializer.SerializeToNode(day.Ordinary.ToRisk(settings, clock), ApiJson.Options)!;
        data["probabilityWithEvents"] = day.WithEvents;
        return data;
    }

    /// <param name="WithEvents">Its probability of overload once the called events are counted.</param>
    private sealed record WatchedDay(GroupDay Ordinary, double? WithEvents)
    {
        public string GroupId => Ordinary.Group.Id;

        public string Date => $"{Ordinary.Date:O}";
    }
}
