using LoadForecast.Formats.Kinds;
using LoadForecast.Functions.Work;
using LoadForecast.Storage.Context;
using LoadForecast.Storage.Meters;
using LoadForecast.Storage.Uploads;

namespace LoadForecast.Functions.Uploads;

/// <summary>Stores a file of inputs, but for those of meters that have been erased since it was sent.</summary>
internal sealed class InputsImport(
    Fleet fleet,
    MeterDirectory directory,
    InputStore inputs,
    GroupSpellings spellings,
    ForecastQueue forecastQueue
)
{
    public async Task<UploadRecord> ImportAsync(UploadedFile source, InputsFile file, CancellationToken cancel)
    {
        var spelling = await spellings.OfAsync(file.Rows.Select(row => row.Group), cancel);
        var rows = file.Rows.Select(row => row with { Group = spelling.Of(row.Group) }).ToList();
        var meters = file.MeterIds.ToList();
        var groups = rows.Select(row => row.Target.Group).OfType<string>().Distinct().ToList();
        if ((source.ForeignGroup(groups) ?? await source.ForeignMeterAsync(fleet, meters, cancel)) is { } objection)
        {
            return source.Upload.Rejected(objection);
        }

        var stamp = source.Upload.Stamp();
        var wasErased = await directory.ErasedSinceAsync(stamp, cancel);
        await inputs.MergeAsync(rows.FindAll(row => row.MeterId is not { } id || !wasErased(id)), stamp, cancel);

        // An erasure that ran meanwhile may have missed what was just written.
        var isErased = await directory.ErasedSinceAsync(stamp, cancel);
        foreach (var id in meters.Where(id => isErased(id) && !wasErased(id)))
        {
            await inputs.ForgetMeterAsync(id, cancel);
        }

        await forecastQueue.EnqueueAsync(groups, meters, cancel);
        return source.Ingested(
            new UploadSummary(file.Format, file.Count, FirstStart: rows[0].Time, LastStart: rows[^1].Time),
            file.Warnings
        );
    }
}
