using Azure.Data.Tables;

namespace LoadForecast.Storage.Tables;

/// <summary>
/// Lays a row out as an entity: the format version in <c>V</c>, and the bytes across <c>D0</c>, <c>D1</c>, ….
/// </summary>
internal static class RowEntity
{
    public static TableEntity From(RowWrite write)
    {
        var entity = new TableEntity(write.Partition, write.Key);
        if (write.Data is { } data)
        {
            entity["V"] = StorageFormat.Version;
            for (var at = 0; at < data.Length; at += TableLimits.PropertyBytes)
            {
                entity[$"D{at / TableLimits.PropertyBytes}"] = data[
                    at..Math.Min(data.Length, at + TableLimits.PropertyBytes)
                ];
            }
        }

        return entity;
    }

    public static Row ToRow(TableEntity entity)
    {
        StorageFormat.Check(entity.GetInt32("V") ?? 0);
        var data = entity.GetBinary("D0") ?? [];
        for (var part = 1; entity.GetBinary($"D{part}") is { } more; part++)
        {
            data = [.. data, .. more];
        }

        return new Row(entity.PartitionKey, entity.RowKey, data, entity.ETag);
    }
}
