using LoadForecast.Core.Models;
using LoadForecast.Core.Network.Reconciliation;
using LoadForecast.Core.Network.Risk;
using LoadForecast.Core.Network.Tree;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Evaluation;

/// <summary>A backtest's probability of overload on one whole day, beside what happened.</summary>
/// <param name="Overloaded">Null where an hour of the day was not read.</param>
/// <param name="RecentFrequency">The share of the 14 days before the origin that overloaded: the yardstick.</param>
internal sealed record ScoredRisk(string Group, long Origin, DayRisk Risk, bool? Overloaded, double RecentFrequency)
{
    private const int YardstickDays = 14;

    /// <summary>For every group that has a capacity, in order of origin.</summary>
    /// <param name="resolution">The interval on which ratings are judged, where readings are as fine.</param>
    public static List<ScoredRisk> Of(BacktestResult result, ModelRun run, Resolution resolution = Resolution.Hour)
    {
        var tree = result.Options.Tree;
        var members = (result with { Runs = [] }).As(Quantity.Net).CountedByGroup();

        IEnumerable<ScoredRisk> OfGroup(GroupForecast forecast)
        {
            if (
                tree.Find(forecast.Id) is not { } rated
                || !rated.IsRated()
                || forecast.Forecast is not { Origin: var origin }
            )
            {
                return [];
            }

            var reporting = members[forecast.Id].Where(history => history.Start < origin).ToList();
            var parts = Math.Min(resolution.PartsPerHour(), forecast.Forecast.PartsRead);
            var seconds = UnixTime.Hour / parts;
            bool? OverloadedIn(long start, int hours, Rating rating)
            {
                var starts = Enumerable.Range(0, hours * parts).Select(part => start + ((long)part * seconds));
                var totals = starts
                    .Select(time =>
                        reporting.Sum(history =>
                            history.Meter.IsActiveAt(time) ? parts * history.During(time, seconds) : 0
                        )
                    )
                    .ToList();
                return totals.Exists(double.IsNaN)
                    ? null
                    : totals.Max() > rating.CapacityKw || -totals.Min() > rating.ExportCapacityKw;
            }

            double RecentFrequency(Rating rating) =>
                Enumerable
                    .Range(1, YardstickDays)
                    .Select(days => OverloadedIn(origin - ((long)days * UnixTime.Day), 24, rating))
                    .OfType<bool>()
                    .Select(overloaded => overloaded ? 1.0 : 0)
                    .DefaultIfEmpty()
                    .Average();

            return from day in ForecastDay.AllOf(forecast, resolution)
                let rating = rated.RatingIn(day.Date.Month)
                where rating.IsRated() && day.IsWhole && !double.IsNaN(day.Hours[0].Mean)
                select new ScoredRisk(
                    rated.Id,
                    origin,
                    day.Risk(rating),
                    OverloadedIn(day.Start, day.Hours.Length, rating),
                    RecentFrequency(rating)
                );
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
