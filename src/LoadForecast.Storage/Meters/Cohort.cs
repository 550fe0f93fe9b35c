using System.Globalization;
using LoadForecast.Core.Series;
using LoadForecast.Storage.Record;
using LoadForecast.Storage.Tables;

namespace LoadForecast.Storage.Meters;

/// <summary>A change to one meter: its row, and with it any rows of readings, its fit and its forecast.</summary>
/// <param name="Before">Its row as it was read; null for a new meter.</param>
internal sealed record MeterChange(Stored<MeterRecord>? Before, MeterRecord After)
{
    /// <summary>Null data deletes the month.</summary>
    public IReadOnlyList<(int Month, byte[]? Data)> Months { get; init; } = [];

    public byte[]? Fit { get; init; }

    public byte[]? Forecast { get; init; }

    /// <summary>The forecast that is replaced, if it goes on record.</summary>
    public IssuedForecast? Replaced { get; init; }

    /// <summary>The meter had a forecast and has none now, as when all its readings have been deleted.</summary>
    public bool LosesForecast => Before?.Value.Forecast?.Origin is not null && After.Forecast is { Origin: null };
}

/// <summary>
/// The rows of up to 256 meters that are fitted and paired together. They share a partition, so they are read by range
/// and written in batches.
/// </summary>
internal sealed class Cohort(StorageAccount account, int number)
{
    private const string MeterPrefix = "m-";
    private const string FitPrefix = "d-";
    private const string ForecastPrefix = "f-";

    private readonly RowTable _table = account.Table(StorageNames.CohortsTable);
    private readonly string _partition = number.ToString("D7", CultureInfo.InvariantCulture);

    public int Number => number;

    public ForecastArchive Archive => new(_table, _partition);

    public Task<Stored<MeterRecord>?> MeterAsync(string id, CancellationToken cancel) =>
        _table.GetAsync<MeterRecord>(_partition, MeterPrefix + RowKeys.Of(id), cancel);

    /// <summary>All of its meters, in order of id.</summary>
    public async Task<List<Stored<MeterRecord>>> MetersAsync(CancellationToken cancel) =>
        await _table
            .ListAsync(_partition, cancel, MeterPrefix)
            .Select(row => row.As<MeterRecord>())
            .ToListAsync(cancel);

    /// <summary>Those of the named meters that exist, by id.</summary>
    public async Task<Dictionary<string, Stored<MeterRecord>>> MetersAsync(
        IEnumerable<string> ids,
        CancellationToken cancel
    ) =>
        (await ByIdAsync(MeterPrefix, ids, cancel)).ToDictionary(
            pair => pair.Key,
            pair => pair.Value.As<MeterRecord>()
        );

    /// <summary>Encoded forecasts, by the <see cref="RowKeys.Of"/> of their meters' ids.</summary>
    /// <param name="key">One meter's; null for the whole cohort.</param>
    public async Task<Dictionary<string, byte[]>> ForecastsByKeyAsync(string? key, CancellationToken cancel)
    {
        var rows = key is null
            ? await _table.ListAsync(_partition, cancel, ForecastPrefix).ToListAsync(cancel)
            : [.. (await _table.GetManyAsync(_partition, [ForecastPrefix + key], cancel)).Values];
        return rows.ToDictionary(row => row.Key[ForecastPrefix.Length..], row => row.Data);
    }

    /// <summary>
    /// Rows of <see cref="IssuedForecast"/>, left encoded so that one that is damaged fails its own meter
    /// alone.
    /// </summary>
    public Task<Dictionary<string, Row>> ForecastRowsAsync(IEnumerable<string> ids, CancellationToken cancel) =>
        ByIdAsync(ForecastPrefix, ids, cancel);

    /// <summary>Rows of fitted models, likewise.</summary>
    public Task<Dictionary<string, Row>> FitRowsAsync(IEnumerable<string> ids, CancellationToken cancel) =>
        ByIdAsync(FitPrefix, ids, cancel);

    /// <summary>Rows for <see cref="ReadingMonth"/>, likewise.</summary>
    public async Task<Dictionary<(string Id, int Month), Row>> MonthRowsAsync(
        IEnumerable<(string Id, int Month)> wanted,
        CancellationToken cancel
    )
    {
        var rows = new Dictionary<(string, int), Row>();
        foreach (var months in wanted.GroupBy(each => each.Month, each => each.Id).Chunk(6))
        {
            var found = await Task.WhenAll(months.Select(month => ByIdAsync(MonthPrefix(month.Key), month, cancel)));
            foreach (var (month, byId) in months.Zip(found))
            {
                foreach (var (id, row) in byId)
                {
                    rows[(id, month.Key)] = row;
                }
            }
        }

        return rows;
    }

    /// <summary>
    /// Fetches each meter's readings that overlap a span of time. Each is decoded when its function is called.
    /// </summary>
    /// <param name="spanOf">From, included, and to, excluded, in Unix seconds.</param>
    public async Task<Func<MeterRecord, List<Reading>>> ReadingsAsync(
        IEnumerable<MeterRecord> meters,
        Func<MeterRecord, (long From, long To)> spanOf,
        CancellationToken cancel
    )
    {
        IEnumerable<(string, int)> MonthsOf(MeterRecord meter) =>
            spanOf(meter) is var (from, to)
                ? meter
                    .Months.Where(month => month.First < to && month.End > from)
                    .Select(month => (meter.Id, month.Month))
                : [];

        var rows = await MonthRowsAsync(meters.SelectMany(MonthsOf), cancel);
        return meter =>
        {
            var (from, to) = spanOf(meter);
            var months = MonthsOf(meter)
                .Select(rows.GetValueOrDefault)
                .OfType<Row>()
                .Select(row => ReadingMonth.DecodeReadings(row.Data))
                .ToList();
            var readings = new List<Reading>(months.Sum(month => month.Import.Length));
            months.ForEach(month => month.CopyTo(readings));
            readings.RemoveAll(reading => reading.End <= from || reading.Start >= to);
            return readings;
        };
    }

    /// <returns>The changes that were not made, because their meter had changed or gone since it was read.</returns>
    public Task<List<MeterChange>> WriteAsync(IEnumerable<MeterChange> changes, CancellationToken cancel) =>
        _table.WriteEachAsync(changes, WritesOf, cancel);

    /// <summary>
    /// Deletes every row of a meter. Its own row goes last, so that a deletion that is cut short can be repeated.
    /// </summary>
    /// <returns>The meter as it last was; null if there was none.</returns>
    public async Task<MeterRecord?> EraseAsync(string id, CancellationToken cancel)
    {
        MeterRecord? last = null;
        while (await MeterAsync(id, cancel) is { } stored)
        {
            last = stored.Value;
            await Archive.EraseAsync(id, cancel);
            var months = await MonthRowsAsync(last.Months.Select(month => (id, month.Month)), cancel);
            IEnumerable<Row> rows =
            [
                .. months.Values,
                .. (await FitRowsAsync([id], cancel)).Values,
                .. (await ForecastRowsAsync([id], cancel)).Values,
            ];
            var deletions = rows.Select(row => RowWrite.Delete(_partition, row.Key))
                .Append(RowWrite.Delete(_partition, MeterPrefix + RowKeys.Of(id), stored.ETag));
            foreach (var batch in deletions.Chunk(TableLimits.BatchRows))
            {
                if (!await _table.TryWriteAsync(batch, cancel))
                {
                    break;
                }
            }
        }

        return last;
    }

    private static string MonthPrefix(int month) => $"r-{month:D6}-";

    private List<RowWrite> WritesOf(MeterChange change)
    {
        var key = RowKeys.Of(change.After.Id);
        List<RowWrite> writes =
        [
            RowWrite.Save(_partition, MeterPrefix + key, Document.Encode(change.After), change.Before?.ETag),
        ];
        foreach (var (month, data) in change.Months)
        {
            var monthKey = MonthPrefix(month) + key;
            writes.Add(data is null ? RowWrite.Delete(_partition, monthKey) : RowWrite.Put(_partition, monthKey, data));
        }

        if (change.Replaced is not null)
        {
            writes.Add(Archive.WriteOf(change.Replaced));
        }

        if (change.Fit is not null)
        {
            writes.Add(RowWrite.Put(_partition, FitPrefix + key, change.Fit));
        }

        if (change.Forecast is not null)
        {
            writes.Add(RowWrite.Put(_partition, ForecastPrefix + key, change.Forecast));
        }
        else if (change.LosesForecast)
        {
            writes.Add(RowWrite.Delete(_partition, ForecastPrefix + key));
        }

        return writes;
    }

    private async Task<Dictionary<string, Row>> ByIdAsync(
        string prefix,
        IEnumerable<string> ids,
        CancellationToken cancel
    )
    {
        var idOfKey = ids.Distinct().ToDictionary(id => prefix + RowKeys.Of(id));
        return (await _table.GetManyAsync(_partition, idOfKey.Keys, cancel)).ToDictionary(
            pair => idOfKey[pair.Key],
            pair => pair.Value
        );
    }
}
