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

    [Theory]
    [InlineData(1)]
    [InlineData(23)]
    [InlineData(67)]
    public void Rows_reach_the_leaves_that_a_plain_walk_does_whether_alone_or_in_blocks(int count)
    {
        const int Features = 9;
        const int Nodes = BoostedTrees.LeafCount;
        var random = new SeededRandom(count);
        byte[] rows = [.. Enumerable.Range(0, count * Features).Select(_ => (byte)random.Next(FeatureBins.Count))];
        byte[] splits =
        [
            .. Enumerable
                .Range(0, 7 * 2 * Nodes)
                .Select(i => (byte)random.Next(i % 2 == 0 ? Features : FeatureBins.Count)),
        ];
        float[] leaves = [.. Enumerable.Range(0, 7 * Nodes).Select(_ => (float)random.NextDouble())];
        float Leaf(int row, int tree)
        {
            var node = 1;
            while (node < Nodes)
            {
                var split = 2 * ((tree * Nodes) + node);
                node = (2 * node) + (rows[(row * Features) + splits[split]] > splits[split + 1] ? 1 : 0);
            }

            return leaves[(tree * Nodes) + node - Nodes];
        }

        var scores = new float[count];
        new BoostedTrees(0.5f, splits, leaves).Predict(rows, Features, scores);

        Assert.Equal(
            scores.Select((_, row) => Enumerable.Range(0, 7).Aggregate(0.5f, (sum, tree) => sum + Leaf(row, tree))),
            scores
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
            new BinnedRows(rows[..(4 * TrainingRows)], 4),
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
