using LoadForecast.Formats;
using LoadForecast.Storage.Uploads;
using LoadForecast.Storage.Work;

namespace LoadForecast.Functions.Pipeline.Ingestion;

/// <summary>Takes an upload from its blob into the tables, and records the outcome. A file is read whole before anything is written.</summary>
internal sealed class IngestStage(
    UploadStore uploads,
    Inbox inbox,
    WorkLedger ledger,
    ReadingsImport readings,
    ContextImport context
) : IStage
{
    public WorkKind Kind => WorkKind.Ingest;

    public async Task RunAsync(Job job, CancellationToken cancel)
    {
        if (
            await uploads.FindAsync(job.Key.Subject, cancel)
            is not { State: UploadState.Pending or UploadState.Failed } upload
        )
        {
            return;
        }

        if (await FollowsPendingMetersAsync(upload, cancel))
        {
            job.Postpone(TimeSpan.FromSeconds(1));
            return;
        }

        var ended = await ImportAsync(upload, cancel);
        await uploads.EndAsync(upload.Id, stored => stored.State == UploadState.Ingested ? stored : ended, cancel);
        Telemetry.Uploads.Add(1, Telemetry.Tag("kind", upload.Kind), Telemetry.Tag("state", ended.State));
    }

    // An upload's reason may be read by a limited key, and the cause may name any meter.
    public Task GiveUpAsync(WorkKey key, string reason, CancellationToken cancel) =>
        uploads.EndAsync(
            key.Subject,
            upload =>
                upload with
                {
                    State = UploadState.Failed,
                    Reason = new UploadNote(
                        "ingest-failed",
                        "The service could not store the file, and has kept it. 'status' gives the cause, and 'POST retries' tries again."
                    ),
                },
            cancel
        );

    private async Task<UploadRecord> ImportAsync(UploadRecord upload, CancellationToken cancel)
    {
        if (!ReadOptions.TryParse(upload.Options, out var options, out var error))
        {
            return upload.Rejected(new UploadNote("option-invalid", error));
        }

        await using var stream = await inbox.OpenAsync(upload, cancel);
        var file = new UploadedFile(upload, stream, options);
        return await (
            upload.Kind switch
            {
                UploadKind.Readings => readings.ImportAsync(file, cancel),
                UploadKind.Meters => context.ImportMetersAsync(file, cancel),
                UploadKind.Weather => context.ImportWeatherAsync(file, cancel),
                _ => context.ImportEventsAsync(file, cancel),
            }
        );
    }

    // Times without an offset are read in the meter's zone, so a meters file that was sent first must be stored first.
    private async Task<bool> FollowsPendingMetersAsync(UploadRecord upload, CancellationToken cancel) =>
        upload.Kind is UploadKind.Readings or UploadKind.Events
        && await uploads
            .PendingMetersFilesAsync(cancel)
            .AnyAsync(
                async (earlier, token) =>
                    earlier.Stamp() < upload.Stamp()
                    && await ledger.FindAsync(WorkKey.Ingest(earlier.Id), token) is { Failed: false },
                cancel
            );
}
