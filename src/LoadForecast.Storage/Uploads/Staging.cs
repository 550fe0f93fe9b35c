using System.Globalization;
using Azure;
using Azure.Storage.Blobs;
using Azure.Storage.Blobs.Models;
using Azure.Storage.Blobs.Specialized;

namespace LoadForecast.Storage.Uploads;

/// <summary>
/// The <c>staging</c> container: the parts of large uploads that wait to be stored, and what overflows the temporary
/// disk while they are checked. It is empty at rest.
/// </summary>
internal sealed class Staging(StorageAccount account, DiskBudget budget)
{
    private readonly BlobContainerClient _container = account.Container(StorageNames.Staging);

    public Stream CreateTemporary(string uploadId, CancellationToken cancel) =>
        new OverflowStream(
            budget,
            _container.GetAppendBlobClient($"{TemporaryOf(uploadId)}{Guid.NewGuid():n}"),
            cancel
        );

    public Task ClearTemporaryAsync(string uploadId, CancellationToken cancel) =>
        ClearAsync(TemporaryOf(uploadId), cancel);

    public Task ClearPartsAsync(string uploadId, CancellationToken cancel) => ClearAsync(PartsOf(uploadId), cancel);

    public Task WritePartAsync(string uploadId, int part, ReadOnlyMemory<byte> data, CancellationToken cancel) =>
        Part(uploadId, part).UploadAsync(new BinaryData(data), overwrite: true, cancel);

    /// <returns>Null if the part has been stored already.</returns>
    public async Task<byte[]?> ReadPartAsync(string uploadId, int part, CancellationToken cancel)
    {
        try
        {
            return (await Part(uploadId, part).DownloadContentAsync(cancel)).Value.Content.ToArray();
        }
        catch (RequestFailedException missing) when (missing.ErrorCode == BlobErrorCode.BlobNotFound)
        {
            return null;
        }
    }

    public Task DeletePartAsync(string uploadId, int part, CancellationToken cancel) =>
        Part(uploadId, part).DeleteIfExistsAsync(cancellationToken: cancel);

    /// <summary>The parts that are still to be stored.</summary>
    public IAsyncEnumerable<int> PartsLeftAsync(string uploadId, int pageSize, CancellationToken cancel) =>
        NamesAsync(PartsOf(uploadId), pageSize, cancel)
            .Select(name => int.Parse(name.Split('/')[^1], CultureInfo.InvariantCulture));

    private static string TemporaryOf(string uploadId) => $"{uploadId}/temporary/";

    private static string PartsOf(string uploadId) => $"{uploadId}/parts/";

    private BlobClient Part(string uploadId, int part) => _container.GetBlobClient($"{PartsOf(uploadId)}{part:D6}");

    private IAsyncEnumerable<string> NamesAsync(string prefix, int? pageSize, CancellationToken cancel) =>
        _container
            .GetBlobsAsync(BlobTraits.None, BlobStates.None, prefix, cancel)
            .AsPages(pageSizeHint: pageSize)
            .SelectMany(page => page.Values)
            .Select(blob => blob.Name);

    private async Task ClearAsync(string prefix, CancellationToken cancel)
    {
        await foreach (var name in NamesAsync(prefix, pageSize: null, cancel))
        {
            await _container.DeleteBlobIfExistsAsync(name, cancellationToken: cancel);
        }
    }
}
