using LoadForecast.Core.Series;
using LoadForecast.Storage.Tables;

namespace LoadForecast.Storage.Meters;

/// <summary>Merges one upload's readings into storage.</summary>
/// <param name="stamp">The upload's place in the order of uploads.</param>
/// <param name="timeZone">The zone that the upload was read in, which a meter without one takes as its own.</param>
internal sealed class ReadingWriter(MeterDirectory directory, long stamp, string? timeZone)
{
    // A meter's row and its months go in one transaction, so a long history is written in several rounds.
    private const int MonthsPerRound = 48;

    public async Task WriteAsync(Cohort cohort, IReadOnlyList<MeterReadings> meters, CancellationToken cancel)
    {
        var left = meters.ToDictionary(meter => meter.MeterId, meter => ReadingMonth.Split(meter.Readings).ToList());
        var created = new List<MeterEntry>();
        while (left.Count > 0)
        {
            // In this order: a deletion is noted before its rows go, so a row that is missing here has its note there.
            var stored = await cohort.MetersAsync(left.Keys, cancel);
            var erased = await directory.ErasedSinceAsync(stamp, cancel);
            left = left.Where(meter => !erased(meter.Key)).ToDictionary();

            var rows = await cohort.MonthRowsAsync(
                left.SelectMany(meter =>
                    meter
                        .Value.Take(MonthsPerRound)
                        .Select(month => month.Month)
                        .Intersect(stored.GetValueOrDefault(meter.Key)?.Value.Months.Select(month => month.Month) ?? [])
                        .Select(month => (meter.Key, month))
                ),
                cancel
            );
            var changes = left.Select(meter => Merge(meter.Key, stored.GetValueOrDefault(meter.Key), meter.Value, rows))
                .ToList();
            var conflicted = await cohort.WriteAsync(changes, cancel);
            foreach (var change in changes.Except<MeterChange>(conflicted, ReferenceEqualityComparer.Instance))
            {
                left[change.After.Id].RemoveRange(0, change.Months.Count);
                created.AddRange(change.Before is null ? [new MeterEntry(change.After.Id, cohort.Number)] : []);
            }

            left = left.Where(meter => meter.Value.Count > 0).ToDictionary();
        }

        await directory.RestoreAsync(created, cancel);
    }

    private MeterChange Merge(
        string id,
        Stored<MeterRecord>? stored,
        List<(int Month, ArraySegment<Reading> Readings)> incoming,
        Dictionary<(string, int), Row> rows
    )
    {
        var meter = stored?.Value ?? new MeterRecord(id);
        var summaries = meter.Months.ToDictionary(month => month.Month);
        var months = new List<(int Month, byte[] Data)>();
        var (changedFrom, bytes) = ((long?)null, 0);
        foreach (var (month, readings) in incoming.Take(MonthsPerRound).TakeWhile(_ => bytes < TableLimits.RowBytes))
        {
            var before = rows.TryGetValue((id, month), out var row)
                ? ReadingMonth.Decode(row.Data)
                : ReadingMonth.Empty;
            var after = before.Merge(readings, stamp);
            changedFrom ??= after.FirstImportChange(before);
            summaries[month] = after.Summary(month);
            months.Add((month, after.Encode()));
            bytes += months[^1].Data.Length;
        }

        return new MeterChange(
            stored,
            meter with
            {
                Months = [.. summaries.Values.OrderBy(month => month.Month)],
                Revision = meter.Revision + (changedFrom is null ? 0 : 1),
                Fit =
                    meter.Fit is { } fit
                    && (changedFrom < fit.Origin || (changedFrom is not null && meter.ImportEnd() is null))
                        ? fit with
                        {
                            Outdated = true,
                        }
                        : meter.Fit,

                // Stamp 0, so that any zone that is stated for the meter wins over it.
                Attributes =
                    timeZone is null || meter.Info().TimeZone is not null
                        ? meter.Attributes
                        : meter.Attributes.SetItem(MeterField.TimeZone, new StampedText(timeZone, 0)),
            }
        )
        {
            Months = months,
        };
    }
}
