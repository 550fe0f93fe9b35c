using System.Text.RegularExpressions;
using LoadForecast.Formats.Series;
using LoadForecast.Formats.Text;

namespace LoadForecast.Formats.Guessing;

/// <summary>Finds the header among a table's first rows: the row of words above the first row of data.</summary>
internal static partial class HeaderFinder
{
    private const int ColumnsSearched = 40;
    private const int LastColumnsSearched = 8;

    /// <summary>The header's first and last row; -1 if the data begin without one.</summary>
    public static (int First, int Last) AboveDates(List<string[]> rows, List<int> lines)
    {
        // In the plain wide form, a meter may be called anything, even by a date.
        if (rows is [["timestamp", ..], [var first, ..], ..] && CellText.KindOf(first) == CellKind.DateAndTime)
        {
            return (0, 0);
        }

        var shapes = rows.ConvertAll(row => new Shape(row));
        var weights = new int[rows.Max(row => row.Length) + 1];
        foreach (var shape in shapes)
        {
            weights[shape.DateColumn + 1] +=
                shape.DateColumn < 0 || shape.Filled < 2 ? 0
                : shape.Numbers > 0 ? 8
                : shape.Filled;
        }

        var column = Array.IndexOf(weights, weights.Max()) - 1;
        var dated = Enumerable
            .Range(0, rows.Count)
            .Where(row => column >= 0 && shapes[row].DateColumn == column && shapes[row].Filled >= 2)
            .ToList();

        // A title may hold a date too, but it is narrower than the data or has the header below it.
        var width = dated.Count == 0 ? 0 : shapes[dated[dated.Count / 2]].Filled;
        var at = dated.FindIndex(row =>
            (shapes[row].Numbers > 0 || shapes[row].Filled >= Math.Max(3, width))
            && !(row + 2 < rows.Count && NamesTime(rows[row + 1], shapes[row + 1]) && !HasHeaderAbove(row, column))
        );
        if (at < 0)
        {
            return ByWords(rows, lines, shapes, dated);
        }

        var numbered = -1;
        for (var row = dated[at] - 1; row >= 0; row--)
        {
            var stamp = rows[row].ElementAtOrDefault(column) ?? "";
            if (
                shapes[row].DateColumn == column
                || shapes[row].Filled == 0
                || (shapes[row].Filled == 1 && rows[row].Length == 1)
                || IsTotal(rows[row], shapes[row])
            )
            {
                continue;
            }

            if (
                shapes[row].Numbers == 0
                || (Term.Of(stamp).Has(Meaning.Time | Meaning.Start | Meaning.End) && !stamp.Any(char.IsAsciiDigit))
            )
            {
                var spansTwoRows =
                    row > 0
                    && shapes[row - 1].Filled >= 2
                    && rows[row - 1].Length >= rows[row].Length
                    && (IsUnitRow(rows[row]) || RepeatsValue(rows[row]));
                return (spansTwoRows ? row - 1 : row, row);
            }

            // Meters may be numbered, and so may a day's hours.
            numbered =
                !stamp.Any(char.IsAsciiDigit)
                && (numbered < 0 || row == 0)
                && rows[row].Length >= rows[dated[at]].Length
                    ? row
                    : numbered;
            if (numbered == row && (stamp == "" || rows[row].Length > 20))
            {
                break;
            }
        }

        return (numbered, numbered);

        bool HasHeaderAbove(int row, int dateColumn) =>
            row > 0 && rows[row - 1].SequenceEqual(rows[row + 1]) && dateColumn < rows[row - 1].Length;
    }

    /// <summary>Whether a row is words, one of which names a time.</summary>
    public static bool IsHeader(string[] row) => NamesTime(row, new Shape(row));

    /// <summary>In a table of names, a group may be called A or W, so units count only beside a blank.</summary>
    public static bool IsUnitRowOfNames(string[] row) =>
        row[0] is "" or "-" or "[-]" or "(-)"
        && IsUnitRow(row)
        && row.Any(cell => cell is not ("" or "A" or "V" or "W"));

    // Dates that are numbers, or split over columns, are known only by their headers.
    private static (int, int) ByWords(List<string[]> rows, List<int> lines, List<Shape> shapes, List<int> dated)
    {
        // A line of a preamble may speak of times too, but the rows below it are not data of its width.
        var width = rows[^Math.Min(rows.Count, 3)..].Max(row => row.Length);
        bool IsWords(int row) => row < rows.Count && shapes[row].Numbers == 0 && NamesTime(rows[row], shapes[row]);
        bool IsOverData(int row) =>
            row + 1 == rows.Count
            || (
                rows[row].Length * 2 > width
                && shapes.Skip(row + 1).Take(3).Any(shape => shape.Numbers > 0)
                && !IsAboveAnother(row)
            );
        bool IsAboveAnother(int row) => IsWords(row + 2) && !rows[row + 2].SequenceEqual(rows[row]);

        // A row of data may hold a word such as UTC, but it has numbers too.
        bool MayBeHeader(int row) =>
            IsWords(row)
                ? !IsWords(row + 1)
                : NamesTime(rows[row], shapes[row])
                    && (row + 1 == rows.Count || !NamesTime(rows[row + 1], shapes[row + 1]));

        var header = Enumerable.Range(0, rows.Count).OrderBy(row => !IsOverData(row)).FirstOrDefault(MayBeHeader, -1);
        if (
            rows.Count(row =>
                row.Take(ColumnsSearched).Any(cell => cell.Length < 20 && (Month().IsMatch(cell) || IsNamedMonth(cell)))
            ) * 2
            >= rows.Count - header
        )
        {
            throw new RefusalException(Spacing.TooCoarse("1 month (monthly totals)"));
        }

        header = header < 0 && dated is [> 0 and var first, ..] ? first - 1 : header;
        return header >= 0
            ? (header, header)
            : throw RefusalException.At(
                RefusalCode.UnknownFormat,
                lines[0],
                null,
                string.Join(',', rows[0]),
                "a table with a column of timestamps, such as meter_id,timestamp,kwh"
            );
    }

    private static bool IsNamedMonth(string cell) =>
        Words.Split(cell) is [var month, ..] and ([_] or [_, [>= '0' and <= '9', _, ..]])
        && CalendarWords.Month(month) > 0;

    private static bool NamesTime(string[] row, Shape shape) =>
        shape is { Filled: >= 2, DateColumn: < 0 }
        && row.Take(ColumnsSearched)
            .Any(cell =>
                Term.Of(cell) is var term
                && (term.Has(Meaning.Time | Meaning.Start) || cell.Equals("month", StringComparison.OrdinalIgnoreCase))
                && (shape.Numbers == 0 || (term.IsExplained && shape.Filled > 2))
            );

    private static bool IsTotal(string[] row, Shape shape) =>
        shape.Numbers > 0 && Term.Of(Array.Find(row, cell => cell != "")!).Has(Meaning.Total);

    // In "Time,kWh,kWh" the row above tells the columns apart.
    private static bool RepeatsValue(string[] row) =>
        row.CountBy(cell => cell).Any(cell => cell.Value > 1 && Term.Of(cell.Key).IsValue);

    private static bool IsUnitRow(string[] row) =>
        Array.TrueForAll(row, cell =>
            cell
                is ""
                    or "-"
                    or "%"
                    or "mm"
                    or "V"
                    or "A"
                    or "$"
                    or "€"
                    or "£"
                    or "UTC"
                    or "deg"
                    or ['[' or '(' or '°', ..]
            || Term.Of(cell)
                is { Unit: not null }
                    or { Meaning: Meaning.GasUnit or (Meaning.Other | Meaning.NotActive) }
                && cell.Length <= 5
            || cell.Contains("yy", StringComparison.OrdinalIgnoreCase)
            || cell.Contains(":mm", StringComparison.OrdinalIgnoreCase)
        );

    [GeneratedRegex(@"^(\d{4}[-/](0?[1-9]|1[0-2])|(0?[1-9]|1[0-2])[-/](19|20)\d\d)$")]
    private static partial Regex Month();

    private readonly struct Shape
    {
        public Shape(string[] row)
        {
            DateColumn = -1;

            // Of a wide row, only the first and last cells are looked at.
            for (
                var column = 0;
                column < row.Length;
                column = column == ColumnsSearched ? Math.Max(column + 1, row.Length - LastColumnsSearched) : column + 1
            )
            {
                var kind = CellText.KindOf(row[column]);
                Filled += row[column] == "" ? 0 : 1;
                Numbers += kind == CellKind.Number ? 1 : 0;
                DateColumn = DateColumn < 0 && kind is CellKind.Date or CellKind.DateAndTime ? column : DateColumn;
            }
        }

        public int DateColumn { get; }

        public int Filled { get; }

        public int Numbers { get; }
    }
}
