using LoadForecast.Storage.Tables;

namespace LoadForecast.Storage.Meters;

/// <summary>Takes readings out of meters' histories.</summary>
internal static class ReadingRemoval
{
    /// <summary>Deletes a meter's readings in a span, a month at a time. A meter that has gone is left so.</summary>
    public static async Task DeleteAsync(Cohort cohort, string id, ReadingDeletion deletion, CancellationToken cancel)
    {
        var nextMonth = ReadingMonth.Of(deletion.From);
        var lastMonth = ReadingMonth.Of(deletion.To - 1);
        while (await cohort.MeterAsync(id, cancel) is { } stored)
        {
            var left = stored
                .Value.Months.Select(summary => summary.Month)
                .Where(month => month >= nextMonth && month <= lastMonth)
                .ToList();
            var rows = await cohort.MonthRowsAsync(left.Take(1).Select(month => (id, month)), cancel);
            var months = new MeterMonths(Noting(stored.Value, deletion), rows);
            months.UpdateAll(month => month.Without(deletion));
            if (await cohort.WriteAsync([months.ToChange(stored)], cancel) is not [])
            {
                continue;
            }

            if (left.Count <= 1)
            {
                return;
            }

            nextMonth = left[1];
        }
    }

    /// <summary>Deletes months that ended before an instant, as many as one transaction a meter allows.</summary>
    /// <returns>False if there were none.</returns>
    public static async Task<bool> ExpireSomeAsync(Cohort cohort, long before, CancellationToken cancel)
    {
        var firstKept = ReadingMonth.Of(before);
        var meters = await cohort.MetersAsync(cancel);
        var expired = meters.FindAll(meter => meter.Value.Months is [var oldest, ..] && oldest.Month < firstKept);
        await cohort.WriteAsync(expired.ConvertAll(meter => WithoutOldest(meter, firstKept)), cancel);
        return expired.Count > 0;
    }

    private static MeterChange WithoutOldest(Stored<MeterRecord> stored, int firstKept)
    {
        var meter = stored.Value;
        var expired = meter
            .Months.Select(summary => summary.Month)
            .TakeWhile(month => month < firstKept)
            .Take(TableLimits.BatchRows - 1)
            .ToList();
        var after = meter with
        {
            Months = meter.Months[expired.Count..],
            Revision = meter.Revision + 1,
            Fit = meter.Fit is { } fit ? fit with { Outdated = true } : null,
        };
        return new MeterChange(stored, after) { Months = [.. expired.Select(month => (month, (byte[]?)null))] };
    }

    private static MeterRecord Noting(MeterRecord meter, ReadingDeletion deletion)
    {
        var others = (meter.Deletions ?? []).Where(earlier => !deletion.Covers(earlier));
        return meter with { Deletions = [.. others, deletion] };
    }
}
