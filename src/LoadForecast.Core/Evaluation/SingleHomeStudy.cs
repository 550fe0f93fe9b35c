using LoadForecast.Core.Models;
using LoadForecast.Core.Models.Comparison;
using LoadForecast.Core.Series;
using MathNet.Numerics.Statistics;

namespace LoadForecast.Core.Evaluation;

/// <summary>The errors of a single-home model one period ahead. MAPE is a share; MSE is of mean kWh an hour.</summary>
/// <param name="TrainingRows">For each of the day's periods.</param>
/// <param name="TestMapeByPeriod">For each of the day's periods.</param>
internal sealed record PeriodErrors(
    int TrainingRows,
    double TrainingMape,
    double TestMape,
    double TrainingMse,
    double TestMse,
    double[] TestMapeByPeriod
);

/// <summary>How well one feature alone explains the load, averaged over the day's periods.</summary>
/// <param name="F">The F statistic of the regression on that feature.</param>
internal sealed record FeatureRank(string Feature, double F, double Correlation);

/// <summary>
/// One meter's single-home models, trained once on the periods before an instant and tested on those after it.
/// </summary>
internal sealed class SingleHomeStudy
{
    private readonly PeriodSeries _series;
    private readonly int _split;

    public SingleHomeStudy(MeterHistory history, long from, Resolution resolution)
    {
        _series = PeriodSeries.Of(new LoadWindow(history, (history.Kwh.Length / 24) + 1), resolution);

        // A period that the instant falls in is tested, not trained on.
        _split = Math.Min(_series.Kwh.Length, Math.Max(0, _series.Starts.Count(start => start <= from) - 1));
    }

    /// <summary>Null where there is too little to train on.</summary>
    public PeriodErrors? Errors(string model, int mostRows = int.MaxValue)
    {
        if (PeriodRegression.Train(model, _series, _split, mostRows) is not { } trained)
        {
            return null;
        }

        (double Forecast, double Actual)[] Predict(IEnumerable<int> periods) =>
            [.. periods.Select(period => (trained.Predict(_series, period), _series.Kwh[period]))];
        static double Mape(IEnumerable<(double Forecast, double Actual)> points) =>
            points
                .Where(point => point.Actual > 0)
                .Select(point => Math.Abs((point.Forecast / point.Actual) - 1))
                .Mean();
        static double Mse(IEnumerable<(double Forecast, double Actual)> points) =>
            points.Select(point => Math.Pow(point.Forecast - point.Actual, 2)).Mean();
        var kinds = Enumerable.Range(0, _series.PerDay).ToArray();
        var training = Predict(kinds.SelectMany(kind => PeriodRegression.Thin(_series.Rows(kind, _split), mostRows)));
        var tests = Array.ConvertAll(kinds, kind =>
            Predict(_series.Rows(kind, _series.Kwh.Length).Where(period => period >= _split))
        );
        var test = tests.SelectMany(points => points).ToArray();
        return new PeriodErrors(
            training.Length / _series.PerDay,
            Mape(training),
            Mape(test),
            Mse(training),
            Mse(test),
            [.. tests.Select(Mape)]
        );
    }

    /// <summary>The errors with 25, 50, 100 and so on training rows for each period, and then with all.</summary>
    public IEnumerable<PeriodErrors> LearningCurve(string model)
    {
        var rows = _series.Rows(0, _split).Length;
        return Enumerable
            .Range(0, 8)
            .Select(doublings => 25 << doublings)
            .Where(size => size < rows)
            .Append(int.MaxValue)
            .Select(size => Errors(model, size))
            .OfType<PeriodErrors>();
    }

    /// <summary>The features that vary in the training periods, the best first.</summary>
    public FeatureRank[] RankFeatures()
    {
        var kinds = Enumerable
            .Range(0, _series.PerDay)
            .Select(kind =>
                _series
                    .Rows(kind, _split)
                    .Select(period => (Features: _series.Features(period), Kwh: _series.Kwh[period]))
                    .ToArray()
            )
            .ToArray();
        return
        [
            .. PeriodSeries
                .FeatureNames.Select(
                    (name, j) =>
                    {
                        var fits = kinds
                            .Select(rows => Array.FindAll(rows, row => double.IsFinite(row.Features[j])))
                            .Where(rows => rows.Length > 2)
                            .Select(rows =>
                                (
                                    rows.Length,
                                    R: Correlation.Pearson(
                                        rows.Select(row => row.Features[j]),
                                        rows.Select(row => row.Kwh)
                                    )
                                )
                            )
                            .Where(fit => double.IsFinite(fit.R))
                            .ToArray();
                        return new FeatureRank(
                            name,
                            fits.Select(fit => (fit.Length - 2) * fit.R * fit.R / Math.Max(1e-12, 1 - (fit.R * fit.R)))
                                .Mean(),
                            fits.Select(fit => fit.R).Mean()
                        );
                    }
                )
                .Where(rank => !double.IsNaN(rank.F))
                .OrderByDescending(rank => rank.F),
        ];
    }
}
