namespace LoadForecast.Formats.Containers;

/// <summary>Knows the formats that are not read, so that a refusal can name them.</summary>
internal static class OtherFormats
{
    private static readonly (byte[] Start, string Name)[] Binary =
    [
        ("%PDF"u8.ToArray(), "a PDF document"),
        ([0x37, 0x7a, 0xbc, 0xaf], "a 7z archive"),
        ("Rar!"u8.ToArray(), "a RAR archive"),
        ("BZh9"u8.ToArray(), "a bzip2 file"),
        ([0xfd, 0x37, 0x7a, 0x58], "an xz file"),
        ([0x28, 0xb5, 0x2f, 0xfd], "a Zstandard file"),
        ("SQLite format"u8.ToArray(), "an SQLite database"),
        ("Obj\u0001"u8.ToArray(), "an Avro file"),
        ("ARROW1"u8.ToArray(), "an Arrow file"),
        ([0x89, 0x48, 0x44, 0x46], "an HDF5 file"),
        ([0x89, 0x50, 0x4e, 0x47], "a picture"),
        ([0xff, 0xd8, 0xff], "a picture"),
    ];

    private static readonly (string Start, string Name)[] Text =
    [
        ("<!doctype html", "a web page"),
        ("<html", "a web page"),
        ("ISA*", "ANSI X12 EDI"),
        ("ISA~", "ANSI X12 EDI"),
        ("MEPMD01,", "CMEP (the California Metering Exchange Protocol)"),
        ("ZHV|", "a British DTC data flow"),
        ("-----BEGIN PGP", "encrypted with PGP"),
    ];

    /// <param name="head">The file's first bytes.</param>
    /// <param name="opening">Its first characters.</param>
    /// <returns>Words that finish "The file is ..."; null if it may be read.</returns>
    public static string? NameOf(byte[] head, string opening)
    {
        var start = opening.TrimStart().TrimStart('\ufeff');
        var known = Array.Find(Binary, format => head.AsSpan().StartsWith(format.Start)).Name
            ?? Array.Find(Text, format => start.StartsWith(format.Start, StringComparison.OrdinalIgnoreCase)).Name;
        if (known is not null)
        {
            return known;
        }

        if (start.StartsWith('/') && start.Contains("1-0:1.8.", StringComparison.Ordinal))
        {
            return "a log of P1 (DSMR) telegrams";
        }

        return IsBinary(opening) ? "binary data" : null;
    }

    public static Refusal Refuse(string name) =>
        new(
            RefusalCode.UnknownFormat,
            $"The file is {name}; expected {Unpacker.KnownFormats}.",
            Found: name,
            Expected: Unpacker.KnownFormats
        );

    /// <summary>Some portals pad a quoted cell with NULs, and those do not count.</summary>
    private static bool IsBinary(ReadOnlySpan<char> opening)
    {
        var strayNuls = opening.Count('\0') - opening.Count("\0\"") - opening.Count("\"\0");
        return strayNuls > 1 + (opening.Length / 500);
    }
}
