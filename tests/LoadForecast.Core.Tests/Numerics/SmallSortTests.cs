using LoadForecast.Core.Numerics;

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
}
