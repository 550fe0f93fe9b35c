using LoadForecast.Formats.Containers;
using LoadForecast.Formats.Text;

namespace LoadForecast.Formats.Tables;

/// <summary>A table whose header has been found, with the titles above it and the first rows below.</summary>
internal sealed class Sheet
{
    private const int SampleRows = 200;
    private const int TitleRows = 30;
    private const int SampleCells = 20_000;
    private const int SampleCharacters = 2 * Limits.LineLength;

    private Sheet(Table table, List<string[]> titles, string[] header, int headerLine, List<string[]> rows)
    {
        (Table, Titles, Header, HeaderLine, Rows) = (table, titles, header, headerLine, rows);
        Columns = new List<Column>(header.Length);
        var prefixes = header.Select(CodePrefix).ToList();
        var counts = prefixes.CountBy(prefix => prefix).ToDictionary();
        for (var index = 0; index < header.Length; index++)
        {
            Columns.Add(
                new Column(index, header[index], rows, isCode: prefixes[index] != "" && counts[prefixes[index]] > 1)
            );
        }
    }

    public Table Table { get; }

    public List<string[]> Titles { get; }

    /// <summary>All blank if the table has no header.</summary>
    public string[] Header { get; }

    /// <summary>0 if the table has no header.</summary>
    public int HeaderLine { get; }

    public bool HasHeader => HeaderLine > 0;

    public List<string[]> Rows { get; }

    public List<Column> Columns { get; }

    /// <summary>Finds the header of a table whose rows have dates.</summary>
    public static Sheet WithDates(Table table)
    {
        var sample = FirstRows(table);
        return DatedSections.Of(table, sample.Rows) is { } dated
            ? Find(dated, FirstRows(dated), HeaderFinder.AboveDates)
            : Find(table, sample, HeaderFinder.AboveDates);
    }

    /// <summary>The table with each lone date put before its day's rows; unchanged if it has no such dates.</summary>
    public static Table JoinDateRows(Table table) => DatedSections.Of(table, FirstRows(table).Rows) ?? table;

    /// <summary>Takes the first of the most suitable rows for the header; a suitability of 0 is none.</summary>
    public static Sheet WithHeader(Table table, Func<string[], int> suitability, string expected) =>
        Find(table, FirstRows(table), (rows, lines) =>
        {
            var scores = rows.Take(TitleRows).Select(suitability).ToList();
            var at = scores.IndexOf(scores.Max());
            var hasUnits = at + 1 < rows.Count && HeaderFinder.IsUnitRowOfNames(rows[at + 1]);
            return scores[at] > 0
                ? (at, hasUnits ? at + 1 : at)
                : throw RefusalException.At(
                    RefusalCode.MissingColumn,
                    lines[0],
                    null,
                    string.Join(table.Separator ?? ',', rows[0]),
                    expected
                );
        });

    /// <summary>The same rows under another header, for a table in sections.</summary>
    public Sheet Under(string[] header) => new(Table, Titles, header, HeaderLine, Rows);

    /// <summary>A pass over the rows below the header. Call <see cref="RowReader.MoveNext"/> for the first.</summary>
    public RowReader OpenRows()
    {
        var rows = Table.Open();
        while (rows.Line < HeaderLine && rows.MoveNext()) { }

        return rows;
    }

    public RefusalException Lacks(string expected) =>
        RefusalException.At(
            RefusalCode.MissingColumn,
            Math.Max(1, HeaderLine),
            null,
            string.Join(Table.Separator ?? ',', Header),
            expected
        );

    private static Sheet Find(
        Table table,
        (List<string[]>, List<int>) sample,
        Func<List<string[]>, List<int>, (int First, int Last)> findHeader
    )
    {
        var (rows, lines) = sample;
        if (rows.Count == 0)
        {
            throw new RefusalException(RefusalCode.Empty, "The file is empty.");
        }

        var (first, last) = findHeader(rows, lines);
        var data = rows[(last + 1)..];
        var header = last < 0 ? new string[data.Max(row => row.Length)] : new string[rows[first].Length];
        for (var column = 0; column < header.Length; column++)
        {
            header[column] =
                last < 0 ? ""
                : first == last ? rows[last][column]
                : WithUnit(rows[first][column], rows[last].ElementAtOrDefault(column) ?? "");
        }

        return new Sheet(table, last < 0 ? [] : rows[..first], header, last < 0 ? 0 : lines[last], data);
    }

    // Beside m1 and m2, m3 is a meter and no volume of gas. T1 and L1 stay a tariff and a phase.
    private static string CodePrefix(string header) =>
        header is [_, .., >= '0' and <= '9']
        && Words.Split(header) is [{ Length: <= 2 } prefix and not ("t" or "l" or "kw" or "wh"), _]
        && char.IsLetter(prefix[0])
            ? prefix
            : "";

    private static string WithUnit(string name, string unit) =>
        unit is ['(' or '[', .. var bare, ')' or ']'] ? WithUnit(name, bare)
        : unit is "" or "-"
        || name.Equals(unit, StringComparison.OrdinalIgnoreCase)
        || name.EndsWith($"_{unit}", StringComparison.OrdinalIgnoreCase)
            ? name
        : name == "" ? unit
        : $"{name} ({unit})";

    private static (List<string[]> Rows, List<int> Lines) FirstRows(Table table)
    {
        var (rows, lines) = (new List<string[]>(), new List<int>());
        using var reader = table.Open();
        for (
            long cells = 0, characters = 0;
            rows.Count < SampleRows
                && (cells < SampleCells || rows.Count < 12)
                && characters < SampleCharacters
                && reader.MoveNext();

        )
        {
            if (reader.ToArray() is [_, ..] row)
            {
                rows.Add(row);
                lines.Add(reader.Line);
                cells += row.Length;
                foreach (var cell in row)
                {
                    characters += cell.Length;
                }
            }
        }

        return (rows, lines);
    }
}
