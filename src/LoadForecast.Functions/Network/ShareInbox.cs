using System.Collections.Concurrent;
using LoadForecast.Storage;
using LoadForecast.Storage.Totals;
using LoadForecast.Storage.Work;

namespace LoadForecast.Functions.Network;

/// <summary>The cohorts' shares as one run of the totals reads them, and the receipts that it gives for them.</summary>
internal sealed class ShareInbox(ShareStore store, WorkLedger ledger)
{
    private const int FilesAtOnce = 4;

    private readonly ConcurrentDictionary<int, ShareFile> _files = new();
    private readonly ConcurrentDictionary<int, ShareReceipt> _receipts = new();

    /// <summary>The groups whose shares are newer than the totals, each with the cohorts of those shares.</summary>
    public async Task<ILookup<string, int>> ChangedGroupsAsync(
        IEnumerable<ShareNotice> notices,
        CancellationToken cancel
    )
    {
        var changed = new ConcurrentBag<(string Group, int Cohort)>();
        await Parallel.ForEachAsync(notices, AtOnce.Most(FilesAtOnce, cancel), async (notice, token) =>
        {
            var receipt = await store.ReceiptAsync(notice.Cohort, token);
            var index = (await FileAsync(notice.Cohort, token)).Index;
            _receipts[notice.Cohort] = receipt with { Sequence = index.Sequence };
            foreach (var share in index.Shares.Where(share => share.Sequence > receipt.Sequence))
            {
                changed.Add((share.Group, notice.Cohort));
            }
        });
        return changed.ToLookup(share => share.Group, share => share.Cohort);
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
        var stored = await store.NoteNewestHourAsync(cohort, group, newestHour, cancel);
        if (_receipts.TryGetValue(cohort, out var receipt))
        {
            _receipts[cohort] = receipt with { NewestHours = stored.NewestHours };
        }

        await ledger.EnqueueAsync(WorkKey.Forecast(cohort), cancel);
    }

    public Task AcknowledgeAsync(IEnumerable<ShareNotice> notices, CancellationToken cancel) =>
        store.AcknowledgeAsync(_receipts, notices, cancel);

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
