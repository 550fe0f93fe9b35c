using System.Buffers;
using System.Runtime.CompilerServices;
using LoadForecast.Formats.Clocks;
using LoadForecast.Formats.Tables;
using LoadForecast.Formats.Values;

namespace LoadForecast.Formats.Mappings;

/// <summary>How rows with one set of codes are read: each cell's channel, and its meter if it has its own.</summary>
/// <param name="Channels">Negative for a cell that is left out.</param>
/// <param name="Meters">Negative for a cell of the row's meter.</param>
internal sealed record RowKind(RowCodes Codes, ValueCell[] Cells, short[] Channels, int[] Meters)
{
    public bool NeedsRowMeter { get; } = Meters.Any(meter => meter < 0);

    /// <summary>The interval of a row that is one run of a whole day's values, with no header over them; else 0.</summary>
    public int BareDaySeconds { get; init; }

    /// <summary>Each number is its row's value as it stands: nothing marks, scales or moves it.</summary>
    public bool IsPlain { get; init; }
}

/// <summary>A layout and the header that it stands under. Most tables are one section.</summary>
internal sealed class Section
{
    private const string GuessAdvice =
        "If a column names the meters, call it meter_id; if it tells import from export, call it direction "
        + "and use those two words.";

    private const string MappingAdvice =
        "The mapping must name the column that tells them apart, as its meterColumn or in its codes.";

    private readonly IMappingGuide _guide;
    private readonly ValueSink _sink;
    private readonly int[] _keyColumns;
    private readonly Dictionary<ValueMapping[], (ValueCell[] Cells, int[] Meters)> _cells = [];
    private readonly Dictionary<string, RowKind?>.AlternateLookup<ReadOnlySpan<char>> _kinds;
    private readonly ArrayBufferWriter<char> _key = new();
    private RowKind? _onlyKind;

    public Section(Mapping layout, MappedHeader header, IMappingGuide guide, ValueSink sink)
    {
        _guide = guide;
        _sink = sink;
        _kinds = new Dictionary<string, RowKind?>().GetAlternateLookup<ReadOnlySpan<char>>();
        Layout = layout;
        Header = header;
        Clock = new RowClock(layout.Time!, header, endsWithDay: guide.IsGuess);
        DecimalMark = layout.DecimalMark ?? '.';
        MeterColumn = header.FindIfNamed(layout.MeterColumn);
        var codeColumns = (layout.Codes ?? []).Select(codes => codes.Column).Union(guide.LabelColumns);
        _keyColumns = [.. codeColumns.Select(name => header.Find(name).Index)];
        ValueColumns = [.. CellsOf(layout.Values!).Select(cell => cell.Index).Distinct()];
    }

    public Mapping Layout { get; }

    public MappedHeader Header { get; }

    public RowClock Clock { get; }

    public char DecimalMark { get; }

    public MappedColumn? MeterColumn { get; }

    public int[] ValueColumns { get; }

    /// <returns>Null for a row to ignore.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public RowKind? KindOf(RowReader row) => _keyColumns.Length == 0 ? _onlyKind ??= Describe(row) : KindByCodes(row);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private RowKind? KindByCodes(RowReader row)
    {
        _key.ResetWrittenCount();
        foreach (var column in _keyColumns)
        {
            _key.Write(row[column]);
            _key.Write("\0");
        }

        if (!_kinds.TryGetValue(_key.WrittenSpan, out var kind))
        {
            // A column of free text has no end of codes, so only the latest are remembered.
            if (_kinds.Dictionary.Count == Limits.Channels)
            {
                _kinds.Dictionary.Clear();
            }

            kind = Describe(row);
            _kinds[_key.WrittenSpan] = kind;
        }

        return kind;
    }

    private RowKind? Describe(RowReader row)
    {
        if (RowCodes.Of(row, Layout, Header, _guide) is not { } codes)
        {
            return null;
        }

        var values = _guide.ValuesOf(row, Header);
        if (!_cells.TryGetValue(values, out var known))
        {
            known.Cells = [.. CellsOf(values)];
            known.Meters = Array.ConvertAll(known.Cells, cell =>
                cell.MeterId is { } id ? _sink.Meter(id, row.Line, cell.Column.Name) : -1
            );
            _cells[values] = known;
        }

        var daySeconds = NumberedDay.SecondsPerCount(known.Cells.Length);
        var isBareDay =
            Header.Names.All(string.IsNullOrEmpty)
            && values is [{ Each: ColumnRole.Interval, Step: null or 1 }]
            && daySeconds == Layout.Time!.Interval * 60;
        return new RowKind(
            codes,
            known.Cells,
            Array.ConvertAll(known.Cells, cell => ChannelOf(cell, row, codes)),
            known.Meters
        )
        {
            BareDaySeconds = isBareDay ? daySeconds : 0,
            IsPlain =
                codes.Marks.Count == 0
                && Layout.MissingValues is null
                && Array.TrueForAll(known.Cells, cell => cell.IsPlain),
        };
    }

    private IEnumerable<ValueCell> CellsOf(ValueMapping[] values) =>
        values.SelectMany(value => ValueCell.Of(value, Header, Layout.Time!));

    private short ChannelOf(ValueCell cell, RowReader row, RowCodes codes)
    {
        if (cell.Mapping.LeaveOut is not null)
        {
            return -1;
        }

        var advice = _guide.IsGuess ? GuessAdvice : MappingAdvice;
        var channel = cell.ChannelIn(row, codes) with
        {
            Stamps = cell.IsInterval ? Stamps.Start : Clock.Stamps,
            Zone = Clock.Zone,
            Doubt = Layout.HasCorrections == true ? null : advice,
        };
        return _sink.Number(channel);
    }
}
