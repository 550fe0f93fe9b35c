using LoadForecast.Storage.Tables;

namespace LoadForecast.Storage.Notifications;

/// <summary>
/// Notifications in the order in which they were stored. One transaction takes the next number, claims the id and
/// stores the notification, so a reader that goes on from its last number misses none and sees none twice.
/// </summary>
internal sealed class NotificationStore(StorageAccount account)
{
    private const string Partition = "notifications";
    private const string LastKey = "last";
    private const string SentKey = "sent";
    private const string IdPrefix = "id-";
    private const string SequencePrefix = "n-";

    private readonly RowTable _table = account.Table(StorageNames.NotificationsTable);

    public static string CursorOf(long sequence) => $"{sequence:D16}";

    /// <summary>Does nothing where one of that id is stored.</summary>
    public async Task AddAsync(Notification notification, CancellationToken cancel)
    {
        var idKey = IdPrefix + notification.Id;
        do
        {
            var last = await _table.GetAsync<long>(Partition, LastKey, cancel);
            var sequence = (last?.Value ?? 0) + 1;
            RowWrite[] writes =
            [
                RowWrite.Save(Partition, LastKey, Document.Encode(sequence), last?.ETag),
                RowWrite.Save(Partition, idKey, [], null),
                RowWrite.Put(
                    Partition,
                    SequencePrefix + CursorOf(sequence),
                    Document.Encode(notification with { Sequence = sequence })
                ),
            ];
            if (await _table.TryWriteAsync(writes, cancel))
            {
                return;
            }
        } while (await _table.GetAsync(Partition, idKey, cancel) is null);
    }

    /// <param name="after">The cursor of the last one already seen.</param>
    public IAsyncEnumerable<Notification> ListAsync(string? after, int pageSize, CancellationToken cancel) =>
        _table
            .ListAsync(Partition, cancel, SequencePrefix, after is null ? null : SequencePrefix + after, pageSize)
            .Select(row => row.As<Notification>().Value);

    /// <summary>The number of the last one that has reached the topic.</summary>
    public Task<long> SentAsync(CancellationToken cancel) => _table.FindAsync<long>(Partition, SentKey, cancel);

    public Task NoteSentAsync(long sequence, CancellationToken cancel) =>
        _table.PutAsync(Partition, SentKey, sequence, cancel);

    public async Task DeleteBeforeAsync(DateTimeOffset time, CancellationToken cancel)
    {
        await foreach (var some in ListAsync(null, 200, cancel).TakeWhile(each => each.Time < time).Chunk(200))
        {
            var keys = some.SelectMany(each =>
                (string[])[IdPrefix + each.Id, SequencePrefix + CursorOf(each.Sequence)]
            );
            await _table.TryWriteUnorderedAsync(keys.Select(key => RowWrite.Delete(Partition, key)), cancel);
        }
    }
}
