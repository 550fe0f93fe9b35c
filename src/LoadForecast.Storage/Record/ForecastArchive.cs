using LoadForecast.Storage.Tables;

namespace LoadForecast.Storage.Record;

/// <summary>
/// The forecasts on record of one cohort's meters, or of all groups. They share a partition with the forecasts that
/// are served, so that one transaction writes both. Each subject's lie together, the newest first.
/// </summary>
internal sealed class ForecastArchive(RowTable table, string partition)
{
    private const string Prefix = "issued-";

    public RowWrite WriteOf(IssuedForecast issued) =>
        RowWrite.Put(
            partition,
            PrefixOf(issued.Subject.Id) + RowKeys.NewestFirst(issued.IssuedAt),
            issued.Encode(Precision.Packed)
        );

    /// <summary>Those of a meter or a group that had been issued by an instant, the newest first.</summary>
    public IAsyncEnumerable<IssuedForecast> IssuedByAsync(
        string id,
        DateTimeOffset time,
        int pageSize,
        CancellationToken cancel
    ) =>
        table
            .RangeAsync(
                partition,
                PrefixOf(id) + RowKeys.NewestFirst(time),
                PrefixOf(id) + RowKeys.End,
                cancel,
                pageSize
            )
            .Select(row => IssuedForecast.Decode(row.Data));

    public Task EraseAsync(string id, CancellationToken cancel) =>
        table.DeleteAsync(table.ListAsync(partition, cancel, PrefixOf(id)), cancel);

    /// <summary>Skips from each subject to the next, so that what stays is not read.</summary>
    public async Task DeleteIssuedBeforeAsync(DateTimeOffset time, CancellationToken cancel)
    {
        string? after = null;
        while (
            await table.ListAsync(partition, cancel, Prefix, after, pageSize: 1).FirstOrDefaultAsync(cancel)
                is { } newest
        )
        {
            var subject = newest.Key[..(newest.Key.LastIndexOf('-') + 1)];
            await table.DeleteAsync(
                table.ListAsync(partition, cancel, subject, subject + RowKeys.NewestFirst(time)),
                cancel
            );
            after = subject + RowKeys.End;
        }
    }

    private static string PrefixOf(string id) => $"{Prefix}{RowKeys.Hash(id, 24)}-";
}
