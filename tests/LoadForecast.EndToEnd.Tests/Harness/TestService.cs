using Azure.Storage.Blobs.Models;
using LoadForecast.Cli.Hosting;
using LoadForecast.Cli.Hosting.Azurite;
using LoadForecast.Functions.Operations;
using LoadForecast.Storage;
using LoadForecast.Storage.Work;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace LoadForecast.EndToEnd.Tests.Harness;

/// <summary>
/// The host that <c>serve</c> runs, in this process, on an Azurite of its own. Pooled training is off unless a test
/// turns it on.
/// </summary>
internal sealed class TestService : IAsyncDisposable
{
    private readonly TempFolder _folder = new();
    private readonly Stack<(WebApplication App, ApiClient Api)> _hosts = [];
    private AzuriteServer _azurite;

    public ApiClient Api { get; private set; }

    public string ConnectionString => _azurite.ConnectionString;

    /// <summary>The account, reached directly.</summary>
    public StorageAccount Account { get; private set; }

    public LogCapture Log { get; } = new();

    /// <param name="settings">Settings under <c>LoadForecast</c>, such as <c>("LeaseSeconds", "3")</c>.</param>
    public static async Task<TestService> StartAsync(params (string Name, string? Value)[] settings)
    {
        var service = await StartStorageAsync();
        await service.StartHostAsync(settings);
        return service;
    }

    /// <summary>Azurite alone, for a test that prepares storage, or starts hosts in its own way.</summary>
    public static async Task<TestService> StartStorageAsync()
    {
        var service = new TestService();
        service._azurite = await AzuriteServer.StartAsync(
            service._folder.Path,
            TextWriter.Null,
            default,
            savesData: false
        );
        service.Account = new StorageAccount(service.ConnectionString);
        return service;
    }

    /// <summary>A host that is running goes on beside it. <see cref="Api"/> and <see cref="Get"/> are the newest's.</summary>
    public async Task StartHostAsync(
        (string Name, string? Value)[] settings,
        Action<IServiceCollection>? replace = null,
        string? connectionString = null
    )
    {
        Dictionary<string, string?> all = new()
        {
            ["AzureWebJobsStorage"] = connectionString ?? ConnectionString,
            ["LoadForecast:ApiKey"] = ApiClient.AdminKey,
            ["LoadForecast:Training"] = "false",
        };
        Array.ForEach(settings, setting => all[$"LoadForecast:{setting.Name}"] = setting.Value);
        var app = LocalHost.Build(0, all, [], services =>
        {
            services.AddLogging(logging => logging.ClearProviders().AddProvider(Log));
            replace?.Invoke(services);
        });
        await app.Services.GetRequiredService<StorageAccount>().OpenAsync();
        await app.StartAsync();
        Api = new ApiClient(app.Urls.Single(), ApiClient.AdminKey);
        _hosts.Push((app, Api));
    }

    public async Task StopHostAsync()
    {
        while (_hosts.TryPop(out var host))
        {
            host.Api.Dispose();
            await host.App.StopAsync().ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            await host.App.DisposeAsync();
        }
    }

    public T Get<T>() => _hosts.Peek().App.Services.GetRequiredService<T>();

    /// <summary>
    /// Does now what the timer would do at some moment of the next 15 seconds, and waits for the work that follows.
    /// Its hourly and daily work is then not due again, so it cannot change an answer in the middle of a test.
    /// </summary>
    public async Task RunTimerAsync()
    {
        await Get<Sweeper>().SweepAsync(default);
        await Eventually.GetAsync(
            () => Get<WorkLedger>().ListAsync(default).CountAsync().AsTask(),
            left => left == 0,
            "the timer's work to end"
        );
    }

    /// <summary>Puts a file straight into the inbox.</summary>
    public Task DropAsync(string blobName, BinaryData content, Dictionary<string, string>? metadata = null) =>
        Account
            .Container(StorageNames.Inbox)
            .GetBlobClient(blobName)
            .UploadAsync(content, new BlobUploadOptions { Metadata = metadata });

    public async ValueTask DisposeAsync()
    {
        await StopHostAsync();
        await _azurite.DisposeAsync();
        _folder.Dispose();
    }
}
