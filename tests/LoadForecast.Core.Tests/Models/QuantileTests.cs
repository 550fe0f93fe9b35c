using LoadForecast.Core.Models;
using LoadForecast.Core.Numerics;

namespace LoadForecast.Core.Tests.Models;

public class QuantileTests
{
    [Fact]
    public void Quantiles_never_cross_or_fall_below_zero_whatever_the_interval()
    {
        var random = new SeededRandom(1);
        double Gap() => random.Next(4) == 0 ? 0 : Math.Exp(4 * random.NextNormal());

        for (var trial = 0; trial < 500; trial++)
        {
            var lower = Gap();
            var median = lower + Gap();
            var estimate = Estimate.FromInterval(median, lower, median, median + Gap());

            var quantiles = Enumerable.Range(2, 197).Select(step => estimate.Quantile(step / 200.0)).ToList();

            Assert.Equal(quantiles.Order(), quantiles);
            Assert.All(quantiles, kwh => Assert.True(kwh >= 0 && double.IsFinite(kwh), estimate.ToString()));
        }
    }

    /// <summary>The expected values are from a table of Student's t with five degrees of freedom.</summary>
    [Theory]
    [InlineData(0.01, -3.365)]
    [InlineData(0.25, -0.727)]
    [InlineData(0.6, 0.267)]
    [InlineData(0.95, 2.015)]
    public void A_symmetric_interval_gets_tails_about_as_heavy_as_Students(double level, double expected)
    {
        var estimate = Estimate.FromInterval(100, 100 - 1.476, 100, 100 + 1.476);

        Assert.InRange((estimate.Quantile(level) - 100) / expected, 0.85, 1.2);
    }

    [Fact]
    public void Levels_are_sorted_and_named_without_needless_digits()
    {
        var levels = QuantileLevel.ParseList("0.20, .025,0.9,0.2,0.07");

        Assert.Equal(["0.025", "0.07", "0.2", "0.9"], levels.Select(level => level.Key));
        Assert.Equal(
            ["p2.5_kwh", "p7_kwh", "p20_kwh"],
            levels.Except(QuantileLevel.Standard).Select(level => level.Column)
        );
    }

    [Theory]
    [InlineData("")]
    [InlineData("95")]
    [InlineData("0.005")]
    [InlineData("0.995")]
    [InlineData("0.5,")]
    [InlineData("NaN")]
    [InlineData("0.123456")]
    public void Other_levels_are_refused(string text) => Assert.Null(QuantileLevel.ParseList(text));
}
