using System.Runtime.ExceptionServices;
using Azure.Core;
using Microsoft.Azure.WebJobs;
using Microsoft.Azure.WebJobs.Host;
using Microsoft.Azure.WebJobs.Host.Timers;
using Microsoft.Extensions.Azure;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace LoadForecast.Cli.Hosting;

/// <summary>
/// Keeps the WebJobs blob, queue and timer listeners running. One that meets an answer it does not expect, such as a
/// lost lease, stops for good and by default ends the process, for Azure to start another. Here they have a host of
/// their own, which is replaced instead.
/// </summary>
internal sealed partial class Listeners(
    TriggerShims shims,
    IConfiguration settings,
    ILoggerFactory logs,
    ILogger<Listeners> log
) : BackgroundService
{
    public static readonly TimeSpan StopWithin = TimeSpan.FromSeconds(8);

    private static readonly TimeSpan Pause = TimeSpan.FromSeconds(2);

    private IHost? _host;

    /// <summary>A failure of the first start is the caller's to report.</summary>
    public override async Task StartAsync(CancellationToken cancellationToken)
    {
        _host = Build();
        await _host.StartAsync(cancellationToken);
        await base.StartAsync(cancellationToken);
    }

    public override async Task StopAsync(CancellationToken cancellationToken)
    {
        await base.StopAsync(cancellationToken);
        await RetireAsync();
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (true)
        {
            var failure = await _host!.Services.GetRequiredService<Failures>().First.WaitAsync(stoppingToken);

            // Its message may hold a file's name.
            LogRestart(
                failure.GetBaseException() is Azure.RequestFailedException { Status: > 0 } refused
                    ? $"storage answered {refused.Status}"
                    : failure.GetType().Name
            );
            await RetireAsync();
            await Task.Delay(Pause, stoppingToken);
            _host = Build();
            try
            {
                await _host.StartAsync(stoppingToken);
            }
            catch (Exception again) when (!stoppingToken.IsCancellationRequested)
            {
                _host.Services.GetRequiredService<Failures>().Add(again);
            }
        }
    }

    private static void Configure(IWebJobsBuilder jobs)
    {
        jobs.AddAzureStorageCoreServices().AddTimers();
        jobs.AddAzureStorageBlobs(blobs => FunctionCatalog.Extensions.GetSection("blobs").Bind(blobs));
        jobs.AddAzureStorageQueues(queues =>
        {
            FunctionCatalog.Extensions.GetSection("queues").Bind(queues);

            // Polling costs nothing here, and a person is waiting.
            queues.MaxPollingInterval = TimeSpan.FromMilliseconds(400);
        });

        // An outage is waited out, since replacing the listeners cancels the work that they are running.
        jobs.Services.AddAzureClients(clients =>
            clients.ConfigureDefaults(client =>
                (client.Retry.Mode, client.Retry.Delay, client.Retry.MaxRetries) = (
                    RetryMode.Fixed,
                    TimeSpan.FromSeconds(1),
                    int.MaxValue - 1
                )
            )
        );

        // The shortest lease that storage gives, so that the timer soon moves on from a host that died.
        jobs.Services.Configure<SingletonOptions>(singleton => singleton.ListenerLockPeriod = TimeSpan.FromSeconds(15));
        jobs.Services.Configure<SingletonOptions>(singleton =>
            singleton.ListenerLockRecoveryPollingInterval = TimeSpan.FromSeconds(15)
        );
    }

    private IHost Build() =>
        new HostBuilder()
            .UseContentRoot(AppContext.BaseDirectory)
            .ConfigureWebJobs(Configure)
            .ConfigureAppConfiguration(configuration => configuration.AddConfiguration(settings))
            .ConfigureServices(services =>
                services
                    .AddSingleton(logs)
                    .AddSingleton<ITypeLocator>(shims)
                    .AddSingleton<IHostLifetime, CallerLifetime>()
                    .AddSingleton<Failures>()
                    .AddSingleton<IWebJobsExceptionHandler>(provider => provider.GetRequiredService<Failures>())
            )
            .Build();

    private async Task RetireAsync()
    {
        if (Interlocked.Exchange(ref _host, null) is { } host)
        {
            // Stopping and disposing both throw after a listener has failed, and both wait for storage during an
            // outage.
            await Task.Run(async () =>
                {
                    using (host)
                    {
                        await host.StopAsync();
                    }
                })
                .WaitAsync(StopWithin)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    [LoggerMessage(LogLevel.Warning, "A listener stopped ({Reason}), so the listeners will be started again")]
    private partial void LogRestart(string reason);

    private sealed class Failures : IWebJobsExceptionHandler
    {
        private readonly TaskCompletionSource<Exception> _first = new(
            TaskCreationOptions.RunContinuationsAsynchronously
        );

        public Task<Exception> First => _first.Task;

        public void Add(Exception failure) => _first.TrySetResult(failure);

        public Task OnTimeoutExceptionAsync(ExceptionDispatchInfo exceptionInfo, TimeSpan timeoutGracePeriod) =>
            OnUnhandledExceptionAsync(exceptionInfo);

        public Task OnUnhandledExceptionAsync(ExceptionDispatchInfo exceptionInfo)
        {
            Add(exceptionInfo.SourceException);
            return Task.CompletedTask;
        }
    }
}
