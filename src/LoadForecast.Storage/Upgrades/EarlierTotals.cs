using LoadForecast.Core.Network.Tree;
using LoadForecast.Core.Series;
using LoadForecast.Storage.Meters;
using LoadForecast.Storage.Totals;

namespace LoadForecast.Storage.Upgrades;

/// <summary>
/// The totals of format version 1 have no parts to which a change could be applied. They are served as they are until
/// every cohort has made its shares anew, and are then replaced in one round.
/// </summary>
internal sealed class EarlierTotals(
    MeterDirectory directory,
    ShareStore shares,
    TotalsStore totals,
    ForecastCache cache
)
{
    /// <summary>Under this name they keep the factors of the meters without a group.</summary>
    private const string Ungrouped = "";

    public static bool AreServed(FleetSummary? summary) => summary is { TreeShape: null };

    /// <summary>The names under which the factors of a group's own meters may be stored, the nearest first.</summary>
    public static IEnumerable<string> FactorNamesOf(string group, GroupTree tree) =>
        group == MeterInfo.AllGroup ? [Ungrouped, group] : tree.Lineage(group);

    public async Task<List<int>> CohortsWithoutSharesAsync(CancellationToken cancel)
    {
        var cohorts = Enumerable.Range(0, (await directory.CountsAsync(cancel)).Cohorts());
        return [.. cohorts.Except((await shares.NoticesAsync(cancel)).Select(notice => notice.Cohort))];
    }

    /// <summary>Deletes what the new totals have not replaced, because it has no members.</summary>
    public async Task DeleteRestAsync(CancellationToken cancel)
    {
        var present = await totals
            .PartsAsync(cancel)
            .Select(part => part.Value.Id)
            .ToHashSetAsync(cancellationToken: cancel);
        var gone = await totals
            .GroupsAsync(null, 200, cancel)
            .Select(group => group.Id)
            .Where(id => id != MeterInfo.AllGroup && !present.Contains(id))
            .Append(Ungrouped)
            .ToListAsync(cancel);
        foreach (var id in gone)
        {
            await totals.DeleteServedAsync(id, cancel);
        }

        await cache.NoteChangeAsync(gone, cancel);
    }
}
