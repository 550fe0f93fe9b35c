using System.Runtime.CompilerServices;
using LoadForecast.Formats.Tables;

namespace LoadForecast.Formats.Mappings;

/// <summary>
/// One pass over a table of any kind, as a mapping states it: past the titles and the header, and over the rows that
/// hold no data.
/// </summary>
internal sealed class MappedRows : IDisposable
{
    private readonly Mapping _mapping;
    private readonly string[] _ignored;
    private List<string[]> _headerRows = [];

    /// <summary>In a table without a header, the first row has been read already.</summary>
    private bool _isAhead;

    public MappedRows(Table table, Mapping mapping, WarningLog warnings)
    {
        _mapping = mapping;
        _ignored = mapping.IgnoreRows ?? [];
        Notes = new OddRows(warnings);
        var lacksDates = mapping.HasDateRows == true && !table.HasDateRows;
        Row = ((lacksDates ? DatedSections.Of(table, TableSample.Of(table).Rows) : null) ?? table).Open();
        try
        {
            var names = ReadHeader();
            IsEmpty = names.Length == 0;
            Header = new MappedHeader(mapping.Records is null ? names : table.Paths ?? names, Row.Line);
        }
        catch
        {
            Row.Dispose();
            throw;
        }
    }

    public RowReader Row { get; }

    public MappedHeader Header { get; private set; }

    public bool HasHeader => _headerRows.Count > 0;

    /// <summary>Whether nothing follows the skipped lines.</summary>
    public bool IsEmpty { get; }

    /// <summary>The id that the titles, or the last heading, gave.</summary>
    public string? TitleId { get; private set; }

    public OddRows Notes { get; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool MoveNext()
    {
        while (_isAhead || Row.MoveNext())
        {
            _isAhead = false;
            if (_ignored.Length == 0 || !IsIgnored())
            {
                return true;
            }
        }

        Notes.WarnOfMisfits();
        return false;
    }

    public bool IsBlank() => FirstFilled() == Row.Count;

    public bool RepeatsHeader()
    {
        var at = FirstFilled();
        return _headerRows.Exists(names =>
            Row[at].Equals(names.ElementAtOrDefault(at), StringComparison.OrdinalIgnoreCase)
            && Row.ToArray().SequenceEqual(names, StringComparer.OrdinalIgnoreCase)
        );
    }

    /// <summary>Takes from the present row what the heading says that it holds.</summary>
    public void Follow(Heading heading)
    {
        TitleId = heading.MeterCell is { } place ? IdAt(place) : TitleId;
        if (heading.IsHeader == true)
        {
            _headerRows = [Row.ToArray()];
            Header = new MappedHeader(_headerRows[0], Row.Line);
        }
    }

    public void Dispose() => Row.Dispose();

    private string[] ReadHeader()
    {
        while (_headerRows.Count < (_mapping.HeaderRows ?? 1) && Row.MoveNext())
        {
            if (Row.Line <= _mapping.SkipRows)
            {
                TitleId = Row.Line == _mapping.MeterCell?.Row ? IdAt(_mapping.MeterCell) : TitleId;
            }
            else if (Row.ToArray() is [_, ..] cells)
            {
                if (_mapping.HasHeader == false)
                {
                    _isAhead = true;
                    return [.. Enumerable.Repeat("", Row.Count)];
                }

                _headerRows.Add(cells);
            }
        }

        return HasHeader ? MappedHeader.Join(_headerRows) : [];
    }

    private string IdAt(CellPlace place)
    {
        var cell = Row[place.Column - 1];
        var label = cell.IndexOf(place.After ?? "", StringComparison.Ordinal);
        if (label < 0)
        {
            throw RefusalException.At(
                RefusalCode.BadId,
                Row.Line,
                $"{place.Column}",
                cell,
                $"'{Refusal.Excerpt(place.After)}' and an id"
            );
        }

        var id = Identifier.FromCell(cell[(label + (place.After?.Length ?? 0))..].Trim());
        return Identifier.Require(id, Row.Line, $"{place.Column}");
    }

    private bool IsIgnored()
    {
        var at = FirstFilled();
        return Array.Exists(_ignored, start => Row[at].StartsWith(start, StringComparison.Ordinal));
    }

    private int FirstFilled()
    {
        var index = 0;
        while (index < Row.Count && Row[index].IsEmpty)
        {
            index++;
        }

        return index;
    }
}
