using System.Diagnostics.CodeAnalysis;
using System.Text.Json;

namespace LoadForecast.Client;

public sealed partial class LoadForecastClient
{
    /// <summary>Sends a file, which the service then reads in the background.</summary>
    /// <param name="file">Sent from its position, and left open. Only a stream that can seek is tried again.</param>
    public Task<Upload> CreateUploadAsync(
        Stream file,
        UploadOptions? options = null,
        CancellationToken cancel = default
    ) =>
        _connection.ReadAsync<Upload>(
            new ApiRequest(HttpMethod.Post, "uploads").WithFile(file, options, BodyLimits.Upload),
            cancel
        );

    /// <summary>Sends a file, and waits until it has been read and the forecasts follow from it.</summary>
    /// <returns>The upload. A file that is rejected is no exception: see its state and its reason.</returns>
    public async Task<Upload> UploadAndWaitAsync(
        Stream file,
        UploadOptions? options = null,
        CancellationToken cancel = default
    )
    {
        var accepted = await CreateUploadAsync(file, options, cancel).ConfigureAwait(false);
        var upload = await WaitForUploadAsync(accepted.Id, cancel).ConfigureAwait(false);
        if (upload.State == "ingested")
        {
            await WaitForForecastsAsync(progress: null, cancel).ConfigureAwait(false);
        }

        return upload;
    }

    /// <summary>Waits until an upload is no longer pending.</summary>
    public Task<Upload> WaitForUploadAsync(string id, CancellationToken cancel = default) =>
        _connection.PollAsync<Upload>(
            ApiRequest.Get("uploads/{id}", id),
            upload => upload.State != "pending",
            progress: null,
            cancel
        );

    /// <summary>Waits until no work is pending, of this caller or of any other.</summary>
    /// <param name="progress">Is told each status that is seen meanwhile.</param>
    public Task<ServiceStatus> WaitForForecastsAsync(
        IProgress<ServiceStatus>? progress = null,
        CancellationToken cancel = default
    ) => _connection.PollAsync(ApiRequest.Get("status"), status => status.Pending == 0, progress, cancel);

    /// <summary>Gets what became of a file.</summary>
    public Task<Upload> GetUploadAsync(string id, CancellationToken cancel = default) =>
        _connection.ReadAsync<Upload>(ApiRequest.Get("uploads/{id}", id), cancel);

    /// <summary>Lists the uploads, newest first.</summary>
    [SuppressMessage(
        "ApiDesign",
        "RS0027",
        Justification = "The longer overload has no optional parameter, so no call fits both."
    )]
    public IAsyncEnumerable<Upload> ListUploadsAsync(CancellationToken cancel = default) =>
        _connection.ListAsync<Upload>(ApiRequest.Get("uploads"), cursor: null, cancel);

    /// <summary>Lists some of the uploads, newest first.</summary>
    public IAsyncEnumerable<Upload> ListUploadsAsync(UploadFilter filter, CancellationToken cancel) =>
        _connection.ListAsync<Upload>(ApiRequest.Get("uploads").With(filter), cursor: null, cancel);

    /// <summary>Deletes those of a file's readings that no later file has replaced.</summary>
    public Task<UploadTakeBack> TakeBackUploadAsync(string id, CancellationToken cancel = default) =>
        _connection.ReadAsync<UploadTakeBack>(ApiRequest.For(HttpMethod.Delete, "uploads/{id}/readings", id), cancel);

    /// <summary>Reads a file of readings as an upload would be read, and stores nothing.</summary>
    public Task<UploadPreview> PreviewUploadAsync(
        Stream file,
        UploadOptions? options = null,
        CancellationToken cancel = default
    ) =>
        _connection.ReadAsync<UploadPreview>(
            new ApiRequest(HttpMethod.Post, "previews").WithFile(file, options, BodyLimits.Preview),
            cancel
        );

    /// <summary>Lists the stored mappings.</summary>
    public IAsyncEnumerable<StoredMapping> ListMappingsAsync(CancellationToken cancel = default) =>
        _connection.ListAsync<StoredMapping>(ApiRequest.Get("mappings"), cursor: null, cancel);

    /// <summary>Gets a stored mapping.</summary>
    public Task<JsonElement> GetMappingAsync(string id, CancellationToken cancel = default) =>
        _connection.ReadAsync<JsonElement>(ApiRequest.Get("mappings/{id}", id), cancel);

    /// <summary>Stores a mapping under a name, in place of any that has it.</summary>
    public Task<JsonElement> PutMappingAsync(string id, JsonElement mapping, CancellationToken cancel = default) =>
        _connection.ReadAsync<JsonElement>(
            ApiRequest.For(HttpMethod.Put, "mappings/{id}", id).WithJson(mapping),
            cancel
        );

    /// <summary>Deletes a stored mapping.</summary>
    public Task DeleteMappingAsync(string id, CancellationToken cancel = default) =>
        _connection.DeleteAsync(ApiRequest.For(HttpMethod.Delete, "mappings/{id}", id), cancel);
}
