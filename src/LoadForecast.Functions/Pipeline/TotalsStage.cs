using LoadForecast.Core.Groups;
using LoadForecast.Core.Series;
using LoadForecast.Functions.Pipeline.Training;
using LoadForecast.Storage.Context;
using LoadForecast.Storage.Meters;
using LoadForecast.Storage.Totals;
using LoadForecast.Storage.Work;

namespace LoadForecast.Functions.Pipeline;

/// <summary>Adds the cohorts' shares up to the fleet's counts and each group's forecast, and calls for training when it is due.</summary>
internal sealed class TotalsStage(
    MeterDirectory directory,
    TotalsStore totals,
    WeatherStore weather,
    ForecastCache cache,
    TrainingSchedule training,
    WorkLedger ledger,
    TimeProvider clock
) : IStage
{
    /// <summary>While cohorts keep changing, the totals are made this often rather than after each.</summary>
    private static readonly TimeSpan EveryWhileBusy = TimeSpan.FromSeconds(15);

    public WorkKind Kind => WorkKind.Totals;

    public async Task RunAsync(Job job, CancellationToken cancel)
    {
        if (
            clock.GetUtcNow() - (await totals.SummaryAsync(cancel))?.MadeAt < EveryWhileBusy
            && await ledger.IsBusyBeforeAsync(Kind, cancel)
        )
        {
            job.Postpone(TimeSpan.FromSeconds(1));
            return;
        }

        var before = await totals.RowsAsync(cancel);
        var (sums, pinned) = await AddSharesAsync(cancel);
        var parts = sums.Values.Select(sum => sum.Part).ToList();
        var reconciled = Reconciliation.Of(parts, await WeatherAsync(parts, cancel));
        var fleet = Tally.Sum(sums.Values.Select(sum => sum.Tally));
        var groups = reconciled.Groups.Select(group =>
            GroupRecord.After(
                TotalsStore.GroupIn(before, group.Id),
                group,
                group.Id == MeterInfo.AllGroup ? fleet : sums[group.Id].Tally
            )
        );
        var summary = new FleetSummary(clock.GetUtcNow(), fleet, reconciled.Groups[0].Forecast?.Origin, [.. pinned]);
        if (!await totals.TryReplaceAsync(before, groups, reconciled.Factors, summary, cancel))
        {
            job.Postpone(TimeSpan.Zero);
        }

        await cache.NoteChangeAsync(cancel);
        if (await training.IsDueAsync(summary, cancel))
        {
            job.Then(WorkKey.Train, training.Delay);
        }
    }

    /// <returns>The sums by group, with the meters that have none under the empty name.</returns>
    private async Task<(
        SortedDictionary<string, (Tally Tally, GroupPart Part)> Sums,
        SortedSet<string> Pinned
    )> AddSharesAsync(CancellationToken cancel)
    {
        var sums = new SortedDictionary<string, (Tally Tally, GroupPart Part)>(StringComparer.Ordinal);
        var pinned = new SortedSet<string>(StringComparer.Ordinal);
        foreach (var cohorts in Enumerable.Range(0, (await directory.CountsAsync(cancel)).Cohorts()).Chunk(16))
        {
            var shares = (await Task.WhenAll(cohorts.Select(cohort => totals.ShareAsync(cohort, cancel))))
                .OfType<CohortShare>()
                .ToList();
            pinned.UnionWith(shares.SelectMany(share => share.PinnedModels));
            foreach (var group in shares.SelectMany(share => share.Groups).GroupBy(share => share.Group))
            {
                var added = group
                    .Select(share => (share.Tally, Part: GroupPart.FromBytes(share.Part)))
                    .Concat(sums.TryGetValue(group.Key ?? "", out var sofar) ? [sofar] : [])
                    .ToList();
                sums[group.Key ?? ""] = (
                    Tally.Sum(added.Select(each => each.Tally)),
                    GroupPart.Merge(group.Key, added.Select(each => each.Part))
                );
            }
        }

        return (sums, pinned);
    }

    private async Task<Weather> WeatherAsync(List<GroupPart> parts, CancellationToken cancel)
    {
        const long Reach = (GroupPart.HistoryDays + 2L) * UnixTime.Day;
        var origins = parts.SelectMany(part => part.Origins.Keys).Select(hour => hour * UnixTime.Hour).ToList();
        return origins.Count == 0
            ? Weather.None
            : new Weather(
                await weather.LoadAsync(
                    parts.Select(part => part.Group),
                    origins.Min() - Reach,
                    origins.Max() + Reach,
                    cancel
                )
            );
    }
}
