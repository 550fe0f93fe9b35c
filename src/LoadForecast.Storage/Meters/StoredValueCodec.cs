namespace LoadForecast.Storage.Meters;

/// <summary>
/// Packs values without loss, in about two bytes each. First come runs of back-to-back intervals from one upload,
/// then the amounts: as integers where one power of ten makes them all so, else as doubles.
/// </summary>
internal static class StoredValueCodec
{
    public const string Damaged = "A stored month of readings is damaged.";

    private const byte AsDoubles = byte.MaxValue;

    /// <summary>Stands before a run of estimates. No run is empty, so none begins with this.</summary>
    private const int EstimatesFollow = 0;

    /// <summary>Likewise before a run of replacements, and before the mark of estimates.</summary>
    private const int ReplacementsFollow = 1;

    private static readonly double[] Scales = [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9];

    public static void Write(BinaryWriter writer, StoredValue[] values)
    {
        writer.Write7BitEncodedInt(values.Length);
        WriteRuns(writer, values);
        WriteAmounts(writer, values);
    }

    public static StoredValue[] Read(BinaryReader reader)
    {
        var values = new StoredValue[Bounded(reader.Read7BitEncodedInt(), 0, reader.BaseStream.Length)];
        ReadRuns(reader, values);
        ReadAmounts(reader, values);
        return values;
    }

    private static void WriteRuns(BinaryWriter writer, StoredValue[] values)
    {
        var previous = default(StoredValue);
        for (var first = 0; first < values.Length; )
        {
            var next = first + 1;
            while (next < values.Length && Continues(values[next - 1], values[next]))
            {
                next++;
            }

            var head = values[first];
            if (head.IsReplacement)
            {
                writer.Write7BitEncodedInt(ReplacementsFollow);
            }

            if (head.IsEstimated)
            {
                writer.Write7BitEncodedInt(EstimatesFollow);
            }

            writer.Write7BitEncodedInt(((next - first) << 1) | (head.Net ? 1 : 0));
            writer.Write7BitEncodedInt64(head.Start - previous.End);
            writer.Write7BitEncodedInt(head.Seconds);
            writer.Write7BitEncodedInt64(head.Stamp ^ previous.Stamp);
            previous = values[next - 1];
            first = next;
        }
    }

    private static bool Continues(in StoredValue previous, in StoredValue value) =>
        value.Start == previous.End
        && value.Seconds == previous.Seconds
        && value.Stamp == previous.Stamp
        && value.Net == previous.Net
        && value.IsEstimated == previous.IsEstimated
        && value.IsReplacement == previous.IsReplacement;

    private static void WriteAmounts(BinaryWriter writer, StoredValue[] values)
    {
        var decimals = Array.FindIndex(Scales, scale => Array.TrueForAll(values, value => IsWhole(value.Kwh, scale)));
        writer.Write(decimals < 0 ? AsDoubles : (byte)decimals);
        foreach (var value in values)
        {
            if (decimals < 0)
            {
                writer.Write(value.Kwh);
            }
            else
            {
                writer.Write7BitEncodedInt64((long)Math.Round(value.Kwh * Scales[decimals]));
            }
        }
    }

    private static void ReadRuns(BinaryReader reader, StoredValue[] values)
    {
        var start = 0L;
        var stamp = 0L;
        for (var at = 0; at < values.Length; )
        {
            var countAndNet = reader.Read7BitEncodedInt();
            var areReplacements = countAndNet == ReplacementsFollow;
            countAndNet = areReplacements ? reader.Read7BitEncodedInt() : countAndNet;
            var areEstimates = countAndNet == EstimatesFollow;
            countAndNet = areEstimates ? reader.Read7BitEncodedInt() : countAndNet;
            start += reader.Read7BitEncodedInt64();
            var seconds = reader.Read7BitEncodedInt();
            stamp ^= reader.Read7BitEncodedInt64();

            var end = at + Bounded(countAndNet >> 1, 1, values.Length - at);
            for (; at < end; at++)
            {
                values[at] = new StoredValue(start, seconds, Kwh: 0, stamp, Net: (countAndNet & 1) == 1, areEstimates)
                {
                    IsReplacement = areReplacements,
                };
                start += seconds;
            }
        }
    }

    private static void ReadAmounts(BinaryReader reader, StoredValue[] values)
    {
        var decimals = reader.ReadByte();
        var scale = decimals == AsDoubles ? 0 : Scales[Bounded(decimals, 0, Scales.Length - 1)];
        foreach (ref var value in values.AsSpan())
        {
            var kwh = decimals == AsDoubles ? reader.ReadDouble() : reader.Read7BitEncodedInt64() / scale;
            value = value with { Kwh = kwh };
        }
    }

    private static bool IsWhole(double kwh, double scale) =>
        kwh * scale is >= 0 and < 1e15 && Math.Round(kwh * scale) / scale == kwh;

    private static int Bounded(int value, int least, long most) =>
        value >= least && value <= most ? value : throw new InvalidDataException(Damaged);
}
