using LoadForecast.Core.DemandResponse;
using LoadForecast.Core.DemandResponse.Baselines;
using LoadForecast.Core.Numerics;
using LoadForecast.Core.Series;

namespace LoadForecast.Testing.DemandResponse;

/// <summary>
/// A baseline's errors as shares of the mean actual load. A positive bias would pay for reductions that were not made.
/// </summary>
internal readonly record struct BaselineError(double Bias, double RelativeRmse);

/// <param name="Meter">The medians over meters.</param>
/// <param name="Portfolio">Of the meters' sum, interval by interval.</param>
/// <param name="Cases">The pairs of a meter and an event that were scored.</param>
internal sealed record PlaceboResult(BaselineError Meter, BaselineError Portfolio, int Cases)
{
    /// <summary>The mean error of one meter's interval.</summary>
    public double BiasKwh { get; init; }

    /// <summary>The root mean squared error of one meter's interval.</summary>
    public double RmseKwh { get; init; }
}

/// <summary>Measures a baseline on pretended events, where the true reduction is zero.</summary>
internal static class Placebo
{
    /// <summary>
    /// The same hours of the clock on every day on which no meter was called, once the default baseline can look back
    /// in full.
    /// </summary>
    public static IEnumerable<Period> OrdinaryDays(IReadOnlyList<MeterLoad> meters, int fromHour, int toHour)
    {
        var (first, end) = (
            meters.Min(load => load.Readings.Span[0].Start),
            meters.Max(load => load.Readings.Span[^1].End)
        );
        for (
            var day = first - (first % UnixTime.Day) + (DayRule.Default.LookbackDays * UnixTime.Day);
            day + UnixTime.Day <= end;
            day += UnixTime.Day
        )
        {
            var midnight = day - meters[0].Calendar.OffsetSeconds(day + (12 * UnixTime.Hour));
            if (!meters.Any(load => load.IsCalled(midnight, midnight + UnixTime.Day)))
            {
                yield return new Period(midnight + (fromHour * UnixTime.Hour), midnight + (toHour * UnixTime.Hour));
            }
        }
    }

    /// <summary>The meter with half as much load again in the two hours before an instant.</summary>
    public static MeterLoad Preheated(MeterLoad load, long start)
    {
        Reading Raised(Reading reading) =>
            reading.Start >= start - (2 * UnixTime.Hour) && reading.End <= start
                ? reading with
                {
                    ImportKwh = 1.5 * reading.ImportKwh,
                }
                : reading;

        return new MeterLoad(load.Meter, Array.ConvertAll(load.Readings.ToArray(), Raised), load.Events, load.Weather);
    }

    /// <param name="methodFor">The baseline for one pretended event.</param>
    public static PlaceboResult Run(
        IReadOnlyList<MeterLoad> meters,
        IEnumerable<Period> pretended,
        Func<Period, BaselineMethod> methodFor
    )
    {
        var (cases, totals) = (new List<MeterSettlement>(), new List<Settled>());
        foreach (var period in pretended)
        {
            var method = methodFor(period);
            List<MeterSettlement> settled =
            [
                .. meters
                    .AsParallel()
                    .AsOrdered()
                    .Select(load => MeterSettlement.Of(load, period, method))
                    .Where(meter => meter.Points.Length > 0 && Array.TrueForAll(meter.Points, point => point.IsWhole)),
            ];
            cases.AddRange(settled);
            totals.AddRange(Settlement.Of(settled).Points);
        }

        var errors = cases
            .GroupBy(meter => meter.MeterId)
            .Select(meter => ErrorOf([.. meter.SelectMany(each => each.Points)]))
            .Where(error => double.IsFinite(error.Bias))
            .ToList();
        var median = new BaselineError(
            OrderStatistics.Quantile(errors.Select(error => error.Bias), 0.5),
            OrderStatistics.Quantile(errors.Select(error => error.RelativeRmse), 0.5)
        );
        var kwh = cases.SelectMany(meter => meter.Points, (_, point) => point.ReductionKwh).DefaultIfEmpty().ToList();
        return new PlaceboResult(median, ErrorOf(totals), cases.Count)
        {
            BiasKwh = kwh.Average(),
            RmseKwh = Math.Sqrt(kwh.Average(error => error * error)),
        };
    }

    private static BaselineError ErrorOf(List<Settled> points)
    {
        var actual = points.Sum(point => point.ActualKwh);
        return new BaselineError(
            points.Sum(point => point.ReductionKwh) / actual,
            Math.Sqrt(points.Count * points.Sum(point => point.ReductionKwh * point.ReductionKwh)) / actual
        );
    }
}
