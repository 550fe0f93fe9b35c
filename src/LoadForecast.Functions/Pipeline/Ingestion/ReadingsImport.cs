using LoadForecast.Core.Series;
using LoadForecast.Formats;
using LoadForecast.Formats.Series;
using LoadForecast.Storage.Meters;
using LoadForecast.Storage.Uploads;
using LoadForecast.Storage.Work;

namespace LoadForecast.Functions.Pipeline.Ingestion;

/// <summary>Stores a file of readings, a cohort at a time, and owes each cohort's fit as soon as it is written.</summary>
internal sealed class ReadingsImport(Fleet fleet, MeterDirectory directory, WorkLedger ledger)
{
    /// <summary>Bounds the memory that one write takes.</summary>
    private const int ReadingsPerWrite = 250_000;
    private const int ShortestSeconds = 60;
    private const int IdsShown = 10;

    public async Task<UploadRecord> ImportAsync(UploadedFile source, CancellationToken cancel)
    {
        var upload = source.Upload;
        var known = new KnownMeters(source, fleet, cancel);
        var options = source.Options with { LatestStart = StoredValue.LatestStart(upload.Stamp()) };
        var result = await UploadedFile.ReadAsync(
            () => ReadingsFile.Read(source.Stream, upload.Name, options, known.ZoneOf, hasInterval: known.HasInterval),
            cancel
        );
        if (result.IsRefused)
        {
            return source.Refused(result.Refusal);
        }

        using var file = result.Value;
        var ids = file.Meters.Select(meter => meter.Id).ToList();
        if (await source.ForeignMeterAsync(fleet, ids, cancel) is { } foreign)
        {
            return upload.Rejected(foreign);
        }

        var erased = await directory.ErasedSinceAsync(upload.Stamp(), cancel);
        var entries = await directory.RegisterAsync([.. ids.Where(id => !erased(id))], upload.Id, cancel);
        if (
            file.Meters is [{ IdSource: IdSource.FileName or IdSource.Generic }]
            && entries is [var entry]
            && entry.CreatedBy != upload.Id
        )
        {
            return upload.Rejected(
                new UploadNote(
                    "meter-id-needed",
                    $"The file has no id that tells its meter from other homes', and a meter called '{entry.Id}' exists already. Send it again with meterId: that id to add to the same meter, or another for another home."
                )
            );
        }

        List<FileWarning> warnings = [.. file.Warnings];
        if (entries.Count < ids.Count)
        {
            warnings.Add(
                new FileWarning(
                    "meter-deleted",
                    $"{ids.Count - entries.Count} of the file's meters were deleted after it was sent, and are left out."
                )
            );
        }

        if (
            await WriteAsync(
                file,
                entries,
                new ReadingWriter(directory, upload.Stamp(), source.Options.TimeZone?.Id),
                cancel
            )
        )
        {
            warnings.Add(
                new FileWarning(
                    "summed-to-minutes",
                    "Intervals shorter than a minute are stored as sums over whole minutes."
                )
            );
        }

        return source.Ingested(Summarise(file), warnings);
    }

    private static UploadSummary Summarise(ReadingsFile file) =>
        new(
            file.Format,
            file.Meters.Sum(meter => (long)meter.Readings),
            file.Meters.Count,
            Math.Round(file.Meters.Sum(meter => meter.ImportKwh), 6),
            Math.Round(file.Meters.Sum(meter => meter.ExportKwh), 6),
            file.Meters.Min(meter => (long?)meter.FirstStart),
            file.Meters.Max(meter => (long?)meter.LastStart),
            [.. file.Meters.Take(IdsShown).Select(meter => meter.Id)]
        );

    // A month of seconds would not fit a row.
    private static Reading[] SumToMinutes(Reading[] readings)
    {
        static double Total(IEnumerable<double> kwh) => kwh.Where(double.IsFinite).DefaultIfEmpty(double.NaN).Sum();
        return
        [
            .. readings
                .GroupBy(reading => reading.Start / ShortestSeconds)
                .Select(minute => new Reading(
                    minute.First().Start,
                    (int)(minute.Last().End - minute.First().Start),
                    Total(minute.Select(each => each.ImportKwh)),
                    Total(minute.Select(each => each.ExportKwh))
                )),
        ];
    }

    /// <returns>Whether any intervals were too short to store as they were.</returns>
    private async Task<bool> WriteAsync(
        ReadingsFile file,
        List<MeterEntry> entries,
        ReadingWriter writer,
        CancellationToken cancel
    )
    {
        var summed = false;
        foreach (
            var members in entries.GroupBy(entry => entry.Cohort, entry => entry.Id).OrderBy(members => members.Key)
        )
        {
            var (batch, count) = (new Dictionary<string, AssembledMeter>(), 0);
            foreach (var id in members)
            {
                var content = file.ContentOf(id);
                var tooFine =
                    content.RawValues.Length == 0
                        ? Array.Exists(content.Readings, reading => reading.Seconds < ShortestSeconds)
                        : Array.Exists(content.RawValues, value => value.Seconds < ShortestSeconds);
                summed |= tooFine || Array.Exists(content.Readings, reading => reading.Seconds < ShortestSeconds);
                batch[id] = tooFine ? new AssembledMeter(SumToMinutes(content.Readings), []) : content;
                if ((count += content.Readings.Length) >= ReadingsPerWrite)
                {
                    await writer.WriteAsync(fleet.Cohort(members.Key), batch, cancel);
                    (batch, count) = ([], 0);
                }
            }

            await writer.WriteAsync(fleet.Cohort(members.Key), batch, cancel);
            await ledger.OweAsync(WorkKey.Forecast(members.Key), cancel);
        }

        return summed;
    }
}
