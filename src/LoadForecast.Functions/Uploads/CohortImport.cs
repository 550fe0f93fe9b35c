using LoadForecast.Formats;
using LoadForecast.Formats.Series;
using LoadForecast.Storage.Meters;
using LoadForecast.Storage.Uploads;
using LoadForecast.Storage.Work;

namespace LoadForecast.Functions.Uploads;

/// <summary>Stores what an upload holds for one cohort, and queues that cohort's forecasts.</summary>
internal sealed class CohortImport(Fleet fleet, MeterDirectory directory, WorkLedger ledger)
{
    /// <summary>Bounds the memory that one write takes.</summary>
    private const int ValuesPerWrite = 250_000;

    public async Task StoreAsync(
        UploadRecord upload,
        int cohort,
        IEnumerable<(string Id, AssembledMeter Content)> meters,
        CancellationToken cancel
    )
    {
        // The parts of an upload that an earlier release cut have only its options.
        var stated = ReadOptions.TryParse(upload.Options, out var options, out _) ? options.MetersZone() : null;
        var writer = new ReadingWriter(directory, upload.Stamp(), upload.MetersZone ?? stated);
        foreach (var batch in Batches(meters))
        {
            await writer.WriteAsync(fleet.Cohort(cohort), batch, cancel);
        }

        await ledger.EnqueueAsync(WorkKey.Forecast(cohort), cancel);
    }

    private static IEnumerable<Dictionary<string, AssembledMeter>> Batches(
        IEnumerable<(string Id, AssembledMeter Content)> meters
    )
    {
        var batch = new Dictionary<string, AssembledMeter>();
        var values = 0;
        foreach (var (id, content) in meters)
        {
            if (values >= ValuesPerWrite)
            {
                yield return batch;
                batch = [];
                values = 0;
            }

            batch[id] = MinuteSums.Of(content);
            values += content.Readings.Length + content.RawValues.Length;
        }

        yield return batch;
    }
}
