using System.Buffers.Binary;

namespace LoadForecast.Formats.Containers;

/// <summary>
/// Looks at a zip's closing record, because the library loads every entry before it can be asked how many there are.
/// </summary>
internal static class ZipDirectory
{
    private const int RecordLength = 22;

    public static void CheckSize(SourceStream source)
    {
        var tail = new byte[Math.Min(source.Length, RecordLength + ushort.MaxValue)];
        source.Position = source.Length - tail.Length;
        source.ReadExactly(tail);
        var record = tail.AsSpan().LastIndexOf("PK\x05\x06"u8);
        var wideRecord = tail.AsSpan().LastIndexOf("PK\x06\x06"u8);
        ulong entries =
            record >= 0 && record + RecordLength <= tail.Length
                ? BinaryPrimitives.ReadUInt16LittleEndian(tail.AsSpan(record + 10))
                : 0u;
        if (entries == ushort.MaxValue && wideRecord >= 0 && wideRecord + 40 <= tail.Length)
        {
            entries = BinaryPrimitives.ReadUInt64LittleEndian(tail.AsSpan(wideRecord + 32));
        }

        Limits.Check(long.CreateSaturating(entries), Limits.ArchiveEntries, "files in an archive");
    }
}
