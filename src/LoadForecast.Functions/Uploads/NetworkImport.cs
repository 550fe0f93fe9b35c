using LoadForecast.Core.Series;
using LoadForecast.Formats;
using LoadForecast.Formats.Kinds;
using LoadForecast.Functions.Work;
using LoadForecast.Storage.Context;
using LoadForecast.Storage.Meters;
using LoadForecast.Storage.Uploads;
using LoadForecast.Storage.Work;

namespace LoadForecast.Functions.Uploads;

/// <summary>Stores a network file, unless the tree would then have a cycle or an unknown parent.</summary>
internal sealed class NetworkImport(
    NetworkStore network,
    MeterDirectory directory,
    GroupSpellings spellings,
    ForecastQueue forecastQueue,
    WorkLedger ledger
)
{
    public async Task<UploadRecord> ImportAsync(UploadedFile source, NetworkFile read, CancellationToken cancel)
    {
        var names = read.Rows.SelectMany(row => row.Parents().Prepend(row.Group.Id));
        var file = read.SpelledAs(await spellings.InUseAsync(names, cancel));
        var withMeters = await UndescribedParentsWithMetersAsync(file, cancel);
        Refusal? refusal = null;
        StoredNetwork? Merged(StoredNetwork stored)
        {
            var merged = stored.With(file.Rows.Select(row => (row.Group, file.FieldsOf(row))), source.Upload.Stamp());
            refusal = file.Check(merged.Tree(), withMeters.Contains);
            return refusal is null ? merged : null;
        }

        await network.UpdateAsync(Merged, cancel);
        if (refusal is not null)
        {
            return source.Refused(refusal);
        }

        // Any meter may now have other weather or events. Its cohort finds out whether it does.
        await forecastQueue.EnqueueAsync([MeterInfo.AllGroup], [], cancel);
        await ledger.EnqueueAsync(WorkKey.Totals, cancel);
        return source.Ingested(new UploadSummary(file.Format, file.Rows.Count), file.Warnings);
    }

    private async Task<HashSet<string>> UndescribedParentsWithMetersAsync(NetworkFile file, CancellationToken cancel) =>
        await file
            .Rows.SelectMany(row => row.Parents())
            .Except(file.Rows.Select(row => row.Group.Id))
            .ToAsyncEnumerable()
            .Where((parent, token) => directory.ListAsync(parent, token, pageSize: 1).AnyAsync(token))
            .ToHashSetAsync(cancellationToken: cancel);
}
