using LoadForecast.Core.Evaluation;
using LoadForecast.Core.Models;
using LoadForecast.Core.Models.Comparison;

namespace LoadForecast.Cli.Reports;

/// <summary>
/// Prints the studies of the <c>hourly-*</c> models, averaged over the meters: those among the backtest's models, else
/// <c>hourly-linear</c>.
/// </summary>
internal sealed class SingleHomeTables(TextWriter output, BacktestResult result, Resolution resolution)
{
    private IEnumerable<string> Models =>
        result.Options.Models.Intersect(PeriodRegression.Names).DefaultIfEmpty(PeriodRegression.Names[0]);

    public void Print(bool byPeriod, bool featureRanking, bool learningCurve)
    {
        if (byPeriod)
        {
            TextTable.Print(
                output,
                "MAPE one period ahead, trained once before --from; best and worst are over the day's periods.",
                ["model", "period", "training", "test", "best", "worst"],
                from period in Enum.GetValues<Resolution>().Where(period => period.PartsPerHour() == 1)
                from model in Models
                let errors = Study(period, study => new[] { study.Errors(model) }.OfType<PeriodErrors>())
                where errors.Length > 0
                select (object[])
                    [
                        model,
                        period.ToString().ToLowerInvariant(),
                        errors.Average(meter => meter.TrainingMape),
                        errors.Average(meter => meter.TestMape),
                        errors.Average(meter => meter.TestMapeByPeriod.Min()),
                        errors.Average(meter => meter.TestMapeByPeriod.Max()),
                    ]
            );
        }

        if (featureRanking)
        {
            TextTable.Print(
                output,
                "Features, by the F statistic of a regression on each alone, before --from.",
                ["feature", "f", "correlation"],
                Study(resolution, study => study.RankFeatures())
                    .GroupBy(rank => rank.Feature)
                    .OrderByDescending(ranks => ranks.Average(rank => rank.F))
                    .Select(ranks =>
                        (object[])[ranks.Key, ranks.Average(rank => rank.F), ranks.Average(rank => rank.Correlation)]
                    )
            );
        }

        if (learningCurve)
        {
            TextTable.Print(
                output,
                "Learning curve: MSE one period ahead, by training rows for each of the day's periods.",
                ["model", "rows", "training", "test"],
                from model in Models
                from size in Study(resolution, study => study.LearningCurve(model))
                    .GroupBy(errors => errors.TrainingRows)
                    .OrderBy(size => size.Key)
                select (object[])
                    [
                        model,
                        size.Key,
                        size.Average(errors => errors.TrainingMse),
                        size.Average(errors => errors.TestMse),
                    ]
            );
        }
    }

    private T[] Study<T>(Resolution period, Func<SingleHomeStudy, IEnumerable<T>> measure) =>
        [
            .. result
                .Meters.AsParallel()
                .AsOrdered()
                .SelectMany(history =>
                    measure(
                        new SingleHomeStudy(
                            history.Before(result.Options.To ?? history.Origin),
                            result.Options.From,
                            period
                        )
                    )
                ),
        ];
}
