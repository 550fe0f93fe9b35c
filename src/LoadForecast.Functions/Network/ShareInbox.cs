using System.Collections.Concurrent;
using LoadForecast.Storage;
using LoadForecast.Storage.Totals;
using LoadForecast.Storage.Work;

namespace LoadForecast.Functions.Network;

/// <summary>The cohorts' shares as one run of the totals reads them.</summary>
internal sealed class ShareInbox(ShareStore store, WorkLedger ledger)
{
    private const int FilesAtOnce = 4;

    private readonly ConcurrentDictionary<int, ShareFile> _files = new();

    /// <returns>
    /// The notices, each with the sequence of its file; and the groups whose shares are newer than the totals, each
    /// with the cohorts of those shares.
    /// </returns>
    public async Task<(ShareNotice[] Read, ILookup<string, int> Changed)> ChangedGroupsAsync(
        List<ShareNotice> notices,
        CancellationToken cancel
    )
    {
        var cohorts = notices.ConvertAll(notice => notice.Cohort);
        var receipts = await store.ReceiptsAsync(cohorts, cancel);
        await Parallel.ForEachAsync(cohorts, AtOnce.Most(FilesAtOnce, cancel), async (cohort, token) =>
            await FileAsync(cohort, token)
        );

        var read = notices.Select(notice => notice with { Sequence = _files[notice.Cohort].Index.Sequence });
        var changed =
            from cohort in cohorts
            from share in _files[cohort].Index.Shares
            where share.Sequence > receipts[cohort].Sequence
            select (share.Group, Cohort: cohort);
        return ([.. read], changed.ToLookup(share => share.Group, share => share.Cohort));
    }

    /// <summary>
    /// Gives the encoded shares that some groups have in some cohorts to a function, in order of cohort.
    /// </summary>
    public async Task ReadAsync(
        Dictionary<string, HashSet<int>> cohortsOfGroup,
        Action<string, int, ReadOnlyMemory<byte>> take,
        CancellationToken cancel
    )
    {
        foreach (var cohorts in cohortsOfGroup.Values.SelectMany(each => each).Distinct().Order().Chunk(FilesAtOnce))
        {
            var read = await Task.WhenAll(
                cohorts.Select(cohort => SharesAsync(cohort, cohortsOfGroup.ContainsKey, cancel))
            );
            foreach (var (cohort, shares) in cohorts.Zip(read))
            {
                foreach (var (group, bytes) in shares)
                {
                    take(group, cohort, bytes);
                }
            }
        }
    }

    /// <summary>Has a cohort remake its share of a group, given where the group's newest readings end.</summary>
    public async Task AskToRemakeAsync(int cohort, string group, long newestHour, CancellationToken cancel)
    {
        await store.NoteNewestHourAsync(cohort, group, newestHour, cancel);
        await ledger.EnqueueAsync(WorkKey.Forecast(cohort), cancel);
    }

    private async Task<ShareFile> FileAsync(int cohort, CancellationToken cancel) =>
        _files.GetValueOrDefault(cohort) ?? (_files[cohort] = await store.OpenAsync(cohort, cancel));

    /// <summary>
    /// A file that has been replaced meanwhile is read as it is now. Its notice brings the totals back to it.
    /// </summary>
    private async Task<Dictionary<string, ReadOnlyMemory<byte>>> SharesAsync(
        int cohort,
        Func<string, bool> isWanted,
        CancellationToken cancel
    )
    {
        var file = await FileAsync(cohort, cancel);
        while (true)
        {
            if (await file.TryReadAsync(isWanted, cancel) is { } shares)
            {
                return shares;
            }

            await file.OpenAsync(cancel);
        }
    }
}
