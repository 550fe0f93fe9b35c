namespace LoadForecast.Formats.Containers;

/// <summary>Finds the separator of a text from its opening lines.</summary>
internal static class DelimitedText
{
    // In order of preference: a comma may be a decimal mark, so it yields to the others.
    private const string Separators = "\t;|,";

    /// <param name="stated">A mapping's separator.</param>
    public static Table ToTable(string opening, Func<TextReader> open, char? stated = null)
    {
        // The last line may have been cut off.
        var lines = opening.Split(['\r', '\n'], 400, StringSplitOptions.RemoveEmptyEntries);
        lines = lines.Length > 2 ? lines[..^1] : lines;

        var hasQuotes = !opening.Contains('"', StringComparison.Ordinal) || Array.Exists(lines, OpensQuote);
        var separator = stated ?? Declared(lines) ?? Choose(lines, hasQuotes);
        return new Table(separator == '\t' ? "tsv" : "csv", separator, () =>
            new DelimitedRows(open(), separator, hasQuotes)
        );
    }

    /// <summary>Excel takes a first line such as <c>sep=;</c> at its word.</summary>
    private static char? Declared(string[] lines)
    {
        var isDeclared =
            lines is [{ Length: 5 } first, ..] && first.StartsWith("sep=", StringComparison.OrdinalIgnoreCase);
        return isDeclared && Separators.Contains(lines[0][4], StringComparison.Ordinal) ? lines[0][4] : null;
    }

    private static char Choose(string[] lines, bool hasQuotes)
    {
        var marks = Array.ConvertAll(lines, line => MarksIn(line, hasQuotes));
        var linesWith = Separators.ToDictionary(mark => mark, mark => marks.Count(seen => seen.Contains(mark)));
        var most = linesWith.Values.Max();
        var best = Separators.FirstOrDefault(mark => linesWith[mark] > 0 && linesWith[mark] >= most * 0.7, ',');

        // A mark inside the cells is missing from the header, so in a short file only an equal count is a tie.
        var isInsideCells = best != ',' && linesWith[','] == linesWith[best] + 1 && !lines[0].Contains(best);
        return isInsideCells && HasCommaHeader(lines) ? ',' : best;
    }

    private static bool HasCommaHeader(string[] lines)
    {
        var commas = lines[0].AsSpan().Count(',');
        return commas > 0 && lines[1].Any(char.IsAsciiDigit) && lines[1].AsSpan().Count(',') == commas;
    }

    /// <summary>The separators that stand outside quotes at the start of a line.</summary>
    private static HashSet<char> MarksIn(string line, bool hasQuotes)
    {
        // A tab beside another separator pads a cell, so that a spreadsheet keeps a long id as text.
        var unpadded = line[..Math.Min(line.Length, 500)]
            .Replace("\t;", ";", StringComparison.Ordinal)
            .Replace(";\t", ";", StringComparison.Ordinal)
            .Replace(",\t", ",", StringComparison.Ordinal);
        var marks = new HashSet<char>();
        var isQuoted = false;
        foreach (var letter in unpadded.Trim())
        {
            isQuoted ^= hasQuotes && letter == '"';
            if (!isQuoted && Separators.Contains(letter, StringComparison.Ordinal))
            {
                marks.Add(letter);
            }
        }

        return marks;
    }

    private static bool OpensQuote(string line)
    {
        var quote = line.IndexOf('"', StringComparison.Ordinal);
        return quote >= 0 && line.AsSpan(0, quote).TrimEnd(" \0") is [] or [.., ',' or ';' or '\t' or '|' or '='];
    }
}
