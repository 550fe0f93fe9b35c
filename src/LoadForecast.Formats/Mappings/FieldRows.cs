using LoadForecast.Formats.Tables;
using LoadForecast.Formats.Text;

namespace LoadForecast.Formats.Mappings;

/// <summary>The rows of a table of meters, groups, events or weather, as a mapping states them.</summary>
internal sealed class FieldRows(Table table, Mapping mapping, WarningLog warnings) : IDisposable
{
    private readonly MappedRows _rows = new(table, mapping, warnings);
    private readonly StatedGuide _guide = new(mapping, warnings);
    private readonly Dictionary<string, MappedField> _fields = [];
    private int _accepted;

    public Mapping Mapping => mapping;

    public WarningLog Warnings => warnings;

    public RowReader Row => _rows.Row;

    public MappedHeader Header => _rows.Header;

    public MappedField this[string name] =>
        _fields.GetValueOrDefault(name) ?? (_fields[name] = new(name, mapping, _rows));

    /// <summary>Refuses a table that lacks the column of a field, whether or not a row needs it.</summary>
    public void RequireColumns()
    {
        foreach (var field in mapping.Fields!.Values)
        {
            Header.FindIfNamed(field.Column);
        }
    }

    /// <summary>Another pass over the same rows.</summary>
    public FieldRows Again() => new(table, mapping, new WarningLog());

    /// <summary>Moves to the next row that is not blank, the header again, or one that the mapping ignores.</summary>
    public bool MoveNext()
    {
        while (_rows.MoveNext())
        {
            var isData = !_rows.IsBlank() && !_rows.RepeatsHeader();
            if (isData && (mapping.Codes is null || RowCodes.Of(Row, mapping, Header, _guide) is not null))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>In a table without times, moves to the next row that is no aside either, and accepts it.</summary>
    /// <param name="isSurelyData">Whether the present row is data, however it looks.</param>
    public bool AcceptNext(Func<bool>? isSurelyData = null)
    {
        while (MoveNext())
        {
            if (isSurelyData?.Invoke() == true || !TryPassOverAside())
            {
                Accept();
                return true;
            }
        }

        return false;
    }

    /// <summary>Takes the present row for data. Refuses cells beyond the header's, and a file of too many rows.</summary>
    public void Accept()
    {
        _rows.Notes.ResumeData();
        var width = Header.Names.Length;
        for (var column = width; column < Row.Count && _rows.HasHeader; column++)
        {
            if (!Row[column].IsEmpty)
            {
                throw Header.At(column).Refuse(Row, RefusalCode.BadRow, $"no more than the header's {width} cells");
            }
        }

        Limits.Check(++_accepted, Limits.ContextRows, "rows");
    }

    /// <summary>Passes over a row without a time if the mapping allows notes and this is one.</summary>
    /// <returns>False if the mapping allows none.</returns>
    public bool TryPassOver(MappedColumn fault, int[] values, bool looksLikeData = false)
    {
        if (mapping.HasNotes == true)
        {
            _rows.Notes.Judge(Row, Row.ToArray(), fault, values, looksLikeData);
        }

        return mapping.HasNotes == true;
    }

    /// <summary>The meter that the present row is about, or else its group.</summary>
    /// <param name="statedId">The meter of a table that has no column of groups, for rows that name none.</param>
    public (string? MeterId, string? Group) Target(string? statedId)
    {
        var meterId = this["meter_id"].Name() ?? (this["group"].IsMapped ? null : statedId);
        return (meterId, meterId is null ? this["group"].Name() : null);
    }

    public void Dispose() => _rows.Dispose();

    /// <summary>In a table without times, passes over a comment, or a word for a total beside numbers alone.</summary>
    private bool TryPassOverAside()
    {
        var cells = Row.ToArray();
        var filled = Array.FindAll(cells, cell => cell != "");
        var isNote = cells[0] is ['#', ' ', ..] or "```" && cells.Length < Math.Max(2, Header.Names.Length);
        var isTotal =
            !filled[0].Any(char.IsAsciiDigit)
            && OddRows.IsTotal(filled[0])
            && filled.Skip(1).All(cell => CellText.KindOf(cell) is CellKind.Blank or CellKind.Number);
        var isAside = mapping.HasNotes == true && (isNote || isTotal);
        if (isAside)
        {
            warnings.Add(
                WarningCode.IgnoredRows,
                $"Line {Row.Line} was taken for a total or a note, and was left out."
            );
        }

        return isAside;
    }
}
