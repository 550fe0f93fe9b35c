using LoadForecast.Formats;
using LoadForecast.Storage.Meters;
using LoadForecast.Storage.Uploads;
using NodaTime;

namespace LoadForecast.Functions.Pipeline.Ingestion;

/// <summary>An upload that is open for reading.</summary>
internal sealed record UploadedFile(UploadRecord Upload, Stream Stream, ReadOptions Options)
{
    /// <summary>Runs a reader on a thread of its own, because readers block on the blob's stream.</summary>
    public static Task<T> ReadAsync<T>(Func<T> read, CancellationToken cancel) =>
        Task.Factory.StartNew(read, cancel, TaskCreationOptions.LongRunning, TaskScheduler.Default).WaitAsync(cancel);

    public bool MayWriteTo(string? group) =>
        Upload.Groups is null || (group is not null && Upload.Groups.Contains(group));

    /// <summary>Gives a reader the zones of the meters that this upload may write to.</summary>
    public Func<string, DateTimeZone?> ZonesIn(Fleet fleet, CancellationToken cancel)
    {
        var known = new Dictionary<string, MeterRecord>();
        var asked = 0;
        return id =>
        {
            if (!known.ContainsKey(id) && fleet.FindAsync(id, cancel).GetAwaiter().GetResult() is { } meter)
            {
                // A file of many meters probably holds this one's neighbours too.
                var found =
                    ++asked < 4
                        ? [meter.Record]
                        : meter.Cohort.MetersAsync(cancel).GetAwaiter().GetResult().Select(stored => stored.Value);
                found.ToList().ForEach(record => known[record.Id] = record);
            }

            return known.GetValueOrDefault(id)?.Info() is { TimeZone: not null } info && MayWriteTo(info.Group)
                ? info.Zone()
                : null;
        };
    }

    /// <summary>Why a limited key may not send this file, if it names a meter outside the key's groups. One that does not exist gets the same words.</summary>
    public async Task<UploadNote?> ForeignMeterAsync(
        Fleet fleet,
        IReadOnlyCollection<string> ids,
        CancellationToken cancel
    )
    {
        if (Upload.Groups is null)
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
        groups.All(MayWriteTo)
            ? null
            : new UploadNote(
                "group-not-allowed",
                $"With this key, every row's group must be one of: {string.Join(", ", Upload.Groups!)}."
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
