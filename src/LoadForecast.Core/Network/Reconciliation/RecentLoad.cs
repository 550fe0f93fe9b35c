using LoadForecast.Core.Network.Sums;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Network.Reconciliation;

/// <summary>A group's totals in the hours before its origin, with usual load for members that were not read.</summary>
/// <param name="Kwh">The import.</param>
/// <param name="OrdinaryKwh">
/// The same with usual load for members in an event, and NaN where those are most. Empty where it would be no other.
/// </param>
/// <param name="ExportKwh">Empty where there was none.</param>
internal sealed record RecentLoad(double[] Kwh, double[] OrdinaryKwh, double[] ExportKwh)
{
    public static RecentLoad None { get; } = new([], [], []);

    /// <summary>The week before an origin.</summary>
    /// <param name="ordinaryKwh">The ordinary load up to the origin; NaN where most members' is not known.</param>
    public static RecentLoad Of(GroupSums sums, long originHour, double[] ordinaryKwh)
    {
        static double OrdinaryOf(HourTotal total, double known) =>
            !double.IsNaN(known) || total.Actual == total.Active ? total.Active : double.NaN;

        long[] hours = [.. Enumerable.Range(-UtcHours.Week, UtcHours.Week).Select(lead => originHour + lead)];
        var totals = Array.ConvertAll(hours, sums.At);
        var kwh = Array.ConvertAll(totals, total => total.Actual);
        var ordinary = totals.Zip(ordinaryKwh[^UtcHours.Week..], OrdinaryOf).ToArray();
        var export = Array.ConvertAll(hours, hour => sums.ExportAt(hour).Mean);
        return new RecentLoad(
            kwh,
            ordinary.SequenceEqual(kwh) ? [] : ordinary,
            Array.Exists(export, sent => sent > 0) ? export : []
        );
    }

    /// <summary>What was read.</summary>
    public double[] Actual(Quantity quantity) => As(quantity, Kwh);

    /// <summary>
    /// What forecasts are scored against, since they are of ordinary load; NaN where it is not known.
    /// </summary>
    public double[] Ordinary(Quantity quantity) => As(quantity, OrdinaryKwh.Length > 0 ? OrdinaryKwh : Kwh);

    private double[] As(Quantity quantity, double[] import) =>
        [.. import.Select((kwh, at) => quantity.Of(kwh, ExportKwh.Length > 0 ? ExportKwh[at] : 0))];
}
