using System.Diagnostics.CodeAnalysis;
using LoadForecast.Formats.Mappings;
using LoadForecast.Formats.Tables;
using LoadForecast.Formats.Text;

namespace LoadForecast.Formats.Guessing;

/// <summary>A table whose header has been found, with the titles above it and the first rows below.</summary>
internal sealed class Sheet
{
    private const int TitleRows = 30;

    private readonly TableSample _sample;

    /// <summary>The header's first and last row in the sample; -1 if there is none.</summary>
    private readonly (int First, int Last) _place;

    private Sheet(Table table, TableSample sample, (int First, int Last) place, string[]? header = null)
    {
        _sample = sample;
        _place = place;
        Table = table;
        Titles = sample.Rows[..Math.Max(0, place.First)];
        Rows = sample.Rows[(place.Last + 1)..];
        HeaderRows = sample.Rows[Titles.Count..(place.Last + 1)];
        Header = header
            ?? (HasHeader ? MappedHeader.Join(HeaderRows) : [.. Enumerable.Repeat("", Rows.Max(row => row.Length))]);
        Names = new MappedHeader((header is null ? table.Paths : null) ?? Header, HeaderLine);
        var prefixes = Array.ConvertAll(Header, CodePrefix);
        var counts = prefixes.CountBy(prefix => prefix).ToDictionary();
        Columns =
        [
            .. Header.Select(
                (name, index) =>
                    new Column(index, name, Rows, isCode: prefixes[index] != "" && counts[prefixes[index]] > 1)
            ),
        ];
    }

    public Table Table { get; }

    public List<string[]> Titles { get; }

    public List<string[]> HeaderRows { get; }

    /// <summary>All blank if the table has no header.</summary>
    public string[] Header { get; }

    /// <summary>The header as a mapping knows it.</summary>
    public MappedHeader Names { get; }

    /// <summary>0 if the table has no header.</summary>
    public int HeaderLine => HasHeader ? _sample.Lines[_place.Last] : 0;

    public bool HasHeader => _place.Last >= 0;

    public List<string[]> Rows { get; }

    public List<Column> Columns { get; }

    /// <summary>Finds the header of a table whose rows have dates.</summary>
    public static Sheet WithDates(Table table)
    {
        var sample = SampleOf(table);
        if (DatedSections.Of(table, sample.Rows) is { } dated)
        {
            table = dated;
            sample = SampleOf(dated);
        }

        return new Sheet(table, sample, HeaderFinder.AboveDates(sample.Rows, sample.Lines));
    }

    /// <summary>Takes the first of the most suitable rows for the header; a suitability of 0 is none.</summary>
    public static Sheet WithHeader(Table table, Func<string[], int> suitability, string expected)
    {
        var sample = SampleOf(table);
        var scores = sample.Rows.Take(TitleRows).Select(suitability).ToList();
        var at = scores.IndexOf(scores.Max());
        if (scores[at] == 0)
        {
            var found = string.Join(table.Separator ?? ',', sample.Rows[0]);
            throw RefusalException.At(RefusalCode.MissingColumn, sample.Lines[0], null, found, expected);
        }

        var hasUnits = at + 1 < sample.Rows.Count && HeaderFinder.IsUnitRowOfNames(sample.Rows[at + 1]);
        return new Sheet(table, sample, (at, hasUnits ? at + 1 : at));
    }

    /// <summary>The same rows under another header, for a table in sections.</summary>
    public Sheet Under(string[] header) => new(Table, _sample, _place, header);

    /// <summary>A pass over the rows below the header. Call <see cref="RowReader.MoveNext"/> for the first.</summary>
    public RowReader OpenRows()
    {
        var rows = Table.Open();
        while (rows.Line < HeaderLine && rows.MoveNext()) { }

        return rows;
    }

    public int LineOfTitle(int title) => _sample.Lines[title];

    [return: NotNullIfNotNull(nameof(column))]
    public string? NameOf(Column? column) => column is null ? null : Names.NameOf(column.Index);

    /// <summary>Takes the column that has the earliest of these names, which are parted by spaces.</summary>
    public Column? Take(string names)
    {
        var column = names
            .Split(' ')
            .Select(name => Columns.Find(column => !column.IsTaken && Words.Key(column.Header) == name))
            .FirstOrDefault(column => column is not null);
        column?.IsTaken = true;
        return column;
    }

    /// <summary>A layout, with where this table's header and rows are.</summary>
    public Mapping Frame(Mapping layout) =>
        layout with
        {
            Separator = Table.Separator,
            Records = Table.RecordsPath,
            SkipRows = HasHeader && _sample.Lines[_place.First] is > 1 and var line ? line - 1 : null,
            HasHeader = HasHeader ? null : false,
            HeaderRows = HeaderRows.Count > 1 ? HeaderRows.Count : null,
            HasDateRows = Table.HasDateRows ? true : null,
            HasNotes = true,
        };

    public RefusalException Lacks(string expected) =>
        RefusalException.At(
            RefusalCode.MissingColumn,
            Math.Max(1, HeaderLine),
            null,
            string.Join(Table.Separator ?? ',', Header),
            expected
        );

    private static TableSample SampleOf(Table table) =>
        TableSample.Of(table) is { Rows.Count: > 0 } sample
            ? sample
            : throw new RefusalException(RefusalCode.Empty, "The file is empty.");

    // Beside m1 and m2, m3 is a meter and no volume of gas. T1 and L1 stay a tariff and a phase.
    private static string CodePrefix(string header) =>
        header is [_, .., >= '0' and <= '9']
        && Words.Split(header) is [{ Length: <= 2 } prefix and not ("t" or "l" or "kw" or "wh"), _]
        && char.IsLetter(prefix[0])
            ? prefix
            : "";
}
