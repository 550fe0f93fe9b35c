using LoadForecast.Core.Network.Reconciliation;
using LoadForecast.Core.Network.Risk;
using LoadForecast.Core.Network.Tree;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Evaluation;

/// <summary>A backtest's probability of overload on one whole day, beside what happened.</summary>
/// <param name="Overloaded">Null where an hour of the day was not read.</param>
/// <param name="RecentFrequency">The share of the 14 days before the origin that overloaded: the yardstick.</param>
internal sealed record ScoredRisk(
    string Group,
    long Origin,
    double? CapacityKw,
    DayRisk Risk,
    bool? Overloaded,
    double RecentFrequency
)
{
    private const int YardstickDays = 14;

    /// <summary>For every group that has a capacity, in order of origin.</summary>
    public static List<ScoredRisk> Of(BacktestResult result, ModelRun run)
    {
        var tree = result.Options.Tree;
        var members = result
            .Meters.SelectMany(
                history => tree.Lineage(GroupTree.GroupOf(history.Meter)),
                (history, group) => (history: history.As(Quantity.Net), group)
            )
            .ToLookup(each => each.group, each => each.history);

        IEnumerable<ScoredRisk> OfGroup(GroupForecast group)
        {
            if (
                tree.Find(group.Id) is not { } rated
                || !rated.IsRated()
                || group.Forecast is not { Origin: var origin }
            )
            {
                return [];
            }

            var capacityKw = rated.CapacityKw;
            var exportCapacityKw = rated.ExportCapacityKw;
            var reporting = members[group.Id].Where(history => history.Start < origin).ToList();
            bool? OverloadedIn(long start, int hours)
            {
                var starts = Enumerable.Range(0, hours).Select(hour => start + ((long)hour * UnixTime.Hour));
                var totals = starts
                    .Select(time => reporting.Sum(history => history.Meter.IsActiveAt(time) ? history.At(time) : 0))
                    .ToList();
                return totals.Exists(double.IsNaN)
                    ? null
                    : totals.Max() > capacityKw || -totals.Min() > exportCapacityKw;
            }

            var recent = Enumerable
                .Range(1, YardstickDays)
                .Select(days => OverloadedIn(origin - ((long)days * UnixTime.Day), 24));
            var frequency = recent.OfType<bool>().Select(overloaded => overloaded ? 1.0 : 0).DefaultIfEmpty().Average();
            return ForecastDay
                .AllOf(group)
                .Where(day => day.IsWhole && !double.IsNaN(day.Hours[0].Mean))
                .Select(day => new ScoredRisk(
                    group.Id,
                    origin,
                    capacityKw,
                    day.Risk(capacityKw, exportCapacityKw),
                    OverloadedIn(day.Start, day.Hours.Length),
                    frequency
                ));
        }

        return [.. run.Groups.SelectMany(groups => groups).AsParallel().AsOrdered().SelectMany(OfGroup)];
    }

    /// <summary>
    /// The mean squared difference between some probabilities and what happened, on the days that were read.
    /// </summary>
    public static double Brier(IEnumerable<ScoredRisk> days, Func<ScoredRisk, double> probabilityOf) =>
        days.Where(day => day.Overloaded is not null)
            .Select(day => Math.Pow(probabilityOf(day) - (day.Overloaded == true ? 1 : 0), 2))
            .DefaultIfEmpty(double.NaN)
            .Average();
}
