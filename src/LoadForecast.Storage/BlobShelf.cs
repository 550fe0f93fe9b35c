using System.Globalization;
using Azure;
using Azure.Storage.Blobs;
using Azure.Storage.Blobs.Models;

namespace LoadForecast.Storage;

/// <summary>The <c>models</c> container: what is too large for a row. Each blob carries the format version.</summary>
internal sealed class BlobShelf(StorageAccount account)
{
    private const string VersionMetadata = "format";

    private readonly BlobContainerClient _container = account.Container(StorageNames.Models);

    public async Task<byte[]?> ReadAsync(string name, CancellationToken cancel)
    {
        try
        {
            BlobDownloadResult blob = await _container.GetBlobClient(name).DownloadContentAsync(cancel);
            StorageFormat.Check(int.Parse(blob.Details.Metadata[VersionMetadata], CultureInfo.InvariantCulture));
            return blob.Content.ToArray();
        }
        catch (RequestFailedException missing) when (missing.Status == 404)
        {
            return null;
        }
    }

    /// <returns>Null if there is no such blob.</returns>
    public async Task<ETag?> VersionAsync(string name, CancellationToken cancel)
    {
        try
        {
            return (await _container.GetBlobClient(name).GetPropertiesAsync(cancellationToken: cancel)).Value.ETag;
        }
        catch (RequestFailedException missing) when (missing.Status == 404)
        {
            return null;
        }
    }

    /// <param name="expected">The version that must be there; null if the blob must not exist; <see cref="ETag.All"/> for whatever is there.</param>
    /// <returns>False if the blob was not as expected.</returns>
    public async Task<bool> TryWriteAsync(string name, byte[] data, ETag? expected, CancellationToken cancel)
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
}
