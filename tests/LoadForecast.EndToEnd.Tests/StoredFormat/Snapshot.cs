using System.IO.Compression;
using System.Text.Json;
using Azure.Data.Tables;
using Azure.Storage.Blobs;
using Azure.Storage.Blobs.Models;
using LoadForecast.Storage;

namespace LoadForecast.EndToEnd.Tests.StoredFormat;

/// <summary>All that an account holds, copied with the Azure SDKs alone, and what the API then answered.</summary>
/// <param name="Answers">By the path that was asked for.</param>
internal sealed record Snapshot(
    List<Snapshot.Entity> Entities,
    List<Snapshot.Blob> Blobs,
    Dictionary<string, JsonElement> Answers
)
{
    public static async Task<Snapshot> TakeAsync(string connection, Dictionary<string, JsonElement> answers)
    {
        var snapshot = new Snapshot([], [], answers);
        foreach (var table in StorageNames.Tables)
        {
            snapshot.Entities.AddRange(
                new TableClient(connection, table)
                    .Query<TableEntity>()
                    .Select(row => new Entity(
                        table,
                        row.PartitionKey,
                        row.RowKey,
                        row.GetInt32("V").Value,
                        row.Where(cell => cell.Value is byte[])
                            .ToDictionary(cell => cell.Key, cell => (byte[])cell.Value)
                    ))
            );
        }

        foreach (var container in StorageNames.Containers.Select(name => new BlobContainerClient(connection, name)))
        {
            await foreach (var item in container.GetBlobsAsync())
            {
                var blob = (await container.GetBlobClient(item.Name).DownloadContentAsync()).Value;
                snapshot.Blobs.Add(
                    new Blob(container.Name, item.Name, new(blob.Details.Metadata), blob.Content.ToArray())
                );
            }
        }

        return snapshot;
    }

    public static Snapshot Read(string path)
    {
        using var file = new GZipStream(File.OpenRead(path), CompressionMode.Decompress);
        return JsonSerializer.Deserialize<Snapshot>(file);
    }

    public void Write(string path)
    {
        using var file = new GZipStream(File.Create(path), CompressionLevel.SmallestSize);
        JsonSerializer.Serialize(file, this);
    }

    public async Task RestoreAsync(string connection)
    {
        foreach (var rows in Entities.GroupBy(entity => entity.Table))
        {
            var table = new TableClient(connection, rows.Key);
            await table.CreateAsync();
            foreach (var row in rows)
            {
                await table.AddEntityAsync(
                    new TableEntity(row.Bytes.ToDictionary(cell => cell.Key, cell => (object)cell.Value))
                    {
                        PartitionKey = row.Partition,
                        RowKey = row.Key,
                        ["V"] = row.Version,
                    }
                );
            }
        }

        foreach (var blob in Blobs)
        {
            var container = new BlobContainerClient(connection, blob.Container);
            await container.CreateIfNotExistsAsync();
            await container
                .GetBlobClient(blob.Name)
                .UploadAsync(new BinaryData(blob.Bytes), new BlobUploadOptions { Metadata = blob.Metadata });
        }
    }

    internal sealed record Entity(
        string Table,
        string Partition,
        string Key,
        int Version,
        Dictionary<string, byte[]> Bytes
    );

    internal sealed record Blob(string Container, string Name, Dictionary<string, string> Metadata, byte[] Bytes);
}
