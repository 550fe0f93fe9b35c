using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Hashing;
using LoadForecast.Formats.Tables;
using LoadForecast.Formats.Values;

namespace LoadForecast.Formats.Containers;

/// <summary>
/// Knows a file by its first bytes and opens it down to its parts. An entry's name is only ever text, never a path.
/// </summary>
/// <param name="allowance">How many bytes may be unpacked in all.</param>
internal sealed class Unpacker(long allowance, Func<Stream> createTemporary, Mapping? mapping)
{
    public const string KnownFormats =
        "CSV, TSV, JSON, Excel, Parquet, Green Button or ENTSO-E XML, NEM12, EIEP13A or MSCONS, plain or in a zip or gzip file";

    private const int LargestInMemory = 8 << 20;
    private const string GzipFile = "gzip file";
    private const string ZipFile = "zip file";

    private long _unpacked;
    private int _entries;

    /// <summary>Each part can be read until the next is asked for.</summary>
    public static IEnumerable<Part> Parts(Stream stream, string name, ReadOptions options)
    {
        Limits.Check(stream.Length, Limits.Bytes, "bytes");

        var allowance = Math.Clamp(stream.Length * Limits.PackingRatio, Limits.FreelyUnpackedBytes, Limits.Bytes);
        var unpacker = new Unpacker(allowance, options.CreateTemporary ?? TemporaryFile.Create, options.Mapping);
        return unpacker.Open(new SourceStream(stream), new Part(Stem(name), Entry: null), depth: 0);
    }

    private static string Stem(string name)
    {
        name = name[(name.LastIndexOfAny(['/', '\\']) + 1)..];
        var isPacked =
            name.EndsWith(".gz", StringComparison.OrdinalIgnoreCase)
            || name.EndsWith(".csv.zip", StringComparison.OrdinalIgnoreCase);
        name = isPacked ? name[..name.LastIndexOf('.')] : name;
        return (name.LastIndexOf('.') is > 0 and var dot ? name[..dot] : name).Trim();
    }

    private static IEnumerable<Part> Sheets(SourceStream source, string container, Part named)
    {
        var sheets = WorkbookRows.Tables(source, container);
        return sheets.Select(sheet => new Part(named.Name, sheets.Count > 1 ? sheet.Title : named.Entry, sheet));
    }

    private static bool IsWorkbookIndex(ZipArchiveEntry file) =>
        file.FullName.StartsWith("xl/workbook.", StringComparison.OrdinalIgnoreCase);

    /// <summary>Folders, empty files, and what operating systems add.</summary>
    private static bool IsClutter(ZipArchiveEntry file) =>
        file.Length == 0
        || file.FullName.StartsWith("__MACOSX/", StringComparison.Ordinal)
        || file.Name.StartsWith('.');

    /// <summary>The decoder accepts a file that was cut short; the length in its trailer does not.</summary>
    private static bool IsCutShort(SourceStream gzip, long unpacked)
    {
        const int ShortestGzip = 18;
        if (gzip.Length < ShortestGzip)
        {
            return true;
        }

        var trailer = new byte[sizeof(uint)];
        gzip.Position = gzip.Length - trailer.Length;
        gzip.ReadExactly(trailer);
        return BinaryPrimitives.ReadUInt32LittleEndian(trailer) > unpacked;
    }

    /// <param name="named">A part with only the names that this file's parts are to have.</param>
    private IEnumerable<Part> Open(SourceStream source, Part named, int depth)
    {
        var head = new byte[Math.Min(512, source.Length)];
        source.Rewound().ReadExactly(head);
        var isGzip = head is [0x1f, 0x8b, ..];
        if (isGzip || head is [0x50, 0x4b, 3 or 5, 4 or 6, ..])
        {
            Limits.Check(depth + 1, Limits.ArchiveDepth, "archives inside each other");

            return isGzip ? Gzip(source, named, depth) : Zip(source, named, depth);
        }

        if (head is [0xd0, 0xcf, 0x11, 0xe0, ..])
        {
            Limits.Check(source.Length, Limits.BytesInMemory, "bytes in an xls workbook");
            return Sheets(source, "xls", named);
        }

        if (head is [0x50, 0x41, 0x52, 0x31, < 0x20, ..])
        {
            return [named with { Table = new Table("parquet", null, () => new ParquetRows(source)) }];
        }

        return [TextPart.Of(source, head, named, mapping)];
    }

    private IEnumerable<Part> Gzip(SourceStream source, Part named, int depth)
    {
        using var content = Unpack(
            source,
            GzipFile,
            () => new GZipStream(source.Rewound(), CompressionMode.Decompress),
            out _
        );
        if (IsCutShort(source, content.Length))
        {
            throw SourceStream.Damaged(GzipFile);
        }

        foreach (var part in Open(new SourceStream(content), named, depth + 1))
        {
            yield return part;
        }
    }

    private IEnumerable<Part> Zip(SourceStream source, Part named, int depth)
    {
        ZipDirectory.CheckSize(source);
        using var archive = source.Decode(ZipFile, () => new ZipArchive(source.Rewound(), ZipArchiveMode.Read));
        var entries = source.Decode(ZipFile, () => archive.Entries.ToList());
        _entries += entries.Count;
        Limits.Check(_entries, Limits.ArchiveEntries, "files in an archive");

        if (entries.Sum(file => Math.Max(0, (double)file.Length)) > allowance - _unpacked)
        {
            throw TooLarge();
        }

        foreach (var part in ZipParts(source, entries, named, depth))
        {
            yield return part;
        }
    }

    private IEnumerable<Part> ZipParts(SourceStream source, List<ZipArchiveEntry> entries, Part named, int depth)
    {
        if (entries.Exists(IsWorkbookIndex))
        {
            var shared = entries.Where(file =>
                !file.FullName.Contains("worksheets/", StringComparison.OrdinalIgnoreCase)
            );
            Limits.Check(
                shared.Sum(file => file.Length),
                Limits.BytesInMemory,
                "bytes of a workbook's shared text and styles"
            );

            _unpacked += entries.Sum(file => file.Length);
            return Sheets(source, "xlsx", named);
        }

        if (
            entries.Exists(file => file.FullName == "mimetype")
            && entries.Exists(file => file.FullName == "content.xml")
        )
        {
            return [named with { Unreadable = OtherFormats.Refuse("an OpenDocument file") }];
        }

        // A lone file goes by the archive's name.
        var files = entries.FindAll(file => !IsClutter(file));
        return files.SelectMany(file =>
            Entry(source, file, files.Count == 1 ? named : new Part(Stem(file.FullName), file.FullName), depth)
        );
    }

    private IEnumerable<Part> Entry(SourceStream source, ZipArchiveEntry file, Part named, int depth)
    {
        using var content = Unpack(source, ZipFile, file.Open, out var checksum);
        if (checksum != file.Crc32)
        {
            throw SourceStream.Damaged(ZipFile);
        }

        foreach (var part in Open(new SourceStream(content), named, depth + 1))
        {
            yield return part;
        }
    }

    private Stream Unpack(SourceStream source, string what, Func<Stream> open, out uint checksum)
    {
        using var packed = source.Decode(what, open);
        Stream content = new MemoryStream();
        try
        {
            var buffer = new byte[1 << 16];
            var crc = new Crc32();
            while (source.Decode(what, () => packed.Read(buffer)) is > 0 and var count)
            {
                if ((_unpacked += count) > allowance)
                {
                    throw TooLarge();
                }

                if (content is MemoryStream { Length: > LargestInMemory } memory)
                {
                    content = createTemporary();
                    memory.WriteTo(content);
                }

                crc.Append(buffer.AsSpan(0, count));
                content.Write(buffer, 0, count);
            }

            checksum = crc.GetCurrentHashAsUInt32();
            return content;
        }
        catch
        {
            content.Dispose();
            throw;
        }
    }

    private RefusalException TooLarge() =>
        Limits.Exceeded(
            $"unpacked bytes ({Limits.PackingRatio} times its size, or {Limits.Bytes >> 30} GB at most)",
            allowance
        );
}
