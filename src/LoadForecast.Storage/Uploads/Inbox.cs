using System.Buffers;
using System.Security.Cryptography;
using Azure;
using Azure.Storage.Blobs;
using Azure.Storage.Blobs.Models;
using Azure.Storage.Blobs.Specialized;
using LoadForecast.Storage.Tables;

namespace LoadForecast.Storage.Uploads;

/// <summary>
/// The container that files land in. A blob's metadata holds the record of its upload wherever that fits, so that
/// the record can be made again from it.
/// </summary>
internal sealed class Inbox(StorageAccount account, UploadStore uploads, TimeProvider clock)
{
    private const string RecordMetadata = "loadforecast";
    private const int BlockBytes = 4 << 20;

    private static readonly TimeSpan LastMillisecond = TimeSpan.FromMilliseconds(999);

    private readonly BlobContainerClient _container = account.Container(StorageNames.Inbox);

    /// <summary>
    /// Stores a body under a name of our own, so that no user's text reaches a blob's name or headers.
    /// </summary>
    /// <param name="upload">The upload, but for its id, blob, size and time.</param>
    /// <returns>The upload's record; null if the body is too long, and then nothing is kept.</returns>
    public async Task<UploadRecord?> AcceptAsync(
        UploadRecord upload,
        Stream body,
        long mostBytes,
        CancellationToken cancel
    )
    {
        var id = RowKeys.NewestFirst(clock.GetUtcNow()) + RandomNumberGenerator.GetHexString(12, lowercase: true);
        var blob = _container.GetBlockBlobClient($"{FolderOf(upload.Kind)}/{id}");
        if (await StageAsync(blob, body, mostBytes, cancel) is not var (blocks, bytes))
        {
            return null;
        }

        upload = upload with { Id = id, Blob = blob.Name, Bytes = bytes, ReceivedAt = clock.GetUtcNow() };
        var metadata = MetadataOf(upload);
        if (BlobLimits.SizeOf(metadata) > BlobLimits.MetadataBytes)
        {
            // Only the table can hold this record, so it must be there before the blob's event comes.
            await uploads.AddAsync(upload, cancel);
            metadata = MetadataOf(StandInFor(upload));
        }

        BlobLimits.Check(metadata);
        await blob.CommitBlockListAsync(blocks, new CommitBlockListOptions { Metadata = metadata }, cancel);
        return await uploads.AddAsync(upload, cancel);
    }

    /// <summary>The record of what a blob holds now, made if this is the first sight of it.</summary>
    /// <returns>Null if the blob is gone, or is only a folder's marker.</returns>
    public async Task<UploadRecord?> NoticeAsync(string blobName, CancellationToken cancel)
    {
        while (!blobName.EndsWith('/'))
        {
            try
            {
                return await RecordOfAsync(blobName, cancel);
            }
            catch (RequestFailedException gone) when (gone.Status == 404)
            {
                break;
            }
            catch (RequestFailedException overwritten) when (overwritten.Status == 412)
            {
                // It changed between two requests, so look at the new content.
            }
        }

        return null;
    }

    /// <summary>The blobs last written from one time to another, both included.</summary>
    /// <param name="kind">The folder to list; null lists the whole inbox.</param>
    public IAsyncEnumerable<string> WrittenAsync(
        DateTimeOffset from,
        DateTimeOffset to,
        UploadKind? kind,
        CancellationToken cancel
    ) =>
        _container
            .GetBlobsAsync(BlobTraits.None, BlobStates.None, kind is { } only ? $"{FolderOf(only)}/" : null, cancel)
            .Where(blob => blob.Properties.LastModified >= from && blob.Properties.LastModified <= to)
            .Select(blob => blob.Name);

    /// <summary>The blobs on one page of the inbox that were written since a time, and the next page's token.</summary>
    public async Task<(List<string> Names, string? NextPage)> PageAsync(
        string? page,
        int pageSize,
        DateTimeOffset since,
        CancellationToken cancel
    )
    {
        var listed = await _container
            .GetBlobsAsync(cancellationToken: cancel)
            .AsPages(page, pageSize)
            .FirstAsync(cancel);
        var recent = listed.Values.Where(blob => blob.Properties.LastModified >= since);
        return ([.. recent.Select(blob => blob.Name)], listed.ContinuationToken);
    }

    /// <summary>A seekable stream over the upload's bytes, fetched a few megabytes at a time.</summary>
    public Task<Stream> OpenAsync(UploadRecord upload, CancellationToken cancel) =>
        _container
            .GetBlobClient(upload.Blob)
            .WithSnapshot(upload.Snapshot)
            .OpenReadAsync(new BlobOpenReadOptions(allowModifications: false) { BufferSize = 2 * BlockBytes }, cancel);

    private static Dictionary<string, string> MetadataOf(UploadRecord upload) =>
        new() { [RecordMetadata] = Convert.ToBase64String(Document.Encode(upload)) };

    /// <summary>Serves only if the true record is lost: the file must not be read without its limits.</summary>
    private static UploadRecord StandInFor(UploadRecord upload) =>
        (upload with { Groups = null, Options = [] }).Rejected(
            new UploadNote("record-lost", "The record of how this file was sent is gone. Send the file again.")
        );

    private static string FolderOf(UploadKind kind) => kind.ToString().ToLowerInvariant();

    /// <returns>The blocks' ids and their length in all; null if that is over <paramref name="mostBytes"/>.</returns>
    private static async Task<(List<string> Blocks, long Bytes)?> StageAsync(
        BlockBlobClient blob,
        Stream body,
        long mostBytes,
        CancellationToken cancel
    )
    {
        var blocks = new List<string>();
        var bytes = 0L;
        var buffer = ArrayPool<byte>.Shared.Rent(BlockBytes);
        try
        {
            int read;
            while ((read = await body.ReadAtLeastAsync(buffer, buffer.Length, throwOnEndOfStream: false, cancel)) > 0)
            {
                bytes += read;
                if (bytes > mostBytes)
                {
                    return null;
                }

                blocks.Add(Convert.ToBase64String(BitConverter.GetBytes(blocks.Count)));
                await blob.StageBlockAsync(blocks[^1], new MemoryStream(buffer, 0, read), cancellationToken: cancel);
            }

            return (blocks, bytes);
        }
        finally
        {
            ArrayPool<byte>.Shared.Return(buffer);
        }
    }

    /// <summary>The record of a blob that came over HTTP; null for any other.</summary>
    private static UploadRecord? Accepted(string blobName, BlobProperties properties)
    {
        var hasRecord =
            properties.Metadata.TryGetValue(RecordMetadata, out var text) && System.Buffers.Text.Base64.IsValid(text);
        if (!hasRecord || !RowKeys.IsKey(blobName.Split('/')[^1]))
        {
            return null;
        }

        // A copy of an accepted blob carries its metadata along, and is a new upload all the same.
        var upload = Document.Decode<UploadRecord>(Convert.FromBase64String(text!));
        return upload.Blob == blobName ? upload : null;
    }

    private static UploadKind? KindOf(string blobName)
    {
        var kinds = Enum.GetValues<UploadKind>().Cast<UploadKind?>();
        return kinds.FirstOrDefault(kind => blobName.StartsWith($"{kind}/", StringComparison.OrdinalIgnoreCase));
    }

    private async Task<UploadRecord> RecordOfAsync(string blobName, CancellationToken cancel)
    {
        var blob = _container.GetBlobClient(blobName);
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

        var unchanged = new BlobRequestConditions { IfMatch = properties.ETag };
        BlobSnapshotInfo snapshot = await blob.CreateSnapshotAsync(conditions: unchanged, cancellationToken: cancel);
        return await uploads.AddAsync(dropped with { Snapshot = snapshot.Snapshot }, cancel);
    }

    /// <summary>The record of a blob that was put straight into the inbox.</summary>
    private UploadRecord Dropped(string blobName, BlobProperties properties)
    {
        var id =
            RowKeys.NewestFirst(properties.LastModified + LastMillisecond)
            + RowKeys.Hash($"{blobName}\n{properties.ETag}", 12);
        var kind = KindOf(blobName);
        var options = properties.Metadata.Where(pair => pair.Key != RecordMetadata).ToDictionary();
        var name = blobName.Split('/')[^1];
        var upload = new UploadRecord(
            id,
            name,
            kind ?? UploadKind.Readings,
            blobName,
            ReceivedAt(properties.LastModified),
            options
        )
        {
            Bytes = properties.ContentLength,
        };
        if (kind is not null)
        {
            return upload;
        }

        var folders = string.Join(", ", Enum.GetValues<UploadKind>().Select(each => $"{FolderOf(each)}/"));
        return upload.Rejected(
            new UploadNote("unknown-folder", $"Put the file under one of {folders} in the inbox.", Found: blobName)
        );
    }

    /// <summary>
    /// Storage gives the time to the second. Within it, files are ordered by when they were first seen.
    /// </summary>
    private DateTimeOffset ReceivedAt(DateTimeOffset written)
    {
        var seenAfter = clock.GetUtcNow() - written;
        if (seenAfter < LastMillisecond)
        {
            return written.AddTicks(Math.Max(seenAfter.Ticks, 0));
        }

        // Those seen later share the second's last millisecond, at a tick for each millisecond of delay.
        var ticks = (long)Math.Min(seenAfter.TotalMilliseconds, TimeSpan.TicksPerMillisecond - 1);
        return written.Add(LastMillisecond).AddTicks(ticks);
    }
}
