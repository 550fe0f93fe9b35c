using Azure.Core;
using Azure.Core.Pipeline;
using Azure.Data.Tables;
using Azure.Storage.Blobs;
using Azure.Storage.Queues;
using LoadForecast.Storage.Tables;

namespace LoadForecast.Storage;

/// <summary>One Azure Storage account, or Azurite: its clients, and the check that its data is ours to open.</summary>
internal sealed class StorageAccount
{
    private readonly BlobServiceClient _blobs;
    private readonly QueueServiceClient _queues;
    private readonly TableServiceClient _tables;
    private readonly Lock _gate = new();
    private Task? _opening;

    /// <param name="observer">Sees every request sent to storage, retries included.</param>
    public StorageAccount(string connectionString, HttpPipelinePolicy? observer = null)
    {
        _blobs = new BlobServiceClient(connectionString, Tune(new BlobClientOptions(), observer));
        _queues = new QueueServiceClient(connectionString, Tune(new QueueClientOptions(), observer));
        _tables = new TableServiceClient(connectionString, TableOptions(observer));
    }

    public StorageAccount(
        Uri blobs,
        Uri queues,
        Uri tables,
        TokenCredential credential,
        HttpPipelinePolicy? observer = null
    )
    {
        _blobs = new BlobServiceClient(blobs, credential, Tune(new BlobClientOptions(), observer));
        _queues = new QueueServiceClient(queues, credential, Tune(new QueueClientOptions(), observer));
        _tables = new TableServiceClient(tables, credential, TableOptions(observer));
    }

    /// <summary>
    /// The last step of opening. It is handed in, since it works through stores that need this account.
    /// </summary>
    public Func<StorageAccount, Task>? Upgrade { get; init; }

    public BlobContainerClient Container(string name) => _blobs.GetBlobContainerClient(name);

    public QueueClient Queue(string name) => _queues.GetQueueClient(name);

    public RowTable Table(string name) => new(_tables.GetTableClient(name));

    /// <summary>Creates what is missing and checks the format version, once; a failed attempt is made again.</summary>
    /// <exception cref="NewerFormatException">A later release wrote this account.</exception>
    public Task OpenAsync()
    {
        lock (_gate)
        {
            return _opening is { IsFaulted: false, IsCanceled: false } ? _opening : _opening = CreateMissingAsync();
        }
    }

    /// <summary>Returns once storage has answered a read of the format marker.</summary>
    public Task<Row?> PingAsync(CancellationToken cancel) =>
        Table(StorageNames.FleetTable).GetAsync("format", "version", cancel);

    private async Task CreateMissingAsync()
    {
        // Like every row, the marker carries the format version, and reading it refuses a newer one.
        var marker = await PingAsync(CancellationToken.None);
        await Task.WhenAll([
            .. StorageNames.Tables.Select(name => (Task)_tables.CreateTableIfNotExistsAsync(name)),
            .. StorageNames.Queues.Select(name => Queue(name).CreateIfNotExistsAsync()),
            .. StorageNames.Containers.Select(name => Container(name).CreateIfNotExistsAsync()),
        ]);
        // Writing the marker anew makes an earlier release refuse the account at once, and not row by row.
        if (marker?.Data is not [StorageFormat.Version])
        {
            var current = RowWrite.Save("format", "version", [StorageFormat.Version], marker?.ETag);
            await Table(StorageNames.FleetTable).TryWriteAsync(current, CancellationToken.None);
        }

        await (Upgrade?.Invoke(this) ?? Task.CompletedTask);
    }

    private static TableClientOptions TableOptions(HttpPipelinePolicy? observer)
    {
        var options = Tune(new TableClientOptions(), observer);
        options.AddPolicy(new RowPageReader(), HttpPipelinePosition.PerCall);
        return options;
    }

    // The SDKs' defaults retry for minutes. An HTTP caller is better served by a prompt 503, and queued work is tried
    // again anyway.
    private static T Tune<T>(T options, HttpPipelinePolicy? observer)
        where T : ClientOptions
    {
        options.Retry.MaxRetries = 3;
        options.Retry.Delay = TimeSpan.FromMilliseconds(150);
        options.Retry.MaxDelay = TimeSpan.FromSeconds(1);
        options.Retry.NetworkTimeout = TimeSpan.FromSeconds(45);

        // Addresses hold meters' keys, so requests stay out of logs and traces.
        options.Diagnostics.IsLoggingEnabled = false;
        options.Diagnostics.IsDistributedTracingEnabled = false;
        if (observer is not null)
        {
            options.AddPolicy(observer, HttpPipelinePosition.PerRetry);
        }

        return options;
    }
}
