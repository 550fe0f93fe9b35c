using LoadForecast.Formats;
using LoadForecast.Formats.Series;
using LoadForecast.Formats.Values;

namespace LoadForecast.Storage.Meters;

/// <summary>Packs raw values: each channel's description, and then its values as any others are packed.</summary>
internal static class RawValueCodec
{
    public static void Write(BinaryWriter writer, IEnumerable<RawValue> values)
    {
        var channels = values.GroupBy(value => value.Channel).ToList();
        writer.Write7BitEncodedInt(channels.Count);
        foreach (var channel in channels)
        {
            WriteChannel(writer, channel.Key);
            StoredValueCodec.Write(
                writer,
                [
                    .. channel.Select(raw => new StoredValue(
                        raw.Time,
                        raw.Seconds,
                        raw.Value,
                        raw.Stamp,
                        IsEstimated: raw.IsEstimated
                    )
                    {
                        IsReplacement = raw.IsReplacement,
                    }),
                ]
            );
        }
    }

    public static RawValue[] Read(BinaryReader reader)
    {
        var values = new List<RawValue>();
        for (var left = reader.Read7BitEncodedInt(); left > 0; left--)
        {
            var channel = ReadChannel(reader);
            foreach (var stored in StoredValueCodec.Read(reader))
            {
                values.Add(
                    new RawValue(channel, stored.Start, stored.Seconds, stored.Kwh, stored.Stamp)
                    {
                        IsEstimated = stored.IsEstimated,
                        IsReplacement = stored.IsReplacement,
                    }
                );
            }
        }

        return [.. values];
    }

    private static void WriteChannel(BinaryWriter writer, RawChannel channel)
    {
        writer.Write((byte)channel.Direction);
        writer.Write((byte)channel.Unit);
        writer.Write(channel.Part);
        writer.Write(channel.IsCircuit);
        writer.Write(channel.IsNetted);
        writer.Write((byte)channel.Accumulation);
        writer.Write((byte)channel.Stamps);
        writer.Write(channel.IsLengthAssumed);
    }

    private static RawChannel ReadChannel(BinaryReader reader) =>
        new(
            (Direction)reader.ReadByte(),
            (Unit)reader.ReadByte(),
            Part: reader.ReadString(),
            IsCircuit: reader.ReadBoolean(),
            IsNetted: reader.ReadBoolean(),
            (Accumulation)reader.ReadByte(),
            (Stamps)reader.ReadByte(),
            IsLengthAssumed: reader.ReadBoolean()
        );
}
