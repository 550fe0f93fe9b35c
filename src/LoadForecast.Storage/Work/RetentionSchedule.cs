using LoadForecast.Storage.Tables;

namespace LoadForecast.Storage.Work;

/// <summary>The last UTC day on which retention was started, so that it runs once a day however hosts change.</summary>
internal sealed class RetentionSchedule(StorageAccount account)
{
    private const string Partition = "retention";
    private const string Key = "day";

    private readonly RowTable _table = account.Table(StorageNames.FleetTable);

    public async Task<DateOnly?> LastDayAsync(CancellationToken cancel) =>
        (await _table.GetAsync<DateOnly>(Partition, Key, cancel))?.Value;

    public Task NoteDayAsync(DateOnly day, CancellationToken cancel) =>
        _table.TryWriteAsync(RowWrite.Put(Partition, Key, Document.Encode(day)), cancel);
}
