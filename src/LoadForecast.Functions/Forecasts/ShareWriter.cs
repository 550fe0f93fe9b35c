using LoadForecast.Core.Forecasting;
using LoadForecast.Core.Network.Sums;
using LoadForecast.Core.Network.Tree;
using LoadForecast.Storage.Meters;
using LoadForecast.Storage.Tables;
using LoadForecast.Storage.Totals;

namespace LoadForecast.Functions.Forecasts;

/// <summary>
/// Brings a cohort's shares of its groups' totals up to date, remaking only those whose meters have changed.
/// </summary>
/// <param name="meters">The cohort's rows, with the changes that were just made.</param>
internal sealed class ShareWriter(
    ShareFile file,
    ShareReceipt receipt,
    IEnumerable<MeterRecord> meters,
    SilenceRule silence,
    MeterContext context
)
{
    private const int DigestDigits = 16;

    private readonly ILookup<string, MeterRecord> _members = meters
        .SelectMany(GroupsOf, (meter, group) => (meter, group))
        .ToLookup(each => each.group, each => each.meter);

    /// <summary>
    /// The groups whose share is to be remade, those that the cohort's last member has left included.
    /// </summary>
    public HashSet<string> StaleGroups(IEnumerable<MeterRecord> renewed)
    {
        var stored = file
            .Index.Shares.Where(share => share.Length > 0)
            .ToDictionary(share => share.Group, share => share.Inputs);
        var changed = _members
            .Select(group => group.Key)
            .Where(group => stored.GetValueOrDefault(group) != DigestOf(group));
        var left = stored.Keys.Where(group => !_members.Contains(group));
        return [.. changed, .. left, .. renewed.SelectMany(GroupsOf)];
    }

    public IEnumerable<MeterRecord> MembersOf(IEnumerable<string> groups) =>
        groups.SelectMany(group => _members[group]).DistinctBy(meter => meter.Id);

    /// <param name="loaded">The stale groups' members, with their forecasts as they are stored.</param>
    /// <param name="failed">Meters that stand in <paramref name="loaded"/> without their readings.</param>
    /// <returns>False if another worker has replaced the file since it was opened.</returns>
    public async Task<bool> TryWriteAsync(
        HashSet<string> stale,
        Dictionary<string, LoadedMeter> loaded,
        IReadOnlySet<string> failed,
        CancellationToken cancel
    )
    {
        if (await file.TryReadAsync(group => !stale.Contains(group), cancel) is not { } shares)
        {
            return false;
        }

        var sequence = file.Index.Sequence + 1;
        var entries = file.Index.Shares.Where(share => !stale.Contains(share.Group) && !HasLeftTotals(share)).ToList();
        var made = stale
            .AsParallel()
            .WithCancellation(cancel)
            .Select(group => (Group: group, Bytes: Encode(group, loaded)));
        foreach (var (group, bytes) in made)
        {
            // A share that lacks a meter has no digest, so that the next run makes it again.
            var isWhole = !_members[group].Any(meter => failed.Contains(meter.Id));
            entries.Add(new ShareEntry(group, isWhole ? DigestOf(group) : "", sequence, bytes.Length));
            shares[group] = bytes;
        }

        var index = new ShareIndex(sequence, [.. entries.OrderBy(share => share.Group, StringComparer.Ordinal)]);
        return await file.TryReplaceAsync(index, shares, cancel);
    }

    private static IEnumerable<string> GroupsOf(MeterRecord meter) =>
        meter.Info().Stays().Select(GroupTree.GroupOf).Distinct();

    private bool HasLeftTotals(ShareEntry share) => share.Length == 0 && share.Sequence <= receipt.Sequence;

    private byte[] Encode(string group, Dictionary<string, LoadedMeter> loaded)
    {
        var members = _members[group].ToList();
        if (members.Count == 0)
        {
            return [];
        }

        var loads =
            from meter in members
            from stay in meter.Info().Stays()
            where GroupTree.GroupOf(stay) == @group
            select (loaded[meter.Id].History with { Meter = stay }, loaded[meter.Id].State.Forecast);
        var sums = GroupSums.Of(loads, silence, receipt.NewestHourOf(group));

        // A meter that has moved on leaves its load here, but is counted where it went.
        var own = members.FindAll(meter => GroupTree.GroupOf(meter.Info()) == group);
        return Binary.Write(Subtotal.Of(sums, own).Write);
    }

    /// <summary>It covers the overrides of groups, since only a new share makes the totals remake a group.</summary>
    private string DigestOf(string group)
    {
        var members = _members[group].Select(meter => $"{meter.Id}\n{meter.Forecast?.Inputs} {meter.Fit?.Candidates}");
        return RowKeys.Hash(
            $"{silence.Days} {receipt.NewestHourOf(group)}\n{string.Join('\n', members)}{context.SeenByTotals(group)}",
            DigestDigits
        );
    }
}
