using LoadForecast.Core.Series;
using LoadForecast.Formats.Series;
using LoadForecast.Storage.Meters;
using LoadForecast.Storage.Tables;

namespace LoadForecast.Storage.Uploads;

/// <summary>
/// A part of a large upload as bytes: the format version, a cohort's number, then some of its meters.
/// </summary>
internal static class PartCodec
{
    public static byte[] Heading(int cohort) => [StorageFormat.Version, .. BitConverter.GetBytes(cohort)];

    public static byte[] Encode(string id, AssembledMeter content)
    {
        var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        writer.Write(id);

        // Raw values stand in place of the readings that their file alone would give.
        var readings = content.RawValues.Length == 0 ? content.Readings : [];
        StoredReadings.Of([.. readings.Select(reading => new StampedReading(reading, Stamp: 0))]).Write(writer);
        RawValueCodec.Write(writer, content.RawValues);
        return bytes.ToArray();
    }

    /// <summary>Each meter is decoded as it is reached.</summary>
    public static (int Cohort, IEnumerable<(string Id, AssembledMeter Content)> Meters) Decode(byte[] part)
    {
        var reader = new BinaryReader(new MemoryStream(part));
        StorageFormat.Check(reader.ReadByte());
        return (reader.ReadInt32(), MetersOf(reader));
    }

    private static IEnumerable<(string, AssembledMeter)> MetersOf(BinaryReader reader)
    {
        while (reader.BaseStream.Position < reader.BaseStream.Length)
        {
            var id = reader.ReadString();
            var stored = StoredReadings.Read(reader);
            var readings = new List<Reading>(stored.Import.Length);
            stored.CopyTo(readings);
            yield return (id, new AssembledMeter([.. readings], RawValueCodec.Read(reader)));
        }
    }
}
