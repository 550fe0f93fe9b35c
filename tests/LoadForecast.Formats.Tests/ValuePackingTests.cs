using LoadForecast.Formats.Values;

namespace LoadForecast.Formats.Tests;

public class ValuePackingTests
{
    [Fact]
    public void Any_values_come_back_exactly_and_within_the_stated_size()
    {
        var random = new Random(5);
        double[] Numbers() =>
            [double.NaN, 0, random.Next(9000) / 1e3, -random.Next() / 1e6, random.NextDouble(), 1e15, -1e-300];
        var values = Enumerable
            .Range(0, 5000)
            .Select(at => new FileValue
            {
                Time = random.Next(3) == 0 ? random.NextInt64(-3_000_000_000, 8_000_000_000) : at * 900L,
                Value = random.GetItems(Numbers(), 1)[0],
                Seconds = random.GetItems([0, 0, 900, -2700, int.MaxValue], 1)[0],
                Line = random.Next(2) == 0 ? random.Next() : at,
                Channel = (short)random.Next(short.MaxValue),
                Clock = (Clock)random.Next(4),
            })
            .ToArray();
        var bytes = new byte[values.Length * ValuePacking.MostBytes];
        var unpacked = new FileValue[values.Length];

        ValuePacking.Unpack(bytes.AsSpan(0, ValuePacking.Pack(values, bytes)), unpacked);

        static object Fields(FileValue value) =>
            (value.Time, value.Value, value.Seconds, value.Line, value.Channel, value.Clock);
        Assert.Equal(values.Select(Fields), unpacked.Select(Fields));
    }
}
