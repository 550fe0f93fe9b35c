using LoadForecast.Storage.Meters;
using LoadForecast.Storage.Tables;

namespace LoadForecast.Storage.Upgrades;

/// <summary>
/// Format version 1 took readings dated in the future, which then pinned their meter's forecast there. They stay in
/// storage until a true reading replaces them.
/// </summary>
internal static class FutureReadings
{
    /// <summary>Ends each such meter's history before them.</summary>
    /// <param name="meters">All of the cohort's meters, as just read.</param>
    /// <returns>The same meters as they are afterwards.</returns>
    public static async Task<List<Stored<MeterRecord>>> SetAsideAsync(
        Cohort cohort,
        List<Stored<MeterRecord>> meters,
        CancellationToken cancel
    )
    {
        while (meters.FindAll(meter => UncheckedMonth(meter.Value) is not null) is [_, ..] open)
        {
            var wanted = open.ConvertAll(meter => (meter.Value.Id, UncheckedMonth(meter.Value)!.Value));
            var rows = await cohort.MonthRowsAsync(wanted, cancel);
            var changes = open.ConvertAll(meter => Checked(meter, rows));
            await cohort.WriteAsync(changes, cancel);
            meters = await cohort.MetersAsync(cancel);
        }

        return meters;
    }

    /// <summary>The month in which the meter's import seems to end, if format version 1 summarised it.</summary>
    private static int? UncheckedMonth(MeterRecord meter) =>
        meter.Months.LastOrDefault(month => month.ImportEnd is not null) is { RawValues: null } last
            ? last.Month
            : null;

    private static MeterChange Checked(Stored<MeterRecord> stored, Dictionary<(string Id, int Month), Row> rows)
    {
        // The month is marked first, so that a row that is missing or damaged is not looked at again and again.
        var month = UncheckedMonth(stored.Value);
        var summaries = Array.ConvertAll(stored.Value.Months, each =>
            each.Month == month ? each with { RawValues = 0 } : each
        );
        var marked = stored.Value with { Months = summaries };
        try
        {
            return new MeterMonths(marked, rows).ToChange(stored);
        }
        catch (InvalidDataException)
        {
            // Its forecast will meet the same damage, and report it against this meter alone.
            return new MeterChange(stored, marked);
        }
    }
}
