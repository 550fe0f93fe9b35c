using LoadForecast.Core.Models.Solar;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.LongTerm;

/// <summary>How the load of some meters varies through the year. A meter that has not seen every season borrows it.</summary>
/// <param name="ByMonth">From January, as a multiple of the mean month.</param>
internal sealed record SeasonalShape(double[] ByMonth)
{
    /// <summary>Readings over so many days have seen every season.</summary>
    public const int YearDays = 330;

    /// <summary>The most meters that it is taken from.</summary>
    public const int MostPeers = 30;

    /// <summary>The mean of fewer would show one household's year.</summary>
    private const int FewestPeers = 3;

    public static bool SpansYear(long first, long end) => end - first >= (long)YearDays * UnixTime.Day;

    /// <returns>Null where too few of them have readings in every month.</returns>
    public static SeasonalShape? Of(IEnumerable<MeterHistory> peers)
    {
        var shapes = peers.Select(ShapeOf).OfType<double[]>().Take(MostPeers).ToList();
        return shapes.Count < FewestPeers
            ? null
            : new([.. Enumerable.Range(0, 12).Select(month => shapes.Average(shape => shape[month]))]);
    }

    public double At(LocalHour hour) => ByMonth[Months.NumberOf(hour) - 1];

    private static double[]? ShapeOf(MeterHistory peer)
    {
        var window = new LoadWindow(BehindTheMeter.LoadOf(peer, days: 366), days: 366);
        var byMonth = Enumerable
            .Range(0, window.Length)
            .Where(window.IsRead)
            .ToLookup(hour => Months.NumberOf(window.Hours[hour]), hour => window.Kwh[hour]);
        double[] means = [.. byMonth.OrderBy(month => month.Key).Select(month => month.Average())];
        var overall = means.DefaultIfEmpty().Average();
        return means.Length == 12 && overall > 0 ? Array.ConvertAll(means, mean => mean / overall) : null;
    }
}
