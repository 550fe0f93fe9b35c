using LoadForecast.Formats;
using LoadForecast.Formats.Kinds;
using LoadForecast.Storage.Meters;
using LoadForecast.Storage.Uploads;

namespace LoadForecast.Functions.Uploads;

/// <summary>
/// Checks a file of readings whole. It then stores a small one itself, and cuts a large one into parts.
/// </summary>
internal sealed class ReadingsImport(Fleet fleet, MeterDirectory directory, Staging staging, CohortImport cohorts)
{
    /// <summary>A file that reaches more cohorts than this is shared out, however few its readings.</summary>
    private const int MostCohortsAtOnce = 32;

    private const int IdsShown = 10;

    /// <returns>The upload's outcome; or the upload still pending, with its <see cref="UploadRecord.Parts"/>.</returns>
    public async Task<UploadRecord> ImportAsync(UploadedFile source, CancellationToken cancel)
    {
        using var parts = new PartWriter(staging, source.Upload.Id, cancel);
        var result = await UploadedFile.ReadAsync(() => Read(source, parts, cancel), cancel);
        using var file = result.Value;
        var outcome = result.IsRefused
            ? source.Refused(result.Refusal)
            : await ImportAsync(source, result.Value, parts, cancel);
        if (parts.HasUsedTemporary)
        {
            await staging.ClearTemporaryAsync(source.Upload.Id, cancel);
        }

        return outcome;
    }

    public static UploadSummary Summarise(ReadingsFile file) =>
        new(
            file.Format,
            Rows: file.Meters.Sum(meter => (long)meter.Readings),
            file.Meters.Count,
            Math.Round(file.Meters.Sum(meter => meter.ImportKwh), 6),
            Math.Round(file.Meters.Sum(meter => meter.ExportKwh), 6),
            file.Meters.Min(meter => (long?)meter.FirstStart),
            file.Meters.Max(meter => (long?)meter.LastStart),
            [.. file.Meters.Take(IdsShown).Select(meter => meter.Id)]
        );

    /// <summary>Two homes must not merge because their files have the same name.</summary>
    public static UploadNote? SharedId(ReadingsFile file, List<MeterEntry> entries, string uploadId)
    {
        var hasNoOwnId = file.Meters is [{ IdSource: IdSource.FileName or IdSource.Generic }];
        if (!hasNoOwnId || entries is not [var entry] || entry.CreatedBy == uploadId)
        {
            return null;
        }

        return new UploadNote(
            "meter-id-needed",
            $"The file has no id that tells its meter from other homes', and a meter called '{entry.Id}' exists "
                + "already. Send it again with meterId: that id to add to the same meter, or another for another home."
        );
    }

    private static IEnumerable<FileWarning> WarningsOf(ReadingsFile file, int metersStored)
    {
        foreach (var warning in file.Warnings)
        {
            yield return warning;
        }

        if (file.Meters.Count - metersStored is > 0 and var erased)
        {
            yield return new FileWarning(
                "meter-deleted",
                $"{erased} of the file's meters were deleted after it was sent, and are left out."
            );
        }

        if (file.Meters.Any(meter => meter.ShortestSeconds < MinuteSums.Seconds))
        {
            yield return new FileWarning(
                "summed-to-minutes",
                "Intervals shorter than a minute are stored as sums over whole minutes."
            );
        }
    }

    private ReadResult<ReadingsFile> Read(UploadedFile source, PartWriter parts, CancellationToken cancel)
    {
        var known = new KnownMeters(source, fleet, cancel);
        var context = new ReadContext
        {
            ZoneOf = known.ZoneOf,
            HasInterval = known.HasInterval,

            OnLargeFileMeter = parts.Keep,
        };
        var options = source.Options with
        {
            LatestStart = StoredValue.LatestStart(source.Upload.Stamp()),
            CreateTemporary = parts.CreateTemporary,
        };
        return ReadingsFile.Read(source.Stream, source.Upload.Name, options, context);
    }

    private async Task<UploadRecord> ImportAsync(
        UploadedFile source,
        ReadingsFile file,
        PartWriter parts,
        CancellationToken cancel
    )
    {
        var upload = source.Upload;
        var ids = file.Meters.Select(meter => meter.Id).ToList();
        if (await source.ForeignMeterAsync(fleet, ids, cancel) is { } foreign)
        {
            return upload.Rejected(foreign);
        }

        var isErased = await directory.ErasedSinceAsync(upload.Stamp(), cancel);
        var entries = await directory.RegisterAsync([.. ids.Where(id => !isErased(id))], upload.Id, cancel);
        if (SharedId(file, entries, upload.Id) is { } shared)
        {
            return upload.Rejected(shared);
        }

        var byCohort = entries.GroupBy(entry => entry.Cohort, entry => entry.Id).OrderBy(cohort => cohort.Key).ToList();
        var ingested = source.Ingested(Summarise(file), WarningsOf(file, entries.Count)) with
        {
            ErasedMeters = ids.FindAll(id => isErased(id)) is [_, ..] erased ? [.. erased] : null,
            MetersZone = source.Options.MetersZone(),
            Cohorts = [.. byCohort.Select(cohort => cohort.Key)],
        };
        if (parts.IsLargeFile || byCohort.Count > MostCohortsAtOnce)
        {
            return ingested with { State = UploadState.Pending, Parts = await parts.WriteAsync(file, byCohort) };
        }

        foreach (var cohort in byCohort)
        {
            await cohorts.StoreAsync(ingested, cohort.Key, cohort.Select(id => (id, file.ContentOf(id))), cancel);
        }

        return ingested;
    }
}
