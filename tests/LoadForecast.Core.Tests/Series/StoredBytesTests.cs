using System.IO.Compression;
using System.Text;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Tests.Series;

public class StoredBytesTests
{
    [Fact]
    public void Arrays_of_any_numbers_come_back_bit_for_bit()
    {
        var random = new Random(1);
        for (var length = 0; length < 50; length++)
        {
            double[] doubles =
            [
                .. Enumerable.Range(0, length).Select(_ => BitConverter.Int64BitsToDouble(random.NextInt64())),
            ];
            float[] floats = [.. doubles.Select(value => (float)value), float.NaN, float.NegativeInfinity];

            var read = StoredBytes.Read<Numbers>(StoredBytes.Write(new Numbers(doubles, floats)));

            Assert.Equal(doubles, read.Doubles);
            Assert.Equal(floats, read.Floats);
        }
    }

    [Fact]
    public void The_plain_arrays_of_format_1_are_read()
    {
        var read = StoredBytes.Read<Numbers>(Stored(1, """{"Doubles":[0.1,"NaN"],"Floats":[-2.5]}"""));

        Assert.Equal([0.1, double.NaN], read.Doubles);
        Assert.Equal([-2.5f], read.Floats);
    }

    [Theory]
    [InlineData("\"AAAA\"")]
    [InlineData("\"not base 64\"")]
    [InlineData("7")]
    public void A_damaged_array_is_refused(string array) =>
        Assert.Throws<InvalidDataException>(() => StoredBytes.Read<Numbers>(Stored(2, $$"""{"Doubles":{{array}}}""")));

    private static byte[] Stored(byte version, string json)
    {
        using var bytes = new MemoryStream();
        using (var deflated = new ZLibStream(bytes, CompressionLevel.Fastest))
        {
            deflated.Write(Encoding.UTF8.GetBytes(json));
        }

        return [version, .. bytes.ToArray()];
    }

    private sealed record Numbers(double[] Doubles, float[] Floats);
}
