using LoadForecast.Formats.Json;

namespace LoadForecast.Formats.Containers;

/// <summary>Knows a text by how it opens: XML, EDIFACT, JSON or a delimited table.</summary>
internal static class TextPart
{
    private const int OpeningLength = 1 << 16;

    /// <param name="head">The first bytes of the source.</param>
    public static Part Of(SourceStream source, byte[] head, Part named, Mapping? mapping)
    {
        mapping = mapping?.For(named.Entry, sheet: null);
        var decoding = new TextDecoding(head, mapping?.Encoding);
        TextReader Open() => decoding.Open(source.Rewound());

        var buffer = new char[Math.Min(OpeningLength, source.Length)];
        using var reader = Open();
        var opening = new string(buffer, 0, reader.ReadBlock(buffer));
        if (mapping?.Separator is { } stated)
        {
            return named with { Table = DelimitedText.ToTable(opening, Open, stated), Decoding = decoding };
        }

        if (OtherFormats.NameOf(head, opening) is { } other)
        {
            return named with { Unreadable = OtherFormats.Refuse(other) };
        }

        var start = opening.AsSpan().TrimStart().TrimStart('\ufeff');
        return start switch
        {
            ['<', ..] => named with { Xml = Open },
            ['U', 'N', 'A', ':', ..] or ['U', 'N', 'B' or 'H', '+', ..] => named with { Edifact = Open },
            _ when IsJson(start) => JsonPart(named, Open, mapping?.Records),
            _ => named with { Table = DelimitedText.ToTable(opening, Open), Decoding = decoding },
        };
    }

    /// <summary>A table's header may open with a bracket too, as in <c>[kWh]</c>.</summary>
    private static bool IsJson(ReadOnlySpan<char> start)
    {
        while (start.StartsWith("//") && start.IndexOf('\n') is > 0 and var endOfComment)
        {
            start = start[endOfComment..].TrimStart();
        }

        return start is ['{', ..]
            || (start is ['[', .. var rest] && rest.TrimStart() is ['{' or '[' or ']' or '"', ..]);
    }

    private static Part JsonPart(Part named, Func<TextReader> open, string? records)
    {
        try
        {
            return named with { Table = JsonTable.Of(open, records) };
        }
        catch (RefusalException refused)
        {
            // Whoever reads the part decides whether that spoils the archive around it.
            return named with { Unreadable = refused.Refusal };
        }
    }
}
