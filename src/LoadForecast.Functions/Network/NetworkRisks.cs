using System.Collections.Concurrent;
using LoadForecast.Core.Network.Reconciliation;
using LoadForecast.Core.Network.Tree;
using LoadForecast.Functions.Forecasts;
using LoadForecast.Storage.Totals;

namespace LoadForecast.Functions.Network;

/// <summary>The risks of every group that has a capacity. They are kept until the totals or the tree change.</summary>
internal sealed class NetworkRisks(TotalsStore totals, ServedForecasts served)
{
    private const int GroupsAtOnce = 250;

    /// <summary>By whether they include events.</summary>
    private readonly ConcurrentDictionary<bool, Made> _made = new();

    /// <returns>The likeliest first, and of those that are as likely the earliest.</returns>
    public async Task<List<GroupDay>> AllAsync(GroupTree tree, bool withEvents, CancellationToken cancel)
    {
        var totalsMadeAt = (await totals.SummaryAsync(cancel))?.MadeAt;
        if (_made.GetValueOrDefault(withEvents) is { } made && made.Tree == tree && made.TotalsMadeAt == totalsMadeAt)
        {
            return made.Risks;
        }

        var rated = tree.Groups.Where(group => group.IsRated()).Select(group => group.Id);
        var risks = (await OfAsync(rated, tree, withEvents, cancel))
            .OrderByDescending(day => day.Risk.Probability)
            .ThenBy(day => day.Risk.Start)
            .ThenBy(day => day.Group.Id, StringComparer.Ordinal)
            .ToList();
        _made[withEvents] = new Made(tree, totalsMadeAt, risks);
        return risks;
    }

    /// <param name="rated">Groups that have a capacity.</param>
    public async Task<List<GroupDay>> OfAsync(
        IEnumerable<string> rated,
        GroupTree tree,
        bool withEvents,
        CancellationToken cancel
    )
    {
        var risks = new List<GroupDay>();
        foreach (var some in rated.Order(StringComparer.Ordinal).Chunk(GroupsAtOnce))
        {
            var forecasts = new List<GroupForecast>();
            foreach (var row in (await totals.RecordRowsAsync(some, cancel)).Values)
            {
                forecasts.Add(await served.OfAsync(row.As<GroupRecord>().Value, withEvents, cancel));
            }

            risks.AddRange(
                forecasts.AsParallel().WithCancellation(cancel).SelectMany(group => GroupDay.AllOf(group, tree))
            );
        }

        return risks;
    }

    private sealed record Made(GroupTree Tree, DateTimeOffset? TotalsMadeAt, List<GroupDay> Risks);
}
