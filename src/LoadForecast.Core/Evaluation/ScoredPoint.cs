using LoadForecast.Core.Models;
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
    /// <summary>The seconds from the start of its hour to that of the period.</summary>
    public int SecondsIntoHour { get; init; }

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
                        Compare(
                            meter,
                            origin,
                            history.At,
                            forecast,
                            ForecastPeriods.Of(forecast, resolution, history.Calendar),
                            Math.Min(7, run.Variant.HistoryDays ?? 7)
                        )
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
        var members = result.CountedByGroup()[group];
        List<ScoredPoint> points = [];
        for (var origin = 0; origin < result.Origins.Length; origin++)
        {
            if (Array.Find(run.Groups[origin], made => made.Id == group) is { Forecast: { } forecast } found)
            {
                var originTime = result.Origins[origin];
                var active = members.Where(history => history.Start < originTime).ToList();
                double TotalKwh(long start, int seconds) => active.Sum(history => history.During(start, seconds));

                var periods = ForecastPeriods.Of(forecast, resolution, LocalCalendar.For(found.Clock));
                points.AddRange(Compare(0, origin, TotalKwh, forecast, periods, days: 7));
            }
        }

        return points;
    }

    /// <param name="kwhAt">Gives what was read from a start for some seconds, up to an hour.</param>
    private static IEnumerable<ScoredPoint> Compare(
        int meter,
        int origin,
        Func<long, int, double> kwhAt,
        MeterForecast forecast,
        List<ForecastPeriod> periods,
        int days
    )
    {
        foreach (var period in periods)
        {
            var step = Math.Min(period.Seconds, UnixTime.Hour);
            var actual = 0.0;
            var yardstick = 0.0;
            for (var start = period.Start; start < period.End; start += step)
            {
                var onFirstDay = forecast.Origin + ((start - forecast.Origin) % UnixTime.Day);
                actual += kwhAt(start, step);
                yardstick += MeanOfDaysBefore(onFirstDay, step, days, kwhAt);
            }

            if (!double.IsNaN(actual + yardstick + period.Kwh.Mean))
            {
                var (lead, seconds) = Math.DivRem((int)(period.Start - forecast.Origin), UnixTime.Hour);
                yield return new ScoredPoint(meter, origin, lead, actual, yardstick, period.Kwh)
                {
                    SecondsIntoHour = seconds,
                };
            }
        }
    }

    private static double MeanOfDaysBefore(long start, int seconds, int days, Func<long, int, double> kwhAt)
    {
        var sum = 0.0;
        var count = 0;
        for (var day = 1; day <= days; day++)
        {
            var kwh = kwhAt(start - ((long)day * UnixTime.Day), seconds);
            if (!double.IsNaN(kwh))
            {
                sum += kwh;
                count++;
            }
        }

        return sum / count;
    }
}
