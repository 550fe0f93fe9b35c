using System.Collections.Concurrent;
using LoadForecast.Core.Models;
using LoadForecast.Core.Network.Tree;
using LoadForecast.Storage.Totals;

namespace LoadForecast.Functions.Network;

/// <summary>The risks of every group that has a capacity. They are kept until the totals or the tree change.</summary>
internal sealed class NetworkRisks(TotalsStore totals, ForecastCache cache, RatedGroups rated) : IDisposable
{
    /// <summary>Every zone's hours start on a quarter of a UTC hour, so risks from within one are the same.</summary>
    private const int QuarterHour = 900;

    /// <summary>The console asks for several lists at once, and one look at storage serves them all.</summary>
    private readonly SemaphoreSlim _looking = new(1);

    private Network? _network;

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
        var network = await NetworkAsync(tree, cancel);
        var kind = (withEvents, from is not null, resolution);
        from -= from % QuarterHour;
        if (network.Rankings.GetValueOrDefault(kind) is { } known && known.From == from)
        {
            return known.Days;
        }

        var days = network
            .Groups.AsParallel()
            .AsOrdered()
            .WithCancellation(cancel)
            .SelectMany(group => GroupDay.From(from, group.Days(withEvents, resolution)))
            .Where(day => day.Probability is not null)
            .ToList();

        // The sort is stable, so the groups' order of id decides what is left.
        List<GroupDay> ranked = [.. days.OrderBy(day => (-day.Probability!.Value, day.Start))];
        network.Rankings[kind] = new Ranking(from, ranked);
        return ranked;
    }

    /// <summary>The groups whose forecast has no day, or none that ends after an instant.</summary>
    /// <returns>Each with its forecast's origin if it has one.</returns>
    public async Task<List<(string Group, long? Origin)>> UnknownAsync(
        GroupTree tree,
        long? from,
        CancellationToken cancel
    )
    {
        var groups = (await NetworkAsync(tree, cancel)).Groups;
        var undated = groups
            .AsParallel()
            .WithCancellation(cancel)
            .Where(group => group.Days(withEvents: false).TrueForAll(day => day.End <= from))
            .Select(group => (group.Info.Id, group.Origin));
        var withoutMembers = tree
            .Groups.Where(group => group.IsRated())
            .ExceptBy(groups.Select(group => group.Info.Id), group => group.Id)
            .Select(group => (group.Id, (long?)null));
        return [.. undated, .. withoutMembers];
    }

    public void Dispose() => _looking.Dispose();

    private async Task<Network> NetworkAsync(GroupTree tree, CancellationToken cancel)
    {
        var totalsMadeAt = (await totals.SummaryAsync(cancel))?.MadeAt;
        await _looking.WaitAsync(cancel);
        try
        {
            if (_network is null || _network.Tree != tree || _network.TotalsMadeAt != totalsMadeAt)
            {
                // What is read now is kept until the next totals, so the factors must be no older than these.
                cache.Revalidate();
                var groups = await rated.AllAsync(tree, cancel);
                _network = new Network(
                    tree,
                    totalsMadeAt,
                    [.. groups.OrderBy(group => group.Info.Id, StringComparer.Ordinal)]
                );
            }

            return _network;
        }
        finally
        {
            _looking.Release();
        }
    }

    /// <param name="Groups">In order of id.</param>
    private sealed record Network(GroupTree Tree, DateTimeOffset? TotalsMadeAt, List<RatedGroup> Groups)
    {
        public ConcurrentDictionary<(bool WithEvents, bool HasFrom, Resolution Resolution), Ranking> Rankings { get; } =
            new();
    }

    private sealed record Ranking(long? From, List<GroupDay> Days);
}
