using LoadForecast.Formats;
using LoadForecast.Formats.Kinds;
using LoadForecast.Functions.Access;
using LoadForecast.Functions.Work;
using LoadForecast.Storage.Context;
using LoadForecast.Storage.Meters;
using LoadForecast.Storage.Uploads;
using LoadForecast.Storage.Work;

namespace LoadForecast.Functions.Uploads;

/// <summary>
/// Takes an upload from its blob into the tables, and records the outcome. A file is read whole before anything is
/// written. A large one is then stored in parts, each of which is work of its own.
/// </summary>
internal sealed class IngestStage(
    UploadStore uploads,
    Inbox inbox,
    ArrivalOrder order,
    NetworkStore tree,
    Fleet fleet,
    UploadOptions uploadOptions,
    Staging staging,
    CohortImport cohorts,
    ReadingsImport readings,
    ContextImport context,
    EventsImport events,
    EnrolmentsImport enrolments,
    NetworkImport network,
    InputsImport inputs,
    Notifier notifier
) : IStage
{
    public WorkKind Kind => WorkKind.Ingest;

    public async Task RunAsync(Job job, CancellationToken cancel)
    {
        var upload = await uploads.FindAsync(job.Key.UploadId(), cancel);
        if (upload is not { State: UploadState.Pending or UploadState.Failed })
        {
            // An earlier try may have stopped just after it had ended the upload.
            await (upload is null ? Task.CompletedTask : notifier.UploadEndedAsync(upload, cancel));
            return;
        }

        if (job.Key.Part() is { } part)
        {
            await StorePartAsync(upload, part, cancel);
        }
        else if (upload.Parts is not null)
        {
            await QueuePartsAsync(job, upload, cancel);
        }
        else
        {
            await ReadInTurnAsync(job, upload, cancel);
        }
    }

    // An upload's reason may be read by a limited key, and the cause may name any meter.
    public Task GiveUpAsync(WorkKey key, string reason, CancellationToken cancel) =>
        uploads.EndAsync(
            key.UploadId(),
            upload =>
                upload with
                {
                    State = UploadState.Failed,
                    Reason = new UploadNote(
                        "ingest-failed",
                        "The service could not store the file, and has kept it. 'status' gives the cause, "
                            + "and 'POST retries' tries again."
                    ),
                },
            cancel
        );

    private async Task ReadInTurnAsync(Job job, UploadRecord upload, CancellationToken cancel)
    {
        var hasWaited = job.Waited > TimeSpan.Zero;
        if (!hasWaited)
        {
            await order.NoticeEarlierBlobsAsync(upload, cancel);
        }

        if (await order.PauseBeforeAsync(upload, cancel) is { } pause)
        {
            job.Postpone(pause);
            return;
        }

        var outcome = await ImportAsync(upload, cancel);
        await RecordAsync(outcome, cancel);
        if (outcome.Parts is not null)
        {
            await QueuePartsAsync(job, outcome, cancel);
        }

        if (hasWaited || upload.DescribesFleet())
        {
            await order.WakeNextAsync(upload, cancel);
        }
    }

    private async Task RecordAsync(UploadRecord outcome, CancellationToken cancel)
    {
        await uploads.EndAsync(outcome.Id, stored => stored.State == UploadState.Ingested ? stored : outcome, cancel);
        if (outcome.State != UploadState.Pending)
        {
            await notifier.UploadEndedAsync(outcome, cancel);
            Telemetry.Uploads.Add(1, Telemetry.Tag("kind", outcome.Kind), Telemetry.Tag("state", outcome.State));
        }
    }

    private async Task QueuePartsAsync(Job job, UploadRecord upload, CancellationToken cancel)
    {
        await foreach (var part in staging.PartsLeftAsync(upload.Id, pageSize: 5000, cancel))
        {
            job.Then(WorkKey.Ingest(upload.Id, part));
        }

        await EndIfStoredAsync(upload, cancel);
    }

    private async Task StorePartAsync(UploadRecord upload, int part, CancellationToken cancel)
    {
        if (await staging.ReadPartAsync(upload.Id, part, cancel) is { } data)
        {
            var (cohort, meters) = PartCodec.Decode(data);
            await cohorts.StoreAsync(upload, cohort, meters, cancel);
            await staging.DeletePartAsync(upload.Id, part, cancel);
        }

        await EndIfStoredAsync(upload, cancel);
    }

    /// <summary>Each part is deleted once it is stored, so whoever finds none left ends the upload.</summary>
    private async Task EndIfStoredAsync(UploadRecord upload, CancellationToken cancel)
    {
        if (!await staging.PartsLeftAsync(upload.Id, pageSize: 1, cancel).AnyAsync(cancel))
        {
            await RecordAsync(upload with { State = UploadState.Ingested, Reason = null }, cancel);
        }
    }

    private async Task<UploadRecord> ImportAsync(UploadRecord upload, CancellationToken cancel)
    {
        var options = await uploadOptions.ParseAsync(upload.Kind, upload.Options, cancel);
        if (options.IsRefused)
        {
            return upload.Rejected(new UploadNote(options.Refusal.Code, options.Refusal.Message));
        }

        await using var stream = await inbox.OpenAsync(upload, cancel);
        var file = new UploadedFile(upload, await SenderOfAsync(upload, cancel), stream, options.Value);
        var known = new KnownMeters(file, fleet, cancel);

        async Task<UploadRecord> StoreAsync<T>(
            Func<ReadResult<T>> read,
            Func<UploadedFile, T, CancellationToken, Task<UploadRecord>> store
        )
            where T : class
        {
            var result = await UploadedFile.ReadAsync(read, cancel);
            return result.IsRefused ? file.Refused(result.Refusal) : await store(file, result.Value, cancel);
        }

        var how = file.Options;
        return await (
            upload.Kind switch
            {
                UploadKind.Readings => readings.ImportAsync(file, cancel),
                UploadKind.Meters => StoreAsync(
                    () => MetersFile.Read(stream, how, known.ZoneOf),
                    context.ImportMetersAsync
                ),
                UploadKind.Weather => StoreAsync(() => WeatherFile.Read(stream, how), context.ImportWeatherAsync),
                UploadKind.Enrolments => StoreAsync(
                    () => EnrolmentsFile.Read(stream, how, known.ZoneOf),
                    enrolments.ImportAsync
                ),
                UploadKind.Network => StoreAsync(() => NetworkFile.Read(stream, how), network.ImportAsync),
                UploadKind.Inputs => StoreAsync(() => InputsFile.Read(stream, how, known.ZoneOf), inputs.ImportAsync),
                _ => StoreAsync(() => EventsFile.Read(stream, how, known.ZoneOf), events.ImportAsync),
            }
        );
    }

    /// <summary>A limited sender's groups are taken from the tree as the earlier uploads have left it.</summary>
    private async Task<Caller> SenderOfAsync(UploadRecord upload, CancellationToken cancel) =>
        upload.Groups is null
            ? Caller.Owner
            : new Caller(upload.KeyId!, [], upload.Groups) { Network = await tree.TreeAsync(cancel) };
}
