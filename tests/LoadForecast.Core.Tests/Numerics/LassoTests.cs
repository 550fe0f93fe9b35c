using CsCheck;
using LoadForecast.Core.Numerics;
using LoadForecast.Core.Tests.Oracles;

namespace LoadForecast.Core.Tests.Numerics;

public class LassoTests
{
    [Theory]
    [InlineData("lasso")]
    [InlineData("lasso-gaps")]
    public void Lambda_coefficients_and_the_whole_error_curve_are_glmnets(string name)
    {
        var glmnet = new Oracle(name);

        var (whole, stopped) = (
            LagLasso.Fit(glmnet["series"], 240, patience: 100),
            LagLasso.Fit(glmnet["series"], 240)
        );

        Oracle.AssertClose(glmnet["errors"], whole.Errors, 1e-7);
        Assert.Equal(glmnet.Number("chosen"), stopped.Lambda, 1e-9);
        Assert.Equal(glmnet.Number("intercept"), stopped.Intercept, 1e-6);
        Oracle.AssertClose(glmnet["coefficients"], stopped.Coefficients, 1e-5);
        Assert.True(stopped.Errors.Length < 100);
    }

    [Fact]
    public void The_path_meets_the_KKT_conditions_even_with_duplicate_columns_and_few_rows() =>
        Gen.Select(Gen.Int[0, 100_000], Gen.Int[2, 45], Gen.Int[10, 80], Gen.Bool)
            .Sample(
                (seed, size, rows, duplicate) =>
                {
                    var common = GeneratedLoad.Noise(rows, -seed - 1);
                    double[][] x =
                    [
                        .. Enumerable
                            .Range(0, size)
                            .Select(j =>
                                GeneratedLoad
                                    .Noise(rows, (seed * 50) + j)
                                    .Zip(common, (own, shared) => (own + shared) / Math.Sqrt(2 * rows))
                                    .ToArray()
                            ),
                    ];
                    x[0] = duplicate ? x[1] : x[0];
                    var y = GeneratedLoad.Noise(rows, (seed * 50) + 49);
                    double[] b = [.. x.Select(column => Kernels.Dot(column, y))];
                    using var path = new LassoPath(b, (j, values) =>
                        x.Select(column => Kernels.Dot(column, x[j])).ToArray().CopyTo(values)
                    );
                    foreach (var lambda in new[] { 0.7 * path.Lambda, 0.2 * path.Lambda, 0.01 * path.Lambda })
                    {
                        path.MoveTo(lambda);
                        for (var j = 0; j < size; j++)
                        {
                            var correlation =
                                b[j]
                                - Enumerable.Range(0, size).Sum(k => Kernels.Dot(x[j], x[k]) * path.Coefficient(k));
                            Assert.True(
                                path.Coefficient(j) == 0
                                    ? Math.Abs(correlation) <= lambda + 1e-7
                                    : Math.Abs(correlation - (Math.Sign(path.Coefficient(j)) * lambda)) < 1e-7
                            );
                        }
                    }
                },
                iter: 150,
                seed: "0000000000a1",
                threads: 1
            );

    [Fact]
    public void A_change_of_unit_scales_lambda_and_leaves_the_coefficients() =>
        Gen.Select(Gen.Int[0, 1000], Gen.Int[-6, 6])
            .Sample(
                (seed, power) =>
                {
                    var (series, factor) = (GeneratedLoad.Home(20, seed), Math.Pow(10, power));
                    var (plain, scaled) = (
                        LagLasso.Fit(series, 48),
                        LagLasso.Fit([.. series.Select(value => value * factor)], 48)
                    );
                    Oracle.AssertClose(plain.Coefficients, scaled.Coefficients, 1e-8);
                    Assert.Equal(1, scaled.Lambda / (plain.Lambda * factor * factor), 1e-9);
                    Assert.Equal(plain.Intercept, scaled.Intercept / factor, 1e-8);
                },
                iter: 25,
                seed: "0000000000a1",
                threads: 1
            );

    [Fact]
    public void The_shifted_Gram_matrix_equals_the_plain_sums_over_any_rows() =>
        Gen.Select(Gen.Int[0, 1000], Gen.Int[1, 60], Gen.Bool.Array[50])
            .Sample(
                (seed, lags, kept) =>
                {
                    var series = GeneratedLoad.Noise(50 + lags, seed);
                    int[] rows = [.. Enumerable.Range(0, 50).Where(row => kept[row])];
                    using var gram = new LagGram(series, rows, lags);
                    for (var j = 0; j <= lags; j++)
                    {
                        Oracle.AssertClose(
                            Enumerable
                                .Range(0, lags + 1)
                                .Select(k => rows.Sum(row => series[row + j] * series[row + k])),
                            gram.Row(j).ToArray(),
                            1e-10
                        );
                    }
                },
                iter: 30,
                seed: "0000000000a1",
                threads: 1
            );

    [Theory]
    [InlineData("series", "adf")]
    [InlineData("walk", "walkAdf")]
    public void The_Dickey_Fuller_test_is_statsmodels(string series, string answer)
    {
        var statsmodels = new Oracle("series");

        var test = DickeyFuller.Test(statsmodels[series], 24);

        Oracle.AssertClose(statsmodels[answer], [test.Statistic, test.PValue], 1e-5);
    }

    [Fact]
    public void Noise_is_stationary_and_a_random_walk_is_not() =>
        Assert.Equal(
            [true, false],
            new[] { GeneratedLoad.Noise(1000, 1), new Oracle("series")["walk"] }.Select(series =>
                DickeyFuller.Test(series, 24).Stationary
            )
        );
}
