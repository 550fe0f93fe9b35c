using LoadForecast.Formats.Tables;
using LoadForecast.Formats.Text;

namespace LoadForecast.Formats.Mappings;

/// <summary>
/// Tells the rows that tables carry beside their data (blanks, totals, notes, the header again) from data that is
/// spoilt.
/// </summary>
internal sealed class OddRows(WarningLog warnings)
{
    private const string Marks = ",;|\t\"";

    /// <summary>The rows since the last that had a time, which look like data though they fit no column.</summary>
    private readonly List<int> _misfits = [];
    private RefusalException? _unlessFooter;

    /// <summary>Passes over a row whose time could not be read, or refuses it.</summary>
    /// <param name="fault">The column at fault.</param>
    /// <param name="values">The columns that hold the data.</param>
    /// <param name="isOfKnownMeter">Whether the row names a meter that other rows did.</param>
    public void Judge(RowReader row, string[] cells, MappedColumn fault, int[] values, bool isOfKnownMeter = false)
    {
        var stamp = row[fault.Index];
        if (HoldsData(cells))
        {
            _misfits.Add(row.Line);
        }

        if (
            ((IsAside(cells) || NamesMeter(cells)) && !isOfKnownMeter)
            || IsTotal(stamp.ToString())
            || (fault.Index > 0 && IsTotal(row[fault.Index - 1].ToString()))
        )
        {
            return;
        }

        var refusal = fault.Refuse(row, RefusalCode.BadTime, "a date and time such as 2024-01-31T13:30:00Z");
        var hasNumber = values.Any(column =>
            column < cells.Length && CellText.KindOf(cells[column]) == CellKind.Number
        );
        var isSum = stamp.IsEmpty && !isOfKnownMeter;
        var isSpoiltTime =
            stamp is [>= '0' and <= '9', ..]
            && CellText.KindOf(stamp) is CellKind.Text or CellKind.Date
            && stamp.ContainsAny("-/:");
        var isData = isOfKnownMeter || ((hasNumber || isSpoiltTime) && !IsNote(cells));
        if (isData && !isSum)
        {
            throw refusal;
        }

        if (hasNumber)
        {
            _misfits.Remove(row.Line);
            warnings.Add(WarningCode.IgnoredRows, $"Line {row.Line} has no time and was taken for a total or a note.");
        }

        _unlessFooter ??= hasNumber || (cells.Count(cell => cell != "") > 1 && !IsNote(cells)) ? refusal : null;
    }

    /// <summary>A header follows, so the rows since the data were its titles.</summary>
    public void EndSection()
    {
        _unlessFooter = null;
        _misfits.Clear();
    }

    /// <summary>Data follow, so a doubtful row was no footer.</summary>
    public void ResumeData()
    {
        if (_unlessFooter is not null)
        {
            throw _unlessFooter;
        }

        WarnOfMisfits();
    }

    /// <summary>To be called at the end of the table too.</summary>
    public void WarnOfMisfits()
    {
        foreach (var line in _misfits)
        {
            warnings.Add(
                WarningCode.IgnoredRows,
                $"Line {line} seems to hold data, but does not fit the table's columns, and was left out."
            );
        }

        _misfits.Clear();
    }

    /// <summary>An unquoted decimal comma makes two cells of one number.</summary>
    public static void RefuseExtraNumbers(RowReader row, int width)
    {
        for (var column = width; column < row.Count; column++)
        {
            if (CellText.KindOf(row[column]) == CellKind.Number)
            {
                throw row.Refuse(column, RefusalCode.BadRow, $"no more than the header's {width} cells");
            }
        }
    }

    /// <summary>Whether a row is blank, a comment or a total.</summary>
    private static bool IsAside(string[] cells) =>
        Array.Find(cells, cell => cell != "") is not { } first || first[0] == '#' || IsTotal(first);

    public static bool IsTotal(string cell) =>
        Term.Of(cell) is var term
        && term.Has(Meaning.Total)
        && (
            term.IsExplained
            || Term.Of(cell.Split(' ')[0]).Has(Meaning.Total) && cell.Contains(' ', StringComparison.Ordinal)
        );

    /// <summary>Whether a row has a date and then a number or another time, whatever parts them.</summary>
    private static bool HoldsData(string[] cells)
    {
        var pieces = cells
            .SelectMany(cell => cell.Split(Marks.ToCharArray(), StringSplitOptions.RemoveEmptyEntries))
            .ToArray();
        var isOneText = pieces.Length == 1;
        pieces = isOneText ? pieces[0].Split(' ') : pieces;
        var kinds = Array.ConvertAll(pieces, piece => CellText.KindOf(piece.AsSpan().Trim()));
        var isProse = isOneText && kinds.Count(kind => kind == CellKind.Text) > 1;
        var date = Enumerable
            .Range(0, pieces.Length)
            .FirstOrDefault(
                at =>
                    kinds[at] is CellKind.Date or CellKind.DateAndTime
                    || (TimeText.TryParseNumeric(pieces[at], out var moment) && moment.HasOffset),
                -1
            );
        return !isProse
            && date >= 0
            && kinds.Skip(date + 1).Any(kind => kind is CellKind.Number or CellKind.DateAndTime);
    }

    private static bool NamesMeter(string[] cells) =>
        cells is [var key, var id] && IdWords.Rank(key) > IdWords.Weak && CellText.KindOf(id) <= CellKind.Number;

    // "Downloaded: 2024-02-01" and "Rows exported,96" are notes.
    private static bool IsNote(string[] cells) =>
        cells.Length <= 2
        && char.IsLetter(cells[0].FirstOrDefault())
        && (
            cells[0].EndsWith(':')
            || cells[0].Contains(": ", StringComparison.Ordinal)
            || Term.Of(cells[0]).Has(Meaning.Audit | Meaning.Generation | Meaning.Export | Meaning.Other)
        );
}
