using LoadForecast.Formats.Text;

namespace LoadForecast.Formats.Tables;

/// <summary>
/// The rows of a table in which each date stands alone above that day's times, with the date put in a column before
/// them.
/// </summary>
internal sealed class DatedSections(RowReader rows, string[] header) : RowReader
{
    private string _date = "";
    private string? _added;

    public override ReadOnlySpan<char> this[int column] =>
        _added is null ? rows[column]
        : column == 0 ? _added
        : rows[column - 1];

    /// <summary>Null if the table's first rows are of another shape.</summary>
    public static Table? Of(Table table, List<string[]> sample)
    {
        var first = sample.FindIndex(row => row.Length > 1 && CellText.KindOf(row[0]) == CellKind.TimeOfDay);
        if (
            first < 1
            || !IsDate(sample[first - 1])
            || Array.Exists(sample[first], cell => CellText.KindOf(cell) is CellKind.Date or CellKind.DateAndTime)
        )
        {
            return null;
        }

        var header = sample[..first].FindLast(row => !IsDate(row) && CellText.KindOf(row[0]) != CellKind.TimeOfDay)
            is [_, _, ..] above
            ? above
            : [];
        return table with { Open = () => new DatedSections(table.Open(), header), HasDateRows = true };
    }

    public override bool MoveNext()
    {
        while (rows.MoveNext())
        {
            var kind = CellText.KindOf(rows[0]);
            if (kind == CellKind.Date && IsDate(rows.ToArray()))
            {
                _date = rows[0].ToString();
                continue;
            }

            _added =
                kind == CellKind.TimeOfDay ? _date
                : header.Length > 0 && rows.ToArray().SequenceEqual(header) ? "Date"
                : null;
            (Line, Count) = (rows.Line, rows.Count + (_added is null ? 0 : 1));
            return true;
        }

        return false;
    }

    public override void Dispose() => rows.Dispose();

    private static bool IsDate(string[] row) => row is [var cell] && CellText.KindOf(cell) == CellKind.Date;
}
