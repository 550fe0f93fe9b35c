using Azure.Storage.Blobs;
using Azure.Storage.Queues.Models;
using LoadForecast.Functions.Work;
using LoadForecast.Storage;
using LoadForecast.Storage.Uploads;
using LoadForecast.Storage.Work;
using Microsoft.Azure.Functions.Worker;

namespace LoadForecast.Functions.Operations;

/// <summary>The triggers that drive the pipeline.</summary>
internal sealed class PipelineFunctions(
    StorageAccount account,
    Inbox inbox,
    WorkLedger ledger,
    WorkRunner runner,
    Sweeper sweeper
)
{
    // Flex Consumption has only the Event Grid source. The local host polls the container instead.
    [Function(nameof(IngestBlob))]
    public async Task IngestBlob(
        [BlobTrigger(StorageNames.Inbox + "/{name}", Source = BlobTriggerSource.EventGrid)] BlobClient blob,
        CancellationToken cancel
    )
    {
        await account.OpenAsync();
        if (await inbox.NoticeAsync(blob.Name, cancel) is { State: UploadState.Pending } upload)
        {
            await ledger.RecordAsync(WorkKey.Ingest(upload.Id), cancel);
            await runner.RunAsync(WorkKey.Ingest(upload.Id), cancel);
        }
    }

    [Function(nameof(Ingest))]
    public Task Ingest([QueueTrigger(StorageNames.IngestQueue)] QueueMessage message, CancellationToken cancel) =>
        RunAsync(message, cancel);

    [Function(nameof(Forecast))]
    public Task Forecast([QueueTrigger(StorageNames.ForecastQueue)] QueueMessage message, CancellationToken cancel) =>
        RunAsync(message, cancel);

    [Function(nameof(Totals))]
    public Task Totals([QueueTrigger(StorageNames.TotalsQueue)] QueueMessage message, CancellationToken cancel) =>
        RunAsync(message, cancel);

    [Function(nameof(Train))]
    public Task Train([QueueTrigger(StorageNames.TrainQueue)] QueueMessage message, CancellationToken cancel) =>
        RunAsync(message, cancel);

    [Function(nameof(Background))]
    public Task Background(
        [QueueTrigger(StorageNames.BackgroundQueue)] QueueMessage message,
        CancellationToken cancel
    ) => RunAsync(message, cancel);

    [Function(nameof(Sweep))]
    public Task Sweep([TimerTrigger("*/15 * * * * *", UseMonitor = false)] TimerInfo timer, CancellationToken cancel) =>
        sweeper.SweepAsync(cancel);

    private Task RunAsync(QueueMessage message, CancellationToken cancel) =>
        runner.RunAsync(
            WorkMessage.Decode(message.Body.ToString())
                ?? throw new InvalidDataException($"Queue message {message.MessageId} names no work."),
            cancel
        );
}
