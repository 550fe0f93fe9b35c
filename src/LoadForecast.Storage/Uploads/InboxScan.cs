namespace LoadForecast.Storage.Uploads;

/// <summary>How far the timer has come in its round of the inbox, which it takes a page at a time.</summary>
/// <param name="CheckedUntil">Every blob written before this is known to have a record.</param>
/// <param name="RoundStart">When the present round began; null between rounds.</param>
/// <param name="NextPage">Storage's token for the round's next page.</param>
internal sealed record InboxScan(
    DateTimeOffset? CheckedUntil,
    DateTimeOffset? RoundStart = null,
    string? NextPage = null
)
{
    /// <summary>After a page that was listed at <paramref name="time"/>.</summary>
    public InboxScan Advance(DateTimeOffset time, string? nextPage) =>
        string.IsNullOrEmpty(nextPage)
            ? new InboxScan(RoundStart ?? time)
            : new InboxScan(CheckedUntil, RoundStart ?? time, nextPage);
}
