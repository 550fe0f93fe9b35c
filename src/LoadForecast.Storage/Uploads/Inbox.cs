using System.Buffers;
using System.Security.Cryptography;
using Azure;
using Azure.Storage.Blobs;
using Azure.Storage.Blobs.Models;
using Azure.Storage.Blobs.Specialized;
using LoadForecast.Storage.Tables;

namespace LoadForecast.Storage.Uploads;

/// <summary>The container that files land in. A blob says all there is to know about its upload, so the record can always be made again from it.</summary>
internal sealed class Inbox(StorageAccount account, UploadStore uploads, TimeProvider clock)
{
    private const string RecordMetadata = "loadforecast";
    private const int BlockBytes = 4 << 20;

    private readonly BlobContainerClient _container = account.Container(StorageNames.Inbox);

    /// <summary>Stores a request's body under a name of our own, so that no user's text reaches a blob's name or headers.</summary>
    /// <param name="upload">The upload, but for its id, blob, size and time.</param>
    /// <returns>The upload's record; null if the body is longer than <paramref name="mostBytes"/>, and then nothing is kept.</returns>
    public async Task<UploadRecord?> AcceptAsync(
        UploadRecord upload,
        Stream body,
        long mostBytes,
        CancellationToken cancel
    )
    {
        var id = RowKeys.NewestFirst(clock.GetUtcNow()) + RandomNumberGenerator.GetHexString(12, lowercase: true);
        var blob = _container.GetBlockBlobClient($"{upload.Kind.ToString().ToLowerInvariant()}/{id}");
        var (blocks, bytes) = (new List<string>(), 0L);
        var buffer = ArrayPool<byte>.Shared.Rent(BlockBytes);
        try
        {
            while (
                await body.ReadAtLeastAsync(buffer, buffer.Length, throwOnEndOfStream: false, cancel)
                    is > 0
                        and var read
            )
            {
                if ((bytes += read) > mostBytes)
                {
                    return null;
                }

                blocks.Add(Convert.ToBase64String(BitConverter.GetBytes(blocks.Count)));
                await blob.StageBlockAsync(blocks[^1], new MemoryStream(buffer, 0, read), cancellationToken: cancel);
            }
        }
        finally
        {
            ArrayPool<byte>.Shared.Return(buffer);
        }

        upload = upload with { Id = id, Blob = blob.Name, Bytes = bytes, ReceivedAt = clock.GetUtcNow() };
        var metadata = new Dictionary<string, string>
        {
            [RecordMetadata] = Convert.ToBase64String(Document.Encode(upload)),
        };
        await blob.CommitBlockListAsync(blocks, new CommitBlockListOptions { Metadata = metadata }, cancel);
        return await uploads.AddAsync(upload, cancel);
    }

    /// <summary>The record of what a blob holds now, made if this is the first sight of it.</summary>
    /// <returns>Null if the blob is gone, or is only a folder's marker.</returns>
    public async Task<UploadRecord?> NoticeAsync(string blobName, CancellationToken cancel)
    {
        var blob = _container.GetBlobClient(blobName);
        while (!blobName.EndsWith('/'))
        {
            try
            {
                BlobProperties properties = await blob.GetPropertiesAsync(cancellationToken: cancel);
                if (Accepted(blobName, properties) is { } accepted)
                {
                    return await uploads.AddAsync(accepted, cancel);
                }

                var dropped = Dropped(blobName, properties);
                if (await uploads.FindAsync(dropped.Id, cancel) is { } known)
                {
                    return known;
                }

                BlobSnapshotInfo snapshot = await blob.CreateSnapshotAsync(
                    conditions: new() { IfMatch = properties.ETag },
                    cancellationToken: cancel
                );
                return await uploads.AddAsync(dropped with { Snapshot = snapshot.Snapshot }, cancel);
            }
            catch (RequestFailedException failure) when (failure.Status is 404 or 412)
            {
                // 412: overwritten between the two requests, so look at the new content.
                if (failure.Status == 404)
                {
                    break;
                }
            }
        }

        return null;
    }

    /// <summary>The blobs last written from one time to another, both included.</summary>
    public IAsyncEnumerable<string> WrittenAsync(DateTimeOffset from, DateTimeOffset to, CancellationToken cancel) =>
        _container
            .GetBlobsAsync(cancellationToken: cancel)
            .Where(blob => blob.Properties.LastModified >= from && blob.Properties.LastModified <= to)
            .Select(blob => blob.Name);

    /// <summary>A seekable stream over the upload's bytes, fetched a few megabytes at a time.</summary>
    public Task<Stream> OpenAsync(UploadRecord upload, CancellationToken cancel) =>
        _container
            .GetBlobClient(upload.Blob)
            .WithSnapshot(upload.Snapshot)
            .OpenReadAsync(new BlobOpenReadOptions(allowModifications: false) { BufferSize = 2 * BlockBytes }, cancel);

    private static UploadRecord? Accepted(string blobName, BlobProperties properties)
    {
        // A copy of an accepted blob carries its metadata along, and is a new upload all the same.
        var isOurs =
            properties.Metadata.TryGetValue(RecordMetadata, out var text)
            && System.Buffers.Text.Base64.IsValid(text)
            && RowKeys.IsKey(blobName.Split('/')[^1]);
        return
            isOurs
            && Document.Decode<UploadRecord>(Convert.FromBase64String(text!)) is var upload
            && upload.Blob == blobName
            ? upload
            : null;
    }

    private UploadRecord Dropped(string blobName, BlobProperties properties)
    {
        // Storage gives the time to the second. Within that second, files are ordered by when they were first seen.
        var late = clock.GetUtcNow() - properties.LastModified;
        var within = TimeSpan.FromMilliseconds(999);
        var receivedAt =
            properties.LastModified
            + (
                late < within
                    ? TimeSpan.FromTicks(Math.Max(late.Ticks, 0))
                    : within
                        + TimeSpan.FromTicks((long)Math.Min(late.TotalMilliseconds, TimeSpan.TicksPerMillisecond - 1))
            );

        var folder = blobName.Split('/')[0];
        var kind = Enum.GetValues<UploadKind>()
            .Cast<UploadKind?>()
            .FirstOrDefault(each =>
                blobName.Contains('/') && folder.Equals(each.ToString(), StringComparison.OrdinalIgnoreCase)
            );
        var id =
            RowKeys.NewestFirst(properties.LastModified + within) + RowKeys.Hash($"{blobName}\n{properties.ETag}", 12);
        var options = properties.Metadata.Where(pair => pair.Key != RecordMetadata).ToDictionary();
        var upload = new UploadRecord(
            id,
            blobName.Split('/')[^1],
            kind ?? UploadKind.Readings,
            blobName,
            receivedAt,
            options
        )
        {
            Bytes = properties.ContentLength,
        };
        return kind is not null
            ? upload
            : upload.Rejected(
                new UploadNote(
                    "unknown-folder",
                    "Put the file under readings/, meters/, weather/ or events/ in the inbox.",
                    Found: blobName
                )
            );
    }
}
