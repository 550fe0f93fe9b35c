using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Hashing;

namespace LoadForecast.Formats.Containers;

/// <summary>Knows a file by its first bytes and opens it down to its parts. An entry's name is only ever text, never a path.</summary>
internal sealed class Unpacker(long allowance, Func<Stream> createTemporary)
{
    public const string KnownFormats =
        "CSV, TSV, Excel, Parquet, Green Button XML, NEM12 or EIEP13A, plain or in a zip or gzip file";

    private const int OpeningLength = 1 << 16;
    private const int LargestInMemory = 8 << 20;

    private long _unpacked;
    private int _entries;

    /// <summary>Each part can be read until the next is asked for.</summary>
    public static IEnumerable<Part> Parts(Stream stream, string name, Func<Stream>? createTemporary = null)
    {
        if (stream.Length > Limits.Bytes)
        {
            throw Limits.Exceeded("bytes", Limits.Bytes);
        }

        var allowance = Math.Clamp(stream.Length * Limits.PackingRatio, Limits.FreelyUnpackedBytes, Limits.Bytes);
        return new Unpacker(allowance, createTemporary ?? TemporaryFile.Create).Open(
            new SourceStream(stream),
            Stem(name),
            null,
            0
        );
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

    private static Part Text(SourceStream source, byte[] head, string name, string? entry)
    {
        var decoding = new TextDecoding(head);
        TextReader Open() => decoding.Open(source.Rewound());
        var buffer = new char[Math.Min(OpeningLength, source.Length)];
        using var reader = Open();
        var opening = new string(buffer, 0, reader.ReadBlock(buffer));
        var start = opening.AsSpan().TrimStart().TrimStart('\ufeff');
        var kind = start switch
        {
            _ when opening.AsSpan().Count('\0') - opening.AsSpan().Count("\0\"") - opening.AsSpan().Count("\"\0")
                    > 1 + (opening.Length / 500) => "binary data",
            ['%', 'P', 'D', 'F', ..] => "a PDF document",
            ['{', ..] or ['[', '{' or '[' or '\r' or '\n', ..] => "JSON",
            _ when start.StartsWith("<!doctype html", StringComparison.OrdinalIgnoreCase)
                    || start.StartsWith("<html", StringComparison.OrdinalIgnoreCase) => "a web page",
            _ => null,
        };
        if (kind is not null)
        {
            return new(
                name,
                entry,
                Unreadable: new(
                    RefusalCode.UnknownFormat,
                    $"The file is {kind}; expected {KnownFormats}.",
                    Found: kind,
                    Expected: KnownFormats
                )
            );
        }

        return start is ['<', ..]
            ? new(name, entry, Xml: Open)
            : new(name, entry, DelimitedText.ToTable(opening, Open)) { Decoding = decoding };
    }

    private static IEnumerable<Part> Sheets(SourceStream source, string container, string name, string? entry)
    {
        var sheets = WorkbookRows.Tables(source, container);
        return sheets.Select(sheet => new Part(name, sheets.Count > 1 ? sheet.Title : entry, sheet));
    }

    private IEnumerable<Part> Open(SourceStream source, string name, string? entry, int depth)
    {
        var head = new byte[Math.Min(512, source.Length)];
        source.Rewound().ReadExactly(head);
        return head switch
        {
            [0x1f, 0x8b, ..] or [0x50, 0x4b, 3 or 5, 4 or 6, ..] when depth == Limits.ArchiveDepth =>
                throw Limits.Exceeded("archives inside each other", Limits.ArchiveDepth),
            [0x1f, 0x8b, ..] => Gzip(source, name, entry, depth),
            [0x50, 0x4b, 3 or 5, 4 or 6, ..] => Zip(source, name, entry, depth),
            [0xd0, 0xcf, 0x11, 0xe0, ..] when source.Length > Limits.BytesInMemory => throw Limits.Exceeded(
                "bytes in an xls workbook",
                Limits.BytesInMemory
            ),
            [0xd0, 0xcf, 0x11, 0xe0, ..] => Sheets(source, "xls", name, entry),
            [0x50, 0x41, 0x52, 0x31, < 0x20, ..] =>
            [
                new Part(name, entry, new Table("parquet", null, () => new ParquetRows(source))),
            ],
            _ => [Text(source, head, name, entry)],
        };
    }

    private IEnumerable<Part> Gzip(SourceStream source, string name, string? entry, int depth)
    {
        using var content = Unpack(
            source,
            "gzip file",
            () => new GZipStream(source.Rewound(), CompressionMode.Decompress),
            out _
        );

        // The decoder accepts a file that was cut short; the length in its trailer does not.
        var trailer = new byte[4];
        source.Position = Math.Max(0, source.Length - 4);
        if (
            source.Length < 18
            || source.ReadAtLeast(trailer, 4, throwOnEndOfStream: false) < 4
            || BinaryPrimitives.ReadUInt32LittleEndian(trailer) > content.Length
        )
        {
            throw SourceStream.Damaged("gzip file");
        }

        foreach (var part in Open(new SourceStream(content), name, entry, depth + 1))
        {
            yield return part;
        }
    }

    private IEnumerable<Part> Zip(SourceStream source, string name, string? entry, int depth)
    {
        ZipDirectory.CheckSize(source);
        using var archive = source.Decode("zip file", () => new ZipArchive(source.Rewound(), ZipArchiveMode.Read));
        var entries = source.Decode("zip file", () => archive.Entries.ToList());
        if ((_entries += entries.Count) > Limits.ArchiveEntries)
        {
            throw Limits.Exceeded("files in an archive", Limits.ArchiveEntries);
        }

        if (entries.Sum(file => Math.Max(0, (double)file.Length)) > allowance - _unpacked)
        {
            throw TooLarge();
        }

        var isWorkbook = entries.Exists(file =>
            file.FullName.StartsWith("xl/workbook.", StringComparison.OrdinalIgnoreCase)
        );
        if (
            isWorkbook
            && entries
                .Where(file => !file.FullName.Contains("worksheets/", StringComparison.OrdinalIgnoreCase))
                .Sum(file => file.Length) > Limits.BytesInMemory
        )
        {
            throw Limits.Exceeded("bytes of a workbook's shared text and styles", Limits.BytesInMemory);
        }

        _unpacked += isWorkbook ? entries.Sum(file => file.Length) : 0;
        entries.RemoveAll(file =>
            file.Length == 0
            || file.FullName.StartsWith("__MACOSX/", StringComparison.Ordinal)
            || file.Name.StartsWith('.')
        );
        foreach (
            var part in isWorkbook
                ? Sheets(source, "xlsx", name, entry)
                : entries.SelectMany(file =>
                    Entry(
                        source,
                        file,
                        entries.Count == 1 ? (name, entry) : (Stem(file.FullName), file.FullName),
                        depth
                    )
                )
        )
        {
            yield return part;
        }
    }

    private IEnumerable<Part> Entry(
        SourceStream source,
        ZipArchiveEntry file,
        (string Name, string? Entry) names,
        int depth
    )
    {
        using var content = Unpack(source, "zip file", file.Open, out var checksum);
        if (checksum != file.Crc32)
        {
            throw SourceStream.Damaged("zip file");
        }

        foreach (var part in Open(new SourceStream(content), names.Name, names.Entry, depth + 1))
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
