using LoadForecast.Storage.Context;
using LoadForecast.Storage.Tables;
using LoadForecast.Storage.Uploads;

namespace LoadForecast.Storage.Upgrades;

/// <summary>
/// Moves what format version 1 kept elsewhere to where the stores look for it, once, as an account is opened. Format
/// version 2 did so only on first use, so its accounts are looked at too. Each move can be cut short and repeated.
/// </summary>
internal sealed class AccountUpgrade(StorageAccount account, CancellationToken cancel)
{
    private const string Partition = "format";
    private const string DoneKey = "upgraded";

    public async Task RunAsync()
    {
        var fleet = account.Table(StorageNames.FleetTable);

        // The mark is written since version 3, and nothing has moved since.
        if (await fleet.GetAsync(Partition, DoneKey, cancel) is not null)
        {
            return;
        }

        await Task.WhenAll(MoveEventsAsync(), CatalogueWeatherAsync(), ResumeInboxAsync(), DeleteSharesAsync());
        await fleet.TryWriteAsync(RowWrite.Put(Partition, DoneKey, [StorageFormat.Version]), cancel);
    }

    /// <summary>Each event had a row, which is deleted once the event has been stored anew.</summary>
    private async Task MoveEventsAsync()
    {
        const int RowsAtOnce = 20_000;
        var table = account.Table(StorageNames.EventsTable);
        var events = new EventStore(account);
        while (await table.ListAsync("event", cancel).Take(RowsAtOnce).ToListAsync(cancel) is [_, ..] rows)
        {
            await events.MergeAsync(rows.ConvertAll(row => row.As<EventRecord>().Value), cancel);
            await table.TryWriteUnorderedAsync(rows.Select(row => RowWrite.Delete(row.Partition, row.Key)), cancel);
        }
    }

    /// <summary>Weather had no catalogue, so it is made from the table's partitions.</summary>
    private async Task CatalogueWeatherAsync()
    {
        const string Catalogue = WeatherStore.CatalogueKey;
        var table = account.Table(StorageNames.WeatherTable);
        if (await table.GetAsync(Catalogue, Catalogue, cancel) is null)
        {
            var partitions = (await table.PartitionsAsync(cancel)).Except([Catalogue]);
            await new WeatherStore(account).NoteChangeAsync([.. partitions], cancel);
        }
    }

    /// <summary>The inbox was listed whole, and all that was kept was when it last had been.</summary>
    private async Task ResumeInboxAsync()
    {
        var uploads = new UploadStore(account);
        var listed = await account
            .Table(StorageNames.UploadsTable)
            .GetAsync<DateTimeOffset>("inbox", "checked", cancel);
        if (listed is not null && await uploads.InboxScanAsync(cancel) is { CheckedUntil: null })
        {
            await uploads.SaveInboxScanAsync(new InboxScan(listed.Value), cancel);
        }
    }

    /// <summary>
    /// Their form cannot leave out silent meters, so the <see cref="EarlierTotals"/> ask for new ones.
    /// </summary>
    private Task DeleteSharesAsync() => new ModelsContainer(account).DeleteAllAsync("shares/", cancel);
}
