using LoadForecast.Core.Forecasting.Quality;
using LoadForecast.Core.Numerics;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Tests.Numerics;

public class SmallSortTests
{
    [Fact]
    public void It_sorts_as_the_framework_does_at_every_length_with_ties_and_odd_values()
    {
        var random = new Random(7);
        double[] odd = [double.NaN, double.PositiveInfinity, double.NegativeInfinity, 0];
        for (var length = 0; length < 270; length++)
        {
            double Draw() => random.Next(60) == 0 ? odd[random.Next(odd.Length)] : random.Next(-20, 20) / 4.0;
            var values = Enumerable.Range(0, length).Select(_ => Draw()).ToArray();
            var expected = values.Order().ToArray();
            var order = new int[length];

            SmallSort.Order(values, order);
            Assert.Equal(expected, order.Select(index => values[index]));
            Assert.Equal(length, order.Distinct().Count());

            SmallSort.Sort(values);
            Assert.Equal(expected, values);
        }
    }

    [Fact]
    public void Two_sorted_lists_merge_as_the_framework_sorts_them()
    {
        var random = new Random(8);
        double[] Sorted() => [.. Enumerable.Range(0, random.Next(12)).Select(_ => random.Next(-5, 5) / 2.0).Order()];
        for (var trial = 0; trial < 300; trial++)
        {
            var (left, right) = (Sorted(), Sorted());

            Assert.Equal(left.Concat(right).Order(), SmallSort.Merge(left, right));
        }
    }

    [Theory]
    [InlineData(0.1)]
    [InlineData(0.5)]
    [InlineData(0.99)]
    public void Each_hours_quantile_is_that_of_its_own_readings_across_gaps_and_a_change_of_the_clock(double level)
    {
        var random = new Random(9);
        var kwh = Enumerable.Range(0, 60 * 24).Select(_ => random.Next(4) == 0 ? double.NaN : random.Next(30) / 10.0);
        var march = new DateTimeOffset(2024, 3, 1, 0, 0, 0, TimeSpan.Zero).ToUnixTimeSeconds();
        var meter = new MeterInfo("home") { TimeZone = "Europe/London" };
        var window = new LoadWindow(MeterHistory.FromHours(meter, march, [.. kwh]), days: 60);
        for (var trial = 0; trial < 50; trial++)
        {
            var first = random.Next(window.Length);
            var length = random.Next(Math.Min(window.Length - first, trial % 2 == 0 ? 40 : 2000));
            var byHour = Enumerable
                .Range(first, length)
                .Where(window.IsRead)
                .ToLookup(at => (int)window.Hours[at].Hour, at => window.Kwh[at]);
            var expected = Enumerable
                .Range(0, 24)
                .Select(hour => byHour.Contains(hour) ? OrderStatistics.Quantile(byHour[hour], level) : 0);

            Assert.Equal(expected, HourlyQuantile.Of(window, first..(first + length), level));
        }
    }
}
