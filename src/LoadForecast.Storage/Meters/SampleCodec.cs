namespace LoadForecast.Storage.Meters;

/// <summary>
/// Packs samples without loss, in about two bytes each. First come runs of back-to-back intervals from one upload,
/// then the values: as integers where one power of ten makes them all so, else as doubles.
/// </summary>
internal static class SampleCodec
{
    public const string Damaged = "A stored month of readings is damaged.";

    private const byte AsDoubles = byte.MaxValue;

    private static readonly double[] Scales = [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9];

    public static void Write(BinaryWriter writer, Sample[] samples)
    {
        writer.Write7BitEncodedInt(samples.Length);
        var (end, stamp) = (0L, 0L);
        for (var first = 0; first < samples.Length; )
        {
            var head = samples[first];
            var next = first + 1;
            while (
                next < samples.Length
                && samples[next] is var sample
                && (sample.Start, sample.Seconds, sample.Stamp, sample.Net)
                    == (samples[next - 1].End, head.Seconds, head.Stamp, head.Net)
            )
            {
                next++;
            }

            writer.Write7BitEncodedInt(((next - first) << 1) | (head.Net ? 1 : 0));
            writer.Write7BitEncodedInt64(head.Start - end);
            writer.Write7BitEncodedInt(head.Seconds);
            writer.Write7BitEncodedInt64(head.Stamp ^ stamp);
            (end, stamp, first) = (samples[next - 1].End, head.Stamp, next);
        }

        var decimals = Array.FindIndex(Scales, scale =>
            Array.TrueForAll(samples, sample => IsWhole(sample.Kwh, scale))
        );
        writer.Write(decimals < 0 ? AsDoubles : (byte)decimals);
        foreach (var sample in samples)
        {
            if (decimals < 0)
            {
                writer.Write(sample.Kwh);
            }
            else
            {
                writer.Write7BitEncodedInt64((long)Math.Round(sample.Kwh * Scales[decimals]));
            }
        }
    }

    public static Sample[] Read(BinaryReader reader)
    {
        var samples = new Sample[Bounded(reader.Read7BitEncodedInt(), 0, reader.BaseStream.Length)];
        var (start, stamp) = (0L, 0L);
        for (var at = 0; at < samples.Length; )
        {
            var run = reader.Read7BitEncodedInt();
            start += reader.Read7BitEncodedInt64();
            var seconds = reader.Read7BitEncodedInt();
            stamp ^= reader.Read7BitEncodedInt64();
            for (var left = Bounded(run >> 1, 1, samples.Length - at); left > 0; left--, start += seconds)
            {
                samples[at++] = new Sample(start, seconds, 0, stamp, (run & 1) == 1);
            }
        }

        var decimals = reader.ReadByte();
        var scale = decimals == AsDoubles ? 0 : Scales[Bounded(decimals, 0, Scales.Length - 1)];
        foreach (ref var sample in samples.AsSpan())
        {
            sample = sample with
            {
                Kwh = decimals == AsDoubles ? reader.ReadDouble() : reader.Read7BitEncodedInt64() / scale,
            };
        }

        return samples;
    }

    private static bool IsWhole(double kwh, double scale) =>
        kwh * scale is >= 0 and < 1e15 && Math.Round(kwh * scale) / scale == kwh;

    private static int Bounded(int value, int least, long most) =>
        value >= least && value <= most ? value : throw new InvalidDataException(Damaged);
}
