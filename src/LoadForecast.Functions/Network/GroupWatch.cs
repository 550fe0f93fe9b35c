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
    NetworkRisks risks,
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
        var rated = origins.Keys.Where(id => tree.Find(id)?.IsRated() == true).ToList();
        if (rated.Count == 0)
        {
            return;
        }

        static string DayOf(GroupDay day) => $"{day.Date:O}";
        bool IsHigh(GroupDay day) =>
            day.Risk.Probability >= settings.RiskProbability || day.ProbabilityWithEvents >= settings.RiskProbability;
        Task TellAsync(string type, IEnumerable<GroupDay> days) =>
            notifier.TellAsync(type, "risks", cause, days.Select(DataOf), risk => [(string)risk["groupId"]!], cancel);

        var days = (await risks.MapAsync(rated, group => GroupDay.WithAndWithoutEvents(group, tree), cancel))
            .Where(day => day.Risk.Probability is not null)
            .OrderBy(day => day.Group.Id, StringComparer.Ordinal)
            .ThenBy(day => day.Date)
            .ToList();
        var told = await watched.ToldAsync(Risks, rated, cancel);
        var crossed = days.FindAll(day => IsHigh(day) != told[day.Group.Id].Contains(DayOf(day)));
        await TellAsync(NotificationTypes.RiskRaised, crossed.Where(IsHigh));
        await TellAsync(NotificationTypes.RiskCleared, crossed.Where(day => !IsHigh(day)));

        var high = days.Where(IsHigh).ToLookup(day => day.Group.Id, DayOf);
        var changed = crossed.Select(day => day.Group.Id).Distinct();
        await watched.SaveAsync(Risks, changed.ToDictionary(id => id, id => high[id].ToArray()), cancel);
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

    /// <summary>The day as the list of risks gives it, with one more figure.</summary>
    private JsonNode DataOf(GroupDay day)
    {
        var data = JsonSerializer.SerializeToNode(day.ToRisk(settings, clock), ApiJson.Options)!;
        data["probabilityWithEvents"] = day.ProbabilityWithEvents;
        return data;
    }
}
