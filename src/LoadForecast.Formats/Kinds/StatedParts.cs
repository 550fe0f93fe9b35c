using LoadForecast.Formats.Containers;
using LoadForecast.Formats.Mappings;

namespace LoadForecast.Formats.Kinds;

/// <summary>Ties mappings to the files of an archive and the sheets of a workbook.</summary>
internal static class StatedParts
{
    /// <summary>The parts that a mapping is for; without one, all.</summary>
    public static IEnumerable<Part> Of(Stream stream, string name, ReadOptions options, string kind)
    {
        var mapping = options.Mapping;
        if (MappingCheck.ForKind(mapping, kind) is { } misfit)
        {
            throw new RefusalException(misfit);
        }

        var isFound = false;
        foreach (var part in Unpacker.Parts(stream, name, options))
        {
            if (mapping is null || mapping.For(part.Entry, part.Table?.Title) is not null)
            {
                isFound = true;
                yield return part;
            }
        }

        if (!isFound && (mapping?.Sheet ?? mapping?.File) is { } wanted)
        {
            throw new RefusalException(
                RefusalCode.MissingColumn,
                $"The file has no {(mapping!.Sheet is null ? "file" : "sheet")} '{Refusal.Excerpt(wanted)}', which the mapping names."
            );
        }
    }

    /// <summary>A guessed mapping, with what opening its part showed.</summary>
    /// <param name="namesPart">Whether it is for this part alone.</param>
    public static Mapping Pin(Mapping guess, Part part, bool namesPart)
    {
        var entry = namesPart ? part.Entry : null;
        var isSheet = entry == part.Table!.Title;
        return guess with
        {
            Encoding = part.Decoding is { HasGuessed: true } ? "windows-1252" : null,
            Sheet = isSheet ? entry : null,
            File = isSheet ? null : entry,

            // Under a mapping, JSON always has its paths for a header.
            HasHeader = guess.Records is null ? guess.HasHeader : null,
        };
    }

    /// <summary>One mapping for all of a file's tables.</summary>
    /// <param name="areAllParts">False if some part was left out, so that each of the others must be named.</param>
    public static Mapping Join(List<(Mapping Guess, Part Part)> tables, bool areAllParts)
    {
        var first = Pin(tables[0].Guess, tables[0].Part, namesPart: !areAllParts);
        var common = MappingJson.Write(first);
        Mapping[] others =
        [
            .. tables
                .Skip(1)
                .Where(table => MappingJson.Write(Pin(table.Guess, table.Part, namesPart: false)) != common)
                .Select(table => Pin(table.Guess, table.Part, namesPart: true)),
        ];
        return first with { OtherTables = others.Length > 0 ? others : null };
    }
}
