using LoadForecast.Storage.Tables;

namespace LoadForecast.Storage.Programs;

/// <summary>What the VTN has been told of one event, or of the programme itself.</summary>
/// <param name="Id">The event's id, or <see cref="OfProgram"/>.</param>
/// <param name="End">The latest end that it has been sent with, in Unix seconds.</param>
internal sealed record DeliveryRecord(string Id, long End)
{
    public const string OfProgram = "0";

    /// <summary>The VTN's own id for it; null while it has none, or its answer has not come.</summary>
    public string? VtnId { get; init; }

    /// <summary>Of the last version that the VTN took or refused.</summary>
    public string? Digest { get; init; }

    /// <summary>The version of the event that this was.</summary>
    public string? Version { get; init; }

    public DateTimeOffset? AnsweredAt { get; init; }

    public bool IsRefused { get; init; }

    /// <summary>Why it was refused, or is still waiting.</summary>
    public string? Reason { get; init; }
}

/// <summary>Deliveries: a partition for each programme.</summary>
internal sealed class DeliveryStore(StorageAccount account)
{
    private readonly RowTable _table = account.Table(StorageNames.EventsTable);

    public Task<DeliveryRecord?> FindAsync(string program, string id, CancellationToken cancel) =>
        _table.FindAsync<DeliveryRecord>(PartitionOf(program), id, cancel);

    public IAsyncEnumerable<DeliveryRecord> ListAsync(string program, CancellationToken cancel) =>
        _table.ListAsync(PartitionOf(program), cancel).Select(row => row.As<DeliveryRecord>().Value);

    public Task SaveAsync(string program, DeliveryRecord delivery, CancellationToken cancel) =>
        _table.PutAsync(PartitionOf(program), delivery.Id, delivery, cancel);

    public Task ForgetProgramAsync(string program, CancellationToken cancel) =>
        _table.ClearAsync(PartitionOf(program), cancel);

    private static string PartitionOf(string program) => $"delivery-{RowKeys.Hash(program, 32)}";
}
