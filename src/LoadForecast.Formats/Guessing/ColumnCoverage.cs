using LoadForecast.Formats.Tables;
using LoadForecast.Formats.Text;

namespace LoadForecast.Formats.Guessing;

/// <summary>
/// Notices where the column that was read is blank, while another that could hold the readings is not.
/// </summary>
internal sealed class ColumnCoverage
{
    /// <summary>Fewer rows than this are odd gaps, and no period.</summary>
    private const int FewestRows = 12;

    private const Meaning NoLoad =
        Meaning.Other
        | Meaning.Fuel
        | Meaning.Audit
        | Meaning.Comparison
        | Meaning.Export
        | Meaning.Generation
        | Meaning.Behind;

    private readonly List<Column> _read;
    private readonly List<Rival> _rivals;
    private readonly char _decimalMark;

    private ColumnCoverage(List<Column> read, List<Column> rivals, char decimalMark)
    {
        _read = read;
        _rivals = rivals.ConvertAll(column => new Rival(column));
        _decimalMark = decimalMark;
    }

    /// <returns>Null if no other column could hold the readings.</returns>
    public static ColumnCoverage? Of(ReadingsLayout layout)
    {
        var read = layout.Values.FindAll(column => column.IsInward);
        var rivals = layout.Sheet.Columns.FindAll(MayHoldLoad);
        return read.Count > 0 && rivals.Count > 0 ? new ColumnCoverage(read, rivals, layout.DecimalMark) : null;
    }

    public void Note(RowReader row)
    {
        foreach (var column in _read)
        {
            if (!NumberText.IsMissing(row[column.Index]))
            {
                return;
            }
        }

        foreach (var rival in _rivals)
        {
            if (NumberText.TryParse(row[rival.Column.Index], _decimalMark, out var value) && value > 0)
            {
                rival.FirstLine ??= row.Line;
                rival.LastLine = row.Line;
                rival.Rows++;
            }
        }
    }

    public void Warn(WarningLog warnings)
    {
        if (_rivals.MaxBy(rival => rival.Rows) is { Rows: >= FewestRows } fullest)
        {
            warnings.Add(
                WarningCode.ColumnIncomplete,
                $"Column {_read[0].Quoted} was read, but is blank in {fullest.Rows} rows "
                    + $"between lines {fullest.FirstLine} and {fullest.LastLine} in which "
                    + $"{fullest.Column.Quoted} has values. To read that one, name it with --column."
            );
        }
    }

    private static bool MayHoldLoad(Column column) =>
        column is { IsTaken: false, Kind: CellKind.Number or CellKind.Blank, Header: not "" }
        && !column.Term.Has(NoLoad)
        && IdWords.Rank(column.Header) == 0
        && (column.Term.IsValue || column.CountDistinct() != 1)
        && (column.Term.IsValue || !column.Term.IsExplained);

    private sealed class Rival(Column column)
    {
        public Column Column => column;

        public int Rows { get; set; }

        public int? FirstLine { get; set; }

        public int LastLine { get; set; }
    }
}
