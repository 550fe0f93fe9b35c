using Azure;
using LoadForecast.Storage.Tables;

namespace LoadForecast.Storage.Context;

/// <summary>Why a report could not be made, as the API will say it.</summary>
internal sealed record ReportFailure(int Status, string Code, string Detail);

/// <summary>The prediction or the settlement of a large event, which the queue makes in parts.</summary>
/// <param name="Id">A hash of the request, so that asking again finds it.</param>
/// <param name="Request">What was asked, as a document that only the functions read.</param>
internal sealed record ReportRecord(string Id, byte[] Request, DateTimeOffset StartedAt)
{
    /// <summary>Null until the event's meters have been listed.</summary>
    public int? Meters { get; init; }

    public int MetersDone { get; init; }

    public int PartsDone { get; init; }

    /// <summary>It has been fetched, so the next request may replace it with a newer one.</summary>
    public bool IsDelivered { get; init; }

    public ReportFailure? Failure { get; init; }

    public bool IsComplete() => MetersDone == Meters;
}

/// <summary>
/// Reports: a row for each, and its parts as blobs. They can be made again, so they are not kept long.
/// </summary>
internal sealed class ReportStore(StorageAccount account, ModelsContainer blobs)
{
    private const string Partition = "reports";

    private readonly RowTable _table = account.Table(StorageNames.EventsTable);

    public Task<ReportRecord?> FindAsync(string id, CancellationToken cancel) =>
        _table.FindAsync<ReportRecord>(Partition, id, cancel);

    /// <returns>The stored report, which is another request's if that came first.</returns>
    public async Task<ReportRecord> AddAsync(ReportRecord report, CancellationToken cancel) =>
        (await _table.UpdateAsync<ReportRecord>(Partition, report.Id, stored => stored ?? report, cancel))!;

    /// <summary>Stores how far a report has got.</summary>
    /// <returns>False if it has been deleted or replaced meanwhile. Its parts are then deleted too.</returns>
    public async Task<bool> TrySaveAsync(ReportRecord report, CancellationToken cancel)
    {
        ReportRecord? Saved(ReportRecord? stored) => stored?.StartedAt == report.StartedAt ? report : stored;
        if (ReferenceEquals(report, await _table.UpdateAsync<ReportRecord>(Partition, report.Id, Saved, cancel)))
        {
            return true;
        }

        await blobs.DeleteAllAsync(FolderOf(report), cancel);
        return false;
    }

    public Task WritePartAsync<T>(ReportRecord report, string part, T value, CancellationToken cancel) =>
        blobs.TryWriteAsync(FolderOf(report) + part, Document.Encode(value), ETag.All, cancel);

    /// <returns>Null if the report has been deleted.</returns>
    public async Task<T?> ReadPartAsync<T>(ReportRecord report, string part, CancellationToken cancel)
        where T : class =>
        await blobs.ReadAsync(FolderOf(report) + part, cancel) is { } data ? Document.Decode<T>(data) : null;

    public async Task DeleteAsync(ReportRecord report, CancellationToken cancel)
    {
        await blobs.DeleteAllAsync(FolderOf(report), cancel);
        ReportRecord? Deleted(ReportRecord? stored) => stored?.StartedAt == report.StartedAt ? null : stored;
        await _table.UpdateAsync<ReportRecord>(Partition, report.Id, Deleted, cancel);
    }

    public async Task DeleteStartedBeforeAsync(DateTimeOffset time, CancellationToken cancel)
    {
        var reports = _table.ListAsync(Partition, cancel).Select(row => row.As<ReportRecord>().Value);
        await foreach (var report in reports.Where(report => report.StartedAt < time))
        {
            await DeleteAsync(report, cancel);
        }
    }

    private static string FolderOf(ReportRecord report) => $"reports/{report.Id}/{report.StartedAt.UtcTicks}/";
}
