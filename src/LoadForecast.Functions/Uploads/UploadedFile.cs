using LoadForecast.Formats;
using LoadForecast.Functions.Access;
using LoadForecast.Storage.Meters;
using LoadForecast.Storage.Uploads;

namespace LoadForecast.Functions.Uploads;

/// <summary>An upload that is open for reading.</summary>
internal sealed record UploadedFile(UploadRecord Upload, Caller Sender, Stream Stream, ReadOptions Options)
{
    /// <summary>Runs a reader on a thread of its own, because readers block on the blob's stream.</summary>
    public static async Task<ReadResult<T>> ReadAsync<T>(Func<ReadResult<T>> read, CancellationToken cancel)
        where T : class
    {
        var reading = Task.Factory.StartNew(read, cancel, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        try
        {
            return await reading.WaitAsync(cancel);
        }
        catch (OperationCanceledException)
        {
            // The reader may still finish, and nobody else would free its temporary disk.
            _ = reading.ContinueWith(
                late => (late.Result.Value as IDisposable)?.Dispose(),
                CancellationToken.None,
                TaskContinuationOptions.OnlyOnRanToCompletion,
                TaskScheduler.Default
            );
            throw;
        }
    }

    public bool MayWriteTo(string? group) => Sender.SeesGroup(group);

    /// <summary>
    /// Why a limited key may not send this file, if it names a meter outside the key's groups. One that does not exist
    /// gets the same words.
    /// </summary>
    public async Task<UploadNote?> ForeignMeterAsync(
        Fleet fleet,
        IReadOnlyCollection<string> ids,
        CancellationToken cancel
    )
    {
        if (!Sender.IsLimited)
        {
            return null;
        }

        var own = (await fleet.FindAsync(ids, cancel))
            .Where(meter => MayWriteTo(meter.Record.Info().Group))
            .Select(meter => meter.Record.Id);
        return ids.Except(own).FirstOrDefault() is { } id
            ? new UploadNote(
                "meter-not-allowed",
                $"This key may write only to meters that are already in its groups, and '{id}' is not one.",
                Found: id
            )
            : null;
    }

    public UploadNote? ForeignGroup(IEnumerable<string?> groups) =>
        groups.Distinct().All(MayWriteTo)
            ? null
            : new UploadNote(
                "group-not-allowed",
                $"With this key, every row's group must be one of these, or below one: {string.Join(", ", Sender.Groups!)}."
            );

    public UploadRecord Refused(Refusal refusal) =>
        Upload.Rejected(
            new UploadNote(refusal.Code, refusal.Message, refusal.Line, refusal.Column, refusal.Found, refusal.Expected)
        );

    public UploadRecord Ingested(UploadSummary summary, IEnumerable<FileWarning> warnings) =>
        Upload with
        {
            State = UploadState.Ingested,
            Reason = null,
            Summary = summary,
            Warnings = [.. warnings.Select(warning => new UploadNote(warning.Code, warning.Message))],
        };
}
