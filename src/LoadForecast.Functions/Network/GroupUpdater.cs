using LoadForecast.Core.Network.Reconciliation;
using LoadForecast.Core.Network.Sums;
using LoadForecast.Core.Network.Tree;
using LoadForecast.Core.Series;
using LoadForecast.Functions.Forecasts;
using LoadForecast.Storage.Context;
using LoadForecast.Storage.Totals;

namespace LoadForecast.Functions.Network;

/// <param name="Renewed">The origins of the groups' new forecasts, in Unix seconds.</param>
/// <param name="Last">The group that was remade last, which for the top of the tree is <c>all</c>.</param>
internal sealed record RemadeGroups(Dictionary<string, long> Renewed, GroupDraft Last);

/// <summary>Remakes the totals of some groups, working up the tree a level at a time.</summary>
internal sealed class GroupUpdater(
    ServiceSettings settings,
    TotalsStore totals,
    WeatherStore weather,
    OverrideStore overrides,
    ForecastCache cache,
    PooledModelCache pooledModels,
    TimeProvider clock
)
{
    /// <summary>Bounds the memory that a run takes.</summary>
    private const int GroupsAtOnce = 250;

    /// <param name="changedShares">The groups, each with the cohorts whose share of it has changed.</param>
    /// <param name="branch">Null for the top of the tree.</param>
    /// <returns>Null if another worker has changed the totals meanwhile.</returns>
    public async Task<RemadeGroups?> TryRemakeAsync(
        Dictionary<string, int[]> changedShares,
        GroupTree tree,
        ShareInbox inbox,
        Branch? branch,
        CancellationToken cancel
    )
    {
        var renewed = new Dictionary<string, long>();
        List<GroupDraft>? drafts = null;
        var levels = tree.BottomUp(changedShares.Keys).Select(level => level.Where(changedShares.ContainsKey));
        foreach (var groups in levels.SelectMany(level => level.Chunk(GroupsAtOnce)))
        {
            drafts = await TryRemakeLevelAsync(groups, tree, changedShares, inbox, branch, cancel);
            await cache.NoteChangeAsync(groups, cancel);
            if (drafts is null)
            {
                return null;
            }

            foreach (var draft in drafts)
            {
                if (draft.Forecast?.Forecast is { } forecast)
                {
                    renewed[draft.Id] = forecast.Origin;
                }
            }
        }

        return new RemadeGroups(renewed, drafts![^1]);
    }

    /// <summary>Moves each group's part to the parent that it has in a new tree, without remaking any total.</summary>
    /// <returns>Every group that has a total; null if another worker has changed the totals meanwhile.</returns>
    public async Task<List<string>?> TryRearrangeAsync(GroupTree tree, CancellationToken cancel)
    {
        var groups = new List<string>();
        var moves = new List<GroupChange>();
        await foreach (var stored in totals.PartsAsync(cancel))
        {
            var part = stored.Value;
            var parent = tree.ParentOf(part.Id);
            groups.Add(part.Id);
            if (part.Parent != parent)
            {
                moves.Add(new GroupChange(part.Id, stored, part with { Parent = parent, IsSilent = false }));
            }
        }

        return await totals.TrySaveAsync(moves, cancel) ? groups : null;
    }

    private async Task<List<GroupDraft>?> TryRemakeLevelAsync(
        string[] groups,
        GroupTree tree,
        Dictionary<string, int[]> changedShares,
        ShareInbox inbox,
        Branch? branch,
        CancellationToken cancel
    )
    {
        var drafts = await AddOwnMetersAsync(groups, changedShares, inbox, cancel);
        var children = await totals.ChildrenAsync(groups.Where(tree.HasChildren), cancel);
        foreach (var draft in drafts)
        {
            if (!await TryAddChildrenAsync(draft, children.GetValueOrDefault(draft.Id), inbox, cancel))
            {
                return null;
            }
        }

        var transferred = await totals.PartsAsync(
            TransferredLoad.Below(groups, tree).Select(moved => moved.Id),
            cancel
        );
        GroupSums? Reporting(string moved) =>
            transferred.GetValueOrDefault(moved)?.Value is { IsSilent: false } part ? part.Subtotal.Sums : null;
        drafts.ForEach(draft => TransferredLoad.Apply(draft.Id, draft.Subtotal.Sums, tree, Reporting));

        var known = await WeatherAsync(drafts, tree, cancel);
        var factorsAbove = new Dictionary<string, FactorChain>();
        var pooled = await pooledModels.CurrentAsync(cancel);
        var overridden = await overrides.LoadAsync(cancel);
        foreach (var group in groups)
        {
            factorsAbove[group] = await cache.FactorsAboveAsync(group, tree, cancel);
        }

        var changes = drafts
            .AsParallel()
            .AsOrdered()
            .WithCancellation(cancel)
            .Select(draft =>
                draft.Finish(
                    tree,
                    known,
                    pooled.Models,
                    factorsAbove[draft.Id],
                    overridden.ByTarget.OfGroup(draft.Id),
                    clock.GetUtcNow()
                )
            )
            .OfType<GroupChange>()
            .ToList();
        return await totals.TrySaveAsync(changes, cancel, branch) ? drafts : null;
    }

    private async Task<List<GroupDraft>> AddOwnMetersAsync(
        string[] groups,
        Dictionary<string, int[]> changedShares,
        ShareInbox inbox,
        CancellationToken cancel
    )
    {
        var parts = await totals.PartsAsync(groups, cancel);
        var records = await totals.RecordRowsAsync(groups, cancel);
        var drafts = groups.ToDictionary(
            group => group,
            group => new GroupDraft(group, parts.GetValueOrDefault(group), records.GetValueOrDefault(group))
        );
        var cohortsOfGroup = groups.ToDictionary(
            group => group,
            group => changedShares[group].Concat(parts.GetValueOrDefault(group)?.Value.Cohorts ?? []).ToHashSet()
        );
        await inbox.ReadAsync(cohortsOfGroup, (group, cohort, share) => drafts[group].AddShare(cohort, share), cancel);
        return [.. drafts.Values];
    }

    /// <summary>
    /// Adds the child groups' sum to the draft. First it checks who has fallen silent or come back. Child groups are
    /// taken out or put back here; for meters, their cohort is asked to remake its share.
    /// </summary>
    /// <returns>False if another worker has changed a child meanwhile.</returns>
    private async Task<bool> TryAddChildrenAsync(
        GroupDraft draft,
        ChildGroups? children,
        ShareInbox inbox,
        CancellationToken cancel
    )
    {
        var silence = settings.Silence();
        var everyone = new Roster();
        everyone.Add(draft.Roster, 1);
        everyone.Add(children?.Subtotal.Sums.Roster ?? new Roster(), 1);
        if (everyone.NewestHour is { } newestHour)
        {
            if (!draft.Roster.IsSilenceUpToDate(newestHour, silence))
            {
                await AskCohortsToRemakeAsync(draft, newestHour, inbox, cancel);
            }

            if (children?.IsSilenceUpToDate(newestHour, silence) == false)
            {
                if (!await TrySilenceChildrenAsync(draft.Id, newestHour, cancel))
                {
                    return false;
                }

                children = (await totals.ChildrenAsync([draft.Id], cancel))[draft.Id];
            }
        }

        if (children is not null)
        {
            draft.Subtotal.Add(children.Subtotal);
        }

        return true;
    }

    /// <summary>A share is a sum, so only its cohort can take a meter out of it or put one back.</summary>
    private async Task AskCohortsToRemakeAsync(
        GroupDraft draft,
        long newestHour,
        ShareInbox inbox,
        CancellationToken cancel
    )
    {
        var outdated = new List<int>();
        void Check(string group, int cohort, ReadOnlyMemory<byte> share)
        {
            var alone = new GroupDraft(group, null, null);
            alone.AddShare(cohort, share);
            if (!alone.Roster.IsSilenceUpToDate(newestHour, settings.Silence()))
            {
                outdated.Add(cohort);
            }
        }

        await inbox.ReadAsync(new() { [draft.Id] = [.. draft.Cohorts] }, Check, cancel);
        foreach (var cohort in outdated)
        {
            await inbox.AskToRemakeAsync(cohort, draft.Id, newestHour, cancel);
        }
    }

    /// <summary>Takes the children that are silent out of a group's total, and puts the others back.</summary>
    private async Task<bool> TrySilenceChildrenAsync(string parent, long newestHour, CancellationToken cancel)
    {
        await foreach (var stored in totals.PartsAsync(cancel).Where(part => part.Value.Parent == parent))
        {
            var child = stored.Value;
            var isSilent = settings.Silence().IsSilent(child.Subtotal.Sums.Roster.NewestHour, newestHour);
            var change = new GroupChange(child.Id, stored, child with { IsSilent = isSilent });
            if (isSilent != child.IsSilent && !await totals.TrySaveAsync([change], cancel))
            {
                return false;
            }
        }

        return true;
    }

    private async Task<Weather> WeatherAsync(List<GroupDraft> drafts, GroupTree tree, CancellationToken cancel)
    {
        const int MarginHours = 48;
        var origins = drafts.Select(draft => draft.Roster.OriginHour()).OfType<long>().ToList();
        if (origins.Count == 0)
        {
            return Weather.None;
        }

        var from = origins.Min() - (24 * GroupSums.HistoryDays) - MarginHours;
        var to = origins.Max() + UtcHours.Week + MarginHours;
        var own = drafts.Select(draft => new MeterInfo(draft.Id, draft.Id));
        var ofMembers = drafts.Select(draft =>
            new MeterInfo(draft.Id, draft.Roster.WeatherSource).At(draft.Roster.Place)
        );
        return (
            await weather.LoadAsync([.. own, .. ofMembers], tree, from * UnixTime.Hour, to * UnixTime.Hour, cancel)
        ).Weather;
    }
}
