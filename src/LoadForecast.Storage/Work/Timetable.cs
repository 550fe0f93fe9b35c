using LoadForecast.Storage.Tables;

namespace LoadForecast.Storage.Work;

/// <summary>When each piece of regular work was last started, so that it keeps its pace however hosts change.</summary>
internal sealed class Timetable(StorageAccount account, WorkLedger ledger, TimeProvider clock)
{
    private const string Partition = "timetable";

    private readonly RowTable _table = account.Table(StorageNames.FleetTable);

    /// <param name="settings">The work is due at once when these differ from those of its last start.</param>
    public async Task EnqueueIfDueAsync(WorkKey work, TimeSpan every, int[] settings, CancellationToken cancel)
    {
        var now = clock.GetUtcNow();
        var last = await _table.FindAsync<Start>(Partition, work.RowKey(), cancel);
        if (last is null || (now - last.Time).Duration() >= every || !last.Settings.SequenceEqual(settings))
        {
            await ledger.EnqueueAsync(work, cancel);
            await _table.PutAsync(Partition, work.RowKey(), new Start(now, settings), cancel);
        }
    }

    private sealed record Start(DateTimeOffset Time, int[] Settings);
}
