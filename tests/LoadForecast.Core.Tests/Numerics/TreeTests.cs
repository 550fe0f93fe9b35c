using LoadForecast.Core.Numerics;
using LoadForecast.Core.Numerics.Trees;
using LoadForecast.Core.Tests.Oracles;

namespace LoadForecast.Core.Tests.Numerics;

public class TreeTests
{
    private const int TrainingRows = 2000;
    private static readonly Oracle Peers = new("regressions");
    private static readonly double[][] X = Peers.Get<double[][]>("x");
    private static readonly double[] Y = Peers["y"];

    [Fact]
    public void Boosting_squared_error_does_as_well_as_XGBoost() =>
        Assert.InRange(TestErrors(null).Average(error => error * error) / Peers.Number("xgboost"), 0.9, 1.04);

    [Theory]
    [InlineData(0, 0.1)]
    [InlineData(1, 0.5)]
    [InlineData(2, 0.9)]
    public void Boosting_a_quantile_does_as_well_as_scikit_learn(int place, double level)
    {
        var errors = TestErrors(level);

        Assert.InRange(
            errors.Average(error => OrderStatistics.Pinball(error, level)) / Peers["pinball"][place],
            0.9,
            1.05
        );
        Assert.Equal(level, errors.Count(error => error < 0) / (double)errors.Length, 0.06);
    }

    [Fact]
    public void The_forest_does_as_well_as_scikit_learns()
    {
        var forest = new RandomForest(X[..TrainingRows], Y[..TrainingRows], 100);

        Assert.InRange(
            X.Zip(Y).Skip(TrainingRows).Average(row => Math.Pow(forest.Predict(row.First) - row.Second, 2))
                / Peers.Number("forest"),
            0.9,
            1.06
        );
    }

    [Fact]
    public void An_unknown_value_has_a_bin_of_its_own_and_the_others_keep_their_order()
    {
        var bins = FeatureBins.Fit([.. Enumerable.Range(0, 1000).Select(value => (float)value)], 1);
        byte Bin(float value)
        {
            var bin = new byte[1];
            bins.Apply([value], bin);
            return bin[0];
        }

        Assert.Equal(
            [0, 1, 32, 63],
            new[] { float.NaN, -5, 500, float.PositiveInfinity }.Select(value => (int)Bin(value))
        );
    }

    private static double[] TestErrors(double? level)
    {
        float[] flat = [.. X.SelectMany(row => row.Select(value => (float)value))];
        var bins = FeatureBins.Fit(flat[..(4 * TrainingRows)], 4);
        var rows = new byte[flat.Length];
        for (var at = 0; at < flat.Length; at += 4)
        {
            bins.Apply(flat.AsSpan(at, 4), rows.AsSpan(at, 4));
        }

        var booster = new Booster(
            rows[..(4 * TrainingRows)],
            [.. Y.Take(TrainingRows).Select(y => (float)y)],
            new BoosterOptions(level, 0.1, 20)
        );
        while (booster.Trees < 80)
        {
            booster.AddTree();
        }

        var scores = new float[Y.Length - TrainingRows];
        booster.Result.Predict(rows.AsSpan(4 * TrainingRows), 4, scores);
        return [.. Y.Skip(TrainingRows).Zip(scores, (y, score) => y - score)];
    }
}
