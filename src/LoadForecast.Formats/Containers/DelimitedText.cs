using System.Text.RegularExpressions;
using LoadForecast.Formats.Tables;

namespace LoadForecast.Formats.Containers;

/// <summary>Finds the separator of a text from its opening lines.</summary>
internal static partial class DelimitedText
{
    // In order of preference: a comma may be a decimal mark, so it yields to the others.
    private const string Separators = "\t;|,";

    /// <param name="stated">A mapping's separator.</param>
    public static Table ToTable(string opening, Func<TextReader> open, char? stated = null)
    {
        // The last line may have been cut off.
        var lines = opening.Split(['\r', '\n'], 400, StringSplitOptions.RemoveEmptyEntries);
        lines = lines.Length > 2 ? lines[..^1] : lines;

        var separator = stated ?? Declared(lines) ?? Choose(lines);
        return new Table(separator == '\t' ? "tsv" : "csv", separator, () => new DelimitedRows(open(), separator));
    }

    /// <summary>Excel takes a first line such as <c>sep=;</c> at its word.</summary>
    private static char? Declared(string[] lines)
    {
        var isDeclared =
            lines is [{ Length: 5 } first, ..] && first.StartsWith("sep=", StringComparison.OrdinalIgnoreCase);
        return isDeclared && Separators.Contains(lines[0][4], StringComparison.Ordinal) ? lines[0][4] : null;
    }

    private static char Choose(string[] lines)
    {
        var marks = Array.ConvertAll(lines, MarksIn);
        var linesWith = Separators.ToDictionary(mark => mark, mark => marks.Count(seen => seen.Contains(mark)));
        var most = linesWith.Values.Max();
        var best = Separators.FirstOrDefault(mark => linesWith[mark] > 0 && linesWith[mark] >= most * 0.7, ',');

        // A mark that is part of the ids is missing from the header, whose own mark parts every line alike.
        bool PartsAllAlike(char mark) =>
            linesWith[mark] == lines.Length && marks.DistinctBy(seen => seen.AsSpan().Count(mark)).Count() == 1;
        var mayBeInsideCells = lines.Length > 1 && !marks[0].Contains(best) && lines[1].Any(char.IsAsciiDigit);
        return mayBeInsideCells ? Separators.FirstOrDefault(PartsAllAlike, best) : best;
    }

    /// <summary>The separators that stand outside quotes at the start of a line.</summary>
    private static string MarksIn(string line)
    {
        // A tab beside another separator pads a cell, so that a spreadsheet keeps a long id as text.
        var unpadded = line[..Math.Min(line.Length, 500)]
            .Replace("\t;", ";", StringComparison.Ordinal)
            .Replace(";\t", ";", StringComparison.Ordinal)
            .Replace(",\t", ",", StringComparison.Ordinal);
        var unquoted = unpadded.Contains('"', StringComparison.Ordinal)
            ? QuotedCell().Replace(unpadded.Trim(), "")
            : unpadded.Trim();
        return string.Concat(unquoted.Where(Separators.Contains));
    }

    [GeneratedRegex("""(?<=(^|[\t;|,=])[ \0]*)("[^"]*("|$))+""")]
    private static partial Regex QuotedCell();
}
