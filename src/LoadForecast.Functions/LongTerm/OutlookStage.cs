using LoadForecast.Core.Network.Tree;
using LoadForecast.Core.Series;
using LoadForecast.Functions.Work;
using LoadForecast.Storage.Context;
using LoadForecast.Storage.Work;
using Microsoft.Extensions.Logging;

namespace LoadForecast.Functions.LongTerm;

/// <summary>Brings the outlook of every rated group up to date. Only a request for their ranking starts it.</summary>
internal sealed partial class OutlookStage(
    NetworkStore network,
    OutlookStore store,
    LongTermReader reader,
    KeptOutlooks outlooks,
    TimeProvider clock,
    ILogger<OutlookStage> log
) : IStage
{
    /// <summary>An outlook that was found up to date so lately is not looked at again, unless its ratings change.</summary>
    private static readonly TimeSpan TrustedFor = TimeSpan.FromHours(6);

    /// <summary>That of a group without readings costs little to look at.</summary>
    private static readonly TimeSpan UnknownTrustedFor = TimeSpan.FromMinutes(5);

    public WorkKind Kind => WorkKind.Outlooks;

    public static bool IsDue(KeptOutlook? kept, GroupInfo group, DateTimeOffset now) =>
        kept is null
        || kept.Ratings != KeptOutlooks.RatingsOf(group)
        || now - kept.CheckedAt > (kept.Outlook is null ? UnknownTrustedFor : TrustedFor);

    public async Task RunAsync(Job job, CancellationToken cancel)
    {
        var tree = await network.TreeAsync(cancel);
        var kept = await store.OfGroupsAsync(cancel).ToDictionaryAsync(each => each.Id, cancellationToken: cancel);
        var now = clock.GetUtcNow();
        var due = tree.Groups.Where(group => group.IsRated() && IsDue(kept.GetValueOrDefault(group.Id), group, now));

        // The longest unchecked come first, so that every group has its turn however long a round takes.
        foreach (
            var group in due.OrderBy(group => kept.GetValueOrDefault(group.Id)?.CheckedAt)
                .TakeWhile(_ => !job.YieldIfDue())
        )
        {
            if (!await TryRenewAsync(group, tree, cancel))
            {
                var unknown = new KeptOutlook(group.Id, new(0, "", 0), Outlook: null, now)
                {
                    Ratings = KeptOutlooks.RatingsOf(group),
                };
                await store.SaveAsync(OutlookKind.Group, Quantity.Import, unknown, cancel);
            }

            job.NoteCheckpoint();
        }
    }

    /// <returns>False if the group has no readings, or damaged ones, which must not hold up the other groups.</returns>
    private async Task<bool> TryRenewAsync(GroupInfo group, GroupTree tree, CancellationToken cancel)
    {
        try
        {
            var source = await reader.GroupAsync(group.Id, tree, cancel);
            return source is not null
                && await outlooks.OfAsync(source, KeptOutlooks.UsualMonths, Quantity.Import, cancel) is not null;
        }
        catch (InvalidDataException damage)
        {
            LogDamaged(damage);
            return false;
        }
    }

    [LoggerMessage(LogLevel.Warning, "A group's stored readings are damaged, so its season is listed as unknown")]
    private partial void LogDamaged(Exception damage);
}
