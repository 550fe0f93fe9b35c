using System.Collections.Concurrent;
using LoadForecast.Storage.Tables;

namespace LoadForecast.Storage.Context;

/// <summary>
/// The events themselves, latest first. A file makes an event of each of its rows, so the events of one target that
/// start together share up to 256 table rows, the pages. An event of several targets has a row to itself.
/// </summary>
internal sealed class EventPages(RowTable table)
{
    private const string Partition = "pages";

    /// <summary>The digits of an id that give its page: ten for the start, and two more.</summary>
    private const int PageDigits = 12;

    public async Task<EventRecord?> FindAsync(string id, CancellationToken cancel) =>
        await table
            .ListAsync(Partition, cancel, KeyOfPage(id))
            .SelectMany(EventsIn)
            .FirstOrDefaultAsync(each => each.Id == id, cancel);

    /// <summary>The events whose ids sort before some text, in descending order of id.</summary>
    public IAsyncEnumerable<EventRecord> BeforeAsync(string id, CancellationToken cancel)
    {
        const int RowsAtOnce = 120;
        IEnumerable<EventRecord> InOrder(List<Row> rows) =>
            rows.SelectMany(EventsIn)
                .Where(each => string.CompareOrdinal(each.Id, id) < 0)
                .OrderByDescending(each => each.Id, StringComparer.Ordinal);

        // A page's events and the rows that follow it interleave, so they are sorted together.
        return table
            .RangeAsync(Partition, KeyOfPage(id), RowKeys.End, cancel, RowsAtOnce)
            .RunsBy(row => row.Key[..PageDigits])
            .SelectMany(InOrder);
    }

    /// <summary>Of two statements of one event, the later stamp wins.</summary>
    /// <returns>Those events as they now stand.</returns>
    public async Task<ICollection<EventRecord>> MergeAsync(IEnumerable<EventRecord> events, CancellationToken cancel)
    {
        var incoming = events.ToLookup(KeyOf);
        var standing = new ConcurrentDictionary<string, EventRecord>();
        EventRecord[] Merged(string key, EventRecord[]? stored)
        {
            EventRecord[] page = [.. (stored ?? []).Concat(incoming[key]).GroupBy(each => each.Id).Select(Latest)];
            foreach (var called in page.IntersectBy(incoming[key].Select(each => each.Id), each => each.Id))
            {
                standing[called.Id] = called;
            }

            return page;
        }

        await table.UpdateManyAsync<EventRecord[]>(Partition, incoming.Select(page => page.Key), Merged, cancel);
        return standing.Values;
    }

    /// <returns>False if the event has been changed or deleted since it was read.</returns>
    public async Task<bool> TryReplaceAsync(EventRecord before, EventRecord after, CancellationToken cancel)
    {
        bool IsAsRead(EventRecord each) =>
            (each.Id, each.Revision, each.Stamp, each.Targets.Length)
            == (before.Id, before.Revision, before.Stamp, before.Targets.Length);
        EventRecord[]? Replaced(EventRecord[]? stored) =>
            stored?.Any(IsAsRead) == true ? Array.ConvertAll(stored, each => IsAsRead(each) ? after : each) : stored;

        var page = await table.UpdateAsync<EventRecord[]>(Partition, KeyOf(before), Replaced, cancel);
        return page?.Any(each => ReferenceEquals(each, after)) == true;
    }

    /// <summary>Takes targets out of an event, and deletes it if it then calls nobody.</summary>
    /// <returns>True if the event is gone.</returns>
    public async Task<bool> WithdrawAsync(
        EventRecord called,
        Func<EventTarget, bool> isWithdrawn,
        CancellationToken cancel
    )
    {
        EventRecord Reduced(EventRecord each) => each.Id == called.Id ? each.Without(isWithdrawn) : each;

        EventRecord[]? Change(EventRecord[]? stored)
        {
            var left = (stored ?? []).Select(Reduced).Where(each => each.Targets.Length > 0).ToArray();
            return left.Length > 0 ? left : null;
        }

        var page = await table.UpdateAsync<EventRecord[]>(Partition, KeyOf(called), Change, cancel);
        return page is null || page.All(each => each.Id != called.Id);
    }

    private static EventRecord Latest(IEnumerable<EventRecord> statements)
    {
        var latest = statements.OrderBy(each => each.Revision).ThenBy(each => each.Stamp).Last();
        var first = statements.Min(each => each.FirstStamp());
        return first == latest.FirstStamp() ? latest : latest with { Created = first };
    }

    private static IEnumerable<EventRecord> EventsIn(Row row) => row.As<EventRecord[]>().Value;

    private static string KeyOf(EventRecord called) =>
        called.SharesPage ?? called.HasDerivedId() ? KeyOfPage(called.Id) : Inverted(called.Id);

    private static string KeyOfPage(string id) => Inverted(id.PadRight(PageDigits, '0')[..PageDigits]);

    /// <summary>Tables list only in ascending order, so each hex digit is taken from 15.</summary>
    private static string Inverted(string digits) =>
        string.Concat(digits.Select(digit => "fedcba9876543210"[Math.Max(0, "0123456789abcdef".IndexOf(digit))]));
}
