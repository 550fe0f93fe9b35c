using LoadForecast.Core.Models;
using LoadForecast.Core.Network;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Evaluation;

/// <summary>One forecast period beside what was read in it. Energy is in kWh.</summary>
/// <param name="Meter">A place in <see cref="BacktestResult.Meters"/>.</param>
/// <param name="Origin">A place in <see cref="BacktestResult.Origins"/>.</param>
/// <param name="Lead">The hours from the origin to the period's start.</param>
/// <param name="Yardstick">
/// The mean of the same UTC hour on the 7 days before the origin, or on as many as the variant was given.
/// </param>
internal readonly record struct ScoredPoint(
    int Meter,
    int Origin,
    int Lead,
    double Actual,
    double Yardstick,
    Estimate Forecast
)
{
    /// <summary>The periods of a run that were read whole and have a yardstick, meter by meter.</summary>
    public static List<ScoredPoint> Of(BacktestResult result, ModelRun run, Resolution resolution = Resolution.Hour)
    {
        List<ScoredPoint> points = [];
        foreach (var (meter, history) in result.Meters.Index())
        {
            for (var origin = 0; origin < result.Origins.Length; origin++)
            {
                if (run.Forecasts[origin][meter] is { } forecast)
                {
                    points.AddRange(
                        Compare(meter, origin, history, forecast, resolution, Math.Min(7, run.Variant.HistoryDays ?? 7))
                    );
                }
            }
        }

        return points;
    }

    /// <summary>
    /// A group's own forecasts, at the hours when all its members that were being forecast were read.
    /// </summary>
    public static List<ScoredPoint> OfGroup(
        BacktestResult result,
        ModelRun run,
        string group,
        Resolution resolution = Resolution.Hour
    )
    {
        int[] members =
        [
            .. Enumerable
                .Range(0, result.Meters.Length)
                .Where(meter =>
                    result.Options.Tree.Lineage(GroupTree.GroupOf(result.Meters[meter].Meter)).Contains(group)
                    && !result.Meters[meter].IsEmpty
                ),
        ];
        List<ScoredPoint> points = [];
        for (var origin = 0; origin < result.Origins.Length; origin++)
        {
            if (Array.Find(run.Groups[origin], made => made.Id == group) is { Forecast: { } forecast } found)
            {
                var start = forecast.Origin - (7 * UnixTime.Day);
                var turn = origin;
                var active = members.Where(meter => result.Meters[meter].Start < result.Origins[turn]).ToArray();
                double[] totals =
                [
                    .. Enumerable
                        .Range(0, (7 * 24) + forecast.Hours.Length)
                        .Select(hour =>
                            active.Sum(meter => result.Meters[meter].At(start + ((long)hour * UnixTime.Hour)))
                        ),
                ];
                points.AddRange(
                    Compare(0, origin, MeterHistory.FromHours(found.Clock, start, totals), forecast, resolution, 7)
                );
            }
        }

        return points;
    }

    private static IEnumerable<ScoredPoint> Compare(
        int meter,
        int origin,
        MeterHistory history,
        MeterForecast forecast,
        Resolution resolution,
        int days
    )
    {
        foreach (var period in ForecastPeriods.Sum(forecast.Origin, forecast.Hours, resolution, history.Calendar))
        {
            var first = (int)((period.Start - forecast.Origin) / UnixTime.Hour);
            double actual = 0;
            double yardstick = 0;
            for (var lead = first; lead < first + period.Hours; lead++)
            {
                double sum = 0;
                double count = 0;
                for (var day = 1; day <= days; day++)
                {
                    var kwh = history.At(forecast.StartOf((lead % 24) - (24 * day)));
                    (sum, count) = double.IsNaN(kwh) ? (sum, count) : (sum + kwh, count + 1);
                }

                actual = actual + history.At(forecast.StartOf(lead));
                yardstick = yardstick + (sum / count);
            }

            if (!double.IsNaN(actual + yardstick + period.Kwh.Mean))
            {
                yield return new ScoredPoint(meter, origin, first, actual, yardstick, period.Kwh);
            }
        }
    }
}
