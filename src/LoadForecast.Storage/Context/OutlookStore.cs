using LoadForecast.Core;
using LoadForecast.Core.Series;
using LoadForecast.Storage.Tables;

namespace LoadForecast.Storage.Context;

/// <summary>What an outlook was made from.</summary>
/// <param name="Origin">In Unix seconds.</param>
/// <param name="Setting">A digest of its meters, their attributes, its ratings and the earlier weather.</param>
/// <param name="Revisions">The sum of its meters' counts of changes to their readings.</param>
internal sealed record OutlookInputs(long Origin, string Setting, long Revisions);

/// <summary>The months ahead of a meter or a group, as they were last worked out.</summary>
/// <param name="Outlook">Null where there was under a day of readings.</param>
/// <param name="CheckedAt">When it was last found to be up to date.</param>
internal sealed record KeptOutlook(string Id, OutlookInputs Inputs, Outlook? Outlook, DateTimeOffset CheckedAt)
{
    /// <summary>A digest of a group's ratings.</summary>
    public string? Ratings { get; init; }
}

internal enum OutlookKind
{
    Meter,
    Group,
}

/// <summary>Outlooks, a row for each meter or group and quantity that has been asked for. They can be made again.</summary>
internal sealed class OutlookStore(StorageAccount account)
{
    private readonly RowTable _table = account.Table(StorageNames.PlannedTable);

    public Task<KeptOutlook?> FindAsync(OutlookKind kind, string id, Quantity quantity, CancellationToken cancel) =>
        _table.FindAsync<KeptOutlook>(PartitionOf(kind, quantity), RowKeys.Of(id), cancel);

    /// <summary>Those of the groups' import.</summary>
    public IAsyncEnumerable<KeptOutlook> OfGroupsAsync(CancellationToken cancel) =>
        _table
            .ListAsync(PartitionOf(OutlookKind.Group, Quantity.Import), cancel)
            .Select(row => row.As<KeptOutlook>().Value);

    public Task SaveAsync(OutlookKind kind, Quantity quantity, KeptOutlook kept, CancellationToken cancel) =>
        _table.PutAsync(PartitionOf(kind, quantity), RowKeys.Of(kept.Id), kept, cancel);

    public async Task DeleteAsync(OutlookKind kind, string id, CancellationToken cancel)
    {
        foreach (var quantity in Enum.GetValues<Quantity>())
        {
            await _table.DeleteAsync(PartitionOf(kind, quantity), RowKeys.Of(id), cancel);
        }
    }

    public async Task DeleteCheckedBeforeAsync(DateTimeOffset time, CancellationToken cancel)
    {
        var partitions = Enum.GetValues<OutlookKind>().SelectMany(_ => Enum.GetValues<Quantity>(), PartitionOf);
        foreach (var partition in partitions)
        {
            var rows = _table.ListAsync(partition, cancel);
            await _table.DeleteAsync(rows.Where(row => row.As<KeptOutlook>().Value.CheckedAt < time), cancel);
        }
    }

    private static string PartitionOf(OutlookKind kind, Quantity quantity) => $"outlooks-{kind}-{quantity}";
}
