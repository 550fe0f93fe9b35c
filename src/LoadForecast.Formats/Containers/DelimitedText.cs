namespace LoadForecast.Formats.Containers;

/// <summary>Finds the separator of a text from its opening lines.</summary>
internal static class DelimitedText
{
    // In order of preference: a comma may be a decimal mark, so it yields to the others.
    private const string Separators = "\t;|,";

    public static Table ToTable(string opening, Func<TextReader> open)
    {
        var lines = opening.Split(['\r', '\n'], 400, StringSplitOptions.RemoveEmptyEntries);
        lines = lines.Length > 2 ? lines[..^1] : lines;
        var hasQuotes = !opening.Contains('"', StringComparison.Ordinal) || Array.Exists(lines, OpensQuote);
        var separator =
            lines is [['s' or 'S', 'e' or 'E', 'p' or 'P', '=', var declared], ..]
            && Separators.Contains(declared, StringComparison.Ordinal)
                ? declared
                : Choose(lines, hasQuotes);
        return new Table(separator == '\t' ? "tsv" : "csv", separator, () =>
            new DelimitedRows(open(), separator, hasQuotes)
        );
    }

    private static char Choose(string[] lines, bool hasQuotes)
    {
        var counts = new int[Separators.Length];
        foreach (var line in lines)
        {
            var seen = 0;
            var isQuoted = false;

            // A tab beside another separator pads a cell, so that a spreadsheet keeps a long id as text.
            foreach (
                var letter in line[..Math.Min(line.Length, 500)]
                    .Replace("\t;", ";", StringComparison.Ordinal)
                    .Replace(";\t", ";", StringComparison.Ordinal)
                    .Replace(",\t", ",", StringComparison.Ordinal)
                    .AsSpan()
                    .Trim()
            )
            {
                isQuoted ^= hasQuotes && letter == '"';
                seen |= isQuoted
                    ? 0
                    : letter switch
                    {
                        '\t' => 1,
                        ';' => 2,
                        '|' => 4,
                        ',' => 8,
                        _ => 0,
                    };
            }

            for (var i = 0; i < counts.Length; i++)
            {
                counts[i] += (seen >> i) & 1;
            }
        }

        // A mark inside the cells is missing from the header, so in a short file only an equal count is a tie.
        var most = Math.Max(Math.Max(counts[0], counts[1]), Math.Max(counts[2], counts[3]));
        var best = Array.FindIndex(counts, count => count > 0 && count >= most * 0.7);
        return
            best < 0
            || (
                best < 3
                && counts[3] == counts[best] + 1
                && lines[0].Contains(',')
                && !lines[0].Contains(Separators[best])
                && lines[1].Any(char.IsAsciiDigit)
                && lines[1].AsSpan().Count(',') == lines[0].AsSpan().Count(',')
            )
            ? ','
            : Separators[best];
    }

    private static bool OpensQuote(string line)
    {
        var quote = line.IndexOf('"', StringComparison.Ordinal);
        return quote >= 0 && line.AsSpan(0, quote).TrimEnd(" \0") is [] or [.., ',' or ';' or '\t' or '|' or '='];
    }
}
