using System.Globalization;
using Azure;
using Azure.Storage.Blobs;
using Azure.Storage.Blobs.Models;
using LoadForecast.Storage.Tables;

namespace LoadForecast.Storage;

/// <summary>The <c>models</c> container: what is too large for a row. Each blob carries the format version.</summary>
internal sealed class ModelsContainer(StorageAccount account)
{
    private const string VersionMetadata = "format";

    private readonly BlobContainerClient _container = account.Container(StorageNames.Models);

    public async Task<byte[]?> ReadAsync(string name, CancellationToken cancel) =>
        (await ReadRangeAsync(name, default, null, cancel))?.Value.ToArray();

    /// <param name="range">It may reach beyond the blob's end.</param>
    /// <param name="version">The version that must be there; null for any.</param>
    /// <returns>Null if there is no such blob, or no longer that version.</returns>
    public async Task<Stored<ReadOnlyMemory<byte>>?> ReadRangeAsync(
        string name,
        HttpRange range,
        ETag? version,
        CancellationToken cancel
    )
    {
        var options = new BlobDownloadOptions
        {
            Range = range,
            Conditions = new() { IfMatch = version },
        };
        try
        {
            BlobDownloadResult blob = await _container.GetBlobClient(name).DownloadContentAsync(options, cancel);
            StorageFormat.Check(int.Parse(blob.Details.Metadata[VersionMetadata], CultureInfo.InvariantCulture));
            return new(blob.Content.ToMemory(), blob.Details.ETag);
        }
        catch (RequestFailedException gone) when (gone.Status is 404 or 412 or 416)
        {
            return null;
        }
    }

    /// <param name="expected">
    /// The version that must be there; null if the blob must not exist; <see cref="ETag.All"/> for whatever is there.
    /// </param>
    /// <returns>False if the blob was not as expected.</returns>
    public async Task<bool> TryWriteAsync(
        string name,
        ReadOnlyMemory<byte> data,
        ETag? expected,
        CancellationToken cancel
    )
    {
        var options = new BlobUploadOptions
        {
            Metadata = new Dictionary<string, string> { [VersionMetadata] = $"{StorageFormat.Version}" },
            Conditions =
                expected is null ? new() { IfNoneMatch = ETag.All }
                : expected == ETag.All ? null
                : new() { IfMatch = expected },
        };
        try
        {
            await _container.GetBlobClient(name).UploadAsync(new BinaryData(data), options, cancel);
            return true;
        }
        catch (RequestFailedException conflict) when (conflict.Status is 409 or 412)
        {
            return false;
        }
    }

    public Task DeleteAsync(string name, CancellationToken cancel) =>
        _container.DeleteBlobIfExistsAsync(name, cancellationToken: cancel);

    /// <summary>Deletes every blob whose name begins with some text.</summary>
    public async Task DeleteAllAsync(string prefix, CancellationToken cancel)
    {
        await foreach (var blob in _container.GetBlobsAsync(BlobTraits.None, BlobStates.None, prefix, cancel))
        {
            await DeleteAsync(blob.Name, cancel);
        }
    }
}
