using LoadForecast.Core.Numerics;
using LoadForecast.Core.Scoring;
using MathNet.Numerics.Statistics;

namespace LoadForecast.Core.Evaluation;

/// <summary>
/// One meter's errors. Absolute and percentage errors are the median's; squared errors are the mean's. NaN is "not
/// defined".
/// </summary>
/// <param name="Mape">A share, not a percentage; periods that read 0 are left out.</param>
/// <param name="Nrmse">The root of <paramref name="Mse"/> over the mean load.</param>
internal sealed record MeterScores(
    int Meter,
    double Mape,
    double Mdape,
    double Mae,
    double Mse,
    double Nrmse,
    double Pinball,
    double YardstickMae,
    double YardstickNrmse
)
{
    public static MeterScores Of(int meter, IReadOnlyCollection<ScoredPoint> points)
    {
        double[] shares =
        [
            .. points
                .Where(point => point.Actual > 0)
                .Select(point => Math.Abs((point.Forecast.Median / point.Actual) - 1)),
        ];
        var load = shares.Length == 0 ? double.NaN : points.Average(point => Math.Abs(point.Actual));
        var mse = points.Average(point => Math.Pow(point.Forecast.Mean - point.Actual, 2));
        return new MeterScores(
            meter,
            shares.Mean(),
            shares.Median(),
            ErrorSums.Of(points.Select(point => (point.Forecast, point.Actual))).MaeKwh(),
            mse,
            Math.Sqrt(mse) / load,
            points.Average(point => point.Forecast.Pinball(point.Actual)),
            points.Average(point => Math.Abs(point.Yardstick - point.Actual)),
            Math.Sqrt(points.Average(point => Math.Pow(point.Yardstick - point.Actual, 2))) / load
        );
    }
}

/// <summary>
/// The figures of a set of points: each taken for a meter first, then averaged over meters, but for NRMSE, which is
/// their median. A ratio is a figure over the yardstick's on the same points. NaN is "not defined".
/// </summary>
internal sealed class Scores
{
    public Scores(IReadOnlyCollection<ScoredPoint> points)
    {
        Meters = [.. points.GroupBy(point => point.Meter).Select(meter => MeterScores.Of(meter.Key, [.. meter]))];
        Points = points.Count;
        ZeroPoints = points.Count(point => point.Actual <= 0);
        double Share(Func<ScoredPoint, bool> test) => (double)points.Count(test) / points.Count;
        Coverage = ErrorSums.Of(points.Select(point => (point.Forecast, point.Actual))).Coverage();
        BelowP10 = Share(point => point.Forecast.IsUndercutBy(point.Actual));
        BelowP50 = Share(point => point.Actual < point.Forecast.Median);
        AboveP90 = Share(point => point.Forecast.IsExceededBy(point.Actual));
        (FleetMape, var yardstick) = TotalMape(points);
        FleetMapeRatio = FleetMape / yardstick;
    }

    public MeterScores[] Meters { get; }

    public int Points { get; }

    /// <summary>The points that read 0, which percentage errors leave out.</summary>
    public int ZeroPoints { get; }

    public double Mape => Known(meter => meter.Mape).Mean();

    /// <summary>The standard deviation of the meters' MAPE.</summary>
    public double MapeSpread => Known(meter => meter.Mape).StandardDeviation();

    public double Mdape => Known(meter => meter.Mdape).Mean();

    public double Mae => Known(meter => meter.Mae).Mean();

    public double MaeRatio => Mae / Known(meter => meter.YardstickMae).Mean();

    public double Mse => Known(meter => meter.Mse).Mean();

    public double Nrmse => Known(meter => meter.Nrmse).Median();

    public double NrmseRatio => Nrmse / Known(meter => meter.YardstickNrmse).Median();

    public double Pinball => Known(meter => meter.Pinball).Mean();

    /// <summary>The share of points from p10 to p90, both included.</summary>
    public double Coverage { get; }

    public double BelowP10 { get; }

    public double BelowP50 { get; }

    public double AboveP90 { get; }

    /// <summary>The MAPE of the sum of the meters' means.</summary>
    public double FleetMape { get; }

    public double FleetMapeRatio { get; }

    /// <summary>The share of points that read less than a quantile. A point that equals it counts as a half.</summary>
    public static double ShareBelow(IReadOnlyCollection<ScoredPoint> points, double level)
    {
        var signs = points.Sum(point => Math.Sign(point.Forecast.Quantile(level) - point.Actual));
        return (1 + ((double)signs / points.Count)) / 2;
    }

    /// <summary>The MAPE of the summed means, and of the summed yardsticks.</summary>
    public static (double Forecast, double Yardstick) TotalMape(IEnumerable<ScoredPoint> points)
    {
        var totals = points
            .AggregateBy(
                point => (point.Origin, point.Lead, point.SecondsIntoHour),
                (Actual: 0.0, Mean: 0.0, Yardstick: 0.0),
                (sum, point) =>
                    (sum.Actual + point.Actual, sum.Mean + point.Forecast.Mean, sum.Yardstick + point.Yardstick)
            )
            .Select(total => total.Value)
            .Where(total => total.Actual > 0)
            .ToArray();
        return (
            totals.Select(total => Math.Abs((total.Mean / total.Actual) - 1)).Mean(),
            totals.Select(total => Math.Abs((total.Yardstick / total.Actual) - 1)).Mean()
        );
    }

    /// <summary>
    /// The MAPE of the summed means of groups of one size, averaged over seeded draws of such groups.
    /// </summary>
    public static double MapeOfGroups(IEnumerable<ScoredPoint> points, int size)
    {
        ScoredPoint[][] meters = [.. points.GroupBy(point => point.Meter).Select(meter => meter.ToArray())];
        return Enumerable
            .Range(0, size >= meters.Length || size == 1 ? 1 : 5)
            .SelectMany(seed =>
                new SeededRandom(seed).Permutation(meters.Length).Chunk(size).Where(group => group.Length == size)
            )
            .Select(group => TotalMape(group.SelectMany(meter => meters[meter])).Forecast)
            .Where(mape => !double.IsNaN(mape))
            .Mean();
    }

    private IEnumerable<double> Known(Func<MeterScores, double> figure) =>
        Meters.Select(figure).Where(value => !double.IsNaN(value));
}
