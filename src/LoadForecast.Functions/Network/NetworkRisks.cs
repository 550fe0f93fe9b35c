using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using LoadForecast.Core.Models;
using LoadForecast.Core.Network.Reconciliation;
using LoadForecast.Core.Network.Risk;
using LoadForecast.Core.Network.Tree;
using LoadForecast.Functions.Forecasts;
using LoadForecast.Storage.Totals;
using LoadForecast.Storage.Upgrades;

namespace LoadForecast.Functions.Network;

/// <summary>The risks of every group that has a capacity. They are kept until the totals or the tree change.</summary>
internal sealed class NetworkRisks(TotalsStore totals, ServedForecasts served)
{
    private const int GroupsAtOnce = 250;

    /// <summary>Every zone's hours start on a quarter of a UTC hour, so risks from within one are the same.</summary>
    private const int QuarterHour = 900;

    private readonly ConcurrentDictionary<(bool WithEvents, bool HasFrom, Resolution Resolution), Made> _made = new();

    /// <param name="from">Hours that ended by this instant are left out. In Unix seconds.</param>
    /// <returns>The likeliest first, and of those that are as likely the earliest.</returns>
    public async Task<List<GroupDay>> AllAsync(
        GroupTree tree,
        bool withEvents,
        long? from,
        Resolution resolution,
        CancellationToken cancel
    )
    {
        var totalsMadeAt = (await totals.SummaryAsync(cancel))?.MadeAt;
        var inputs = new Inputs(tree, totalsMadeAt, from - (from % QuarterHour));
        var kind = (withEvents, from is not null, resolution);
        if (_made.GetValueOrDefault(kind) is { } made && made.Inputs == inputs)
        {
            return made.Risks;
        }

        var rated = tree.Groups.Where(group => group.IsRated()).Select(group => group.Id);
        var risks = (
            await MapAsync(
                rated,
                group => GroupDay.AllOf(group.AsServed(withEvents), tree, inputs.From, resolution),
                cancel
            )
        )
            .Where(day => day.Risk.Probability is not null)
            .OrderByDescending(day => day.Risk.Probability)
            .ThenBy(day => day.Risk.Start)
            .ThenBy(day => day.Group.Id, StringComparer.Ordinal)
            .ToList();
        _made[kind] = new Made(inputs, risks);
        return risks;
    }

    /// <param name="rated">Groups that have a capacity.</param>
    /// <param name="daysOf">Gets a reconciled forecast, with its events still apart. Called on several threads.</param>
    public async Task<List<T>> MapAsync<T>(
        IEnumerable<string> rated,
        Func<GroupForecast, IEnumerable<T>> daysOf,
        CancellationToken cancel
    )
    {
        var risks = new List<T>();
        foreach (var some in rated.Order(StringComparer.Ordinal).Chunk(GroupsAtOnce))
        {
            var forecasts = new List<GroupForecast>();
            foreach (var row in (await totals.RecordRowsAsync(some, cancel)).Values)
            {
                forecasts.Add(await served.ReconciledAsync(row.As<GroupRecord>().Value, cancel));
            }

            risks.AddRange(forecasts.AsParallel().WithCancellation(cancel).SelectMany(daysOf));
        }

        return risks;
    }

    /// <summary>Those of some groups whose forecast has no day, or none that ends after an instant.</summary>
    /// <returns>In the order given, each with its forecast's origin if it has one.</returns>
    public async IAsyncEnumerable<(string Group, long? Origin)> UnknownAsync(
        IEnumerable<string> groups,
        long? from,
        [EnumeratorCancellation] CancellationToken cancel
    )
    {
        foreach (var some in groups.Chunk(GroupsAtOnce))
        {
            var rows = await totals.RecordRowsAsync(some, cancel);
            foreach (var id in some)
            {
                var group = rows.GetValueOrDefault(id)?.As<GroupRecord>().Value.Read();
                if (group is null || ForecastDay.AllOf(group).TrueForAll(day => day.End <= from))
                {
                    yield return (id, group?.Forecast?.Origin);
                }
            }
        }
    }

    private sealed record Inputs(GroupTree Tree, DateTimeOffset? TotalsMadeAt, long? From);

    private sealed record Made(Inputs Inputs, List<GroupDay> Risks);
}
