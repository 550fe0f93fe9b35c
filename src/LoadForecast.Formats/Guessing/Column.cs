using LoadForecast.Formats.Text;

namespace LoadForecast.Formats.Guessing;

/// <summary>A column's header and its first cells.</summary>
internal sealed class Column
{
    // Enough to tell numbers from text; a wide file has thousands of columns to tell.
    private const int CellsJudged = 12;

    private readonly List<string[]> _rows;

    /// <param name="isCode">The header is a name, even if it spells a word that is known.</param>
    public Column(int index, string header, List<string[]> rows, bool isCode)
    {
        (Index, Header, _rows) = (index, header, rows);
        Term = isCode ? Term.None : Term.Of(header);
        Span<int> counts = stackalloc int[(int)CellKind.TimeOfDay + 1];
        for (int row = 0, judged = 0; row < rows.Count && judged < CellsJudged; row++)
        {
            var kind = index < rows[row].Length ? CellText.KindOf(rows[row][index]) : CellKind.Blank;
            counts[(int)kind]++;
            judged += kind == CellKind.Blank ? 0 : 1;
        }

        // Spreadsheets write midnight as a bare date.
        if (counts[(int)CellKind.DateAndTime] > 0)
        {
            counts[(int)CellKind.DateAndTime] += counts[(int)CellKind.Date];
        }

        counts[(int)CellKind.Blank] = 0;
        for (var kind = CellKind.Text; kind <= CellKind.TimeOfDay; kind++)
        {
            Kind = counts[(int)kind] > 0 && counts[(int)kind] >= counts[(int)Kind] ? kind : Kind;
        }

        // Over numbers that vary, "Units" are the units of electricity used.
        if (
            Kind == CellKind.Number
            && Term.Meaning == Meaning.Label
            && Words.Fold(header) == "units"
            && CountDistinct() > 2
        )
        {
            Term = Term with { Meaning = Meaning.Value };
        }
    }

    public int Index { get; }

    public string Header { get; }

    /// <summary>The header, or the column's number where it has none.</summary>
    public string Name => Header == "" ? $"{Index + 1}" : Header;

    /// <summary>Its name as a message gives it.</summary>
    public string Quoted => $"'{Refusal.Excerpt(Name)}'";

    /// <summary>Whether it has the header of the plain forms' times.</summary>
    public bool IsTimestamp => Header.Equals("timestamp", StringComparison.OrdinalIgnoreCase);

    public Term Term { get; set; }

    /// <summary>The way that its energy flows, going by its header.</summary>
    public Direction Direction => DirectionOf(Term.Meaning);

    public bool IsInward => Direction is Direction.Import or Direction.Net;

    /// <summary>What most of its first cells are.</summary>
    public CellKind Kind { get; }

    /// <summary>Whether a role has been found for it.</summary>
    public bool IsTaken { get; set; }

    public static Direction DirectionOf(Meaning meaning) =>
        (meaning & Meaning.Export) != 0 ? Direction.Export
        : (meaning & Meaning.Generation) != 0 ? Direction.Generation
        : (meaning & Meaning.Net) != 0 && (meaning & Meaning.Import) == 0 ? Direction.Net
        : Direction.Import;

    /// <summary>Its first cells, without the blanks.</summary>
    public List<string> Cells() =>
        [.. _rows.Where(row => Index < row.Length && !NumberText.IsMissing(row[Index])).Select(row => row[Index])];

    public int CountDistinct() => new HashSet<string>(Cells()).Count;
}
