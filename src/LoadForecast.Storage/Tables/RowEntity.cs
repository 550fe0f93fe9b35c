using System.Text.Json;
using Azure;
using Azure.Data.Tables;

namespace LoadForecast.Storage.Tables;

/// <summary>
/// Lays a row out as an entity: the format version in <c>V</c>, and the bytes across <c>D0</c>, <c>D1</c>, ….
/// </summary>
internal static class RowEntity
{
    /// <summary>The properties to ask for where only a row's version is wanted.</summary>
    public static string[] WithoutData { get; } = ["PartitionKey", "RowKey", "Timestamp", "V"];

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
        return new Row(entity.PartitionKey, entity.RowKey, Joined(entity.GetBinary), entity.ETag);
    }

    /// <param name="entity">As the service sends it, in JSON with minimal metadata.</param>
    public static Row ToRow(JsonElement entity)
    {
        JsonElement? Optional(string name) => entity.TryGetProperty(name, out var value) ? value : null;
        string Text(string name) => entity.GetProperty(name).GetString()!;

        StorageFormat.Check(Optional("V")?.GetInt32() ?? 0);
        var data = Joined(name => Optional(name)?.GetBytesFromBase64());
        return new Row(Text("PartitionKey"), Text("RowKey"), data, new ETag(Text("odata.etag")));
    }

    /// <param name="bytesOf">Gives a property by name; null for one that the entity lacks.</param>
    private static byte[] Joined(Func<string, byte[]?> bytesOf)
    {
        var data = bytesOf("D0") ?? [];
        for (var part = 1; bytesOf($"D{part}") is { } more; part++)
        {
            data = [.. data, .. more];
        }

        return data;
    }
}
